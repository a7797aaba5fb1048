"""fjsway bench."""

from argparse import Namespace
from pathlib import Path

from fjsway import plots
from fjsway._analyse.bench.bench import bench
from fjsway._base.extras import require
from fjsway._base.write import atomic, write_json

from .answer import JSON_VERSION, Answer, settings_of
from .compare import cluster
from .loading import load, reading_of

_PICTURES = (".png", ".svg", ".pdf")


def run_bench(args: Namespace) -> Answer:
    """It loads its own networks, because it may have several."""
    suffix = Path(args.out or "").suffix.lower()
    if suffix in _PICTURES:  # before the work rather than after it
        figures = require("matplotlib.figure", "plot", "a scaling plot")
    source = {"opinions": args.opinions}
    if args.example:
        source = {"edges": load(args)}
    elif args.edges:
        source = reading_of(args)
    elif given := {n for n, v in reading_of(args).items() if v is not None} - {"opinions", "seed"}:
        raise ValueError(f"a generated graph takes no {min(given).replace('_', ' ')}; give EDGES")
    with cluster(args) as executor:
        rows = bench(
            **(source | settings_of(args)),
            sizes=args.sizes,
            methods=args.methods,
            budget=args.budget,
            executor=executor,
            checkpoint=args.checkpoint,
        )

    def save(path: str) -> None:
        if suffix == ".json":
            return write_json(path, {"version": JSON_VERSION, "command": "bench", "jobs": rows})
        if suffix not in _PICTURES:
            return rows.to_csv(path)
        figure = figures.Figure((8, 4.5), layout="constrained")
        plots.scaling(rows, figure.subplots())
        with atomic(path) as stream:
            figure.savefig(stream, format=suffix[1:], dpi=120)

    return Answer(rows.summary(), lambda: {"jobs": rows}, save)
