"""fjsway bench."""

from argparse import Namespace
from pathlib import Path

from fjsway import plots
from fjsway._analyse.bench.bench import bench
from fjsway._base.write import write_json

from .answer import JSON_VERSION, Answer, as_json, settings_of, table_writer
from .compare import cluster
from .loading import load, reading_of


def run_bench(args: Namespace) -> Answer:
    """It loads its own networks, because it may have several."""
    write = table_writer(args.out, plots.scaling)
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
    facts = {"jobs": rows}

    def save(path: str) -> None:
        if Path(path).suffix.lower() == ".json":
            return write_json(path, {"version": JSON_VERSION, "command": "bench"} | as_json(facts))
        return write(rows, path)

    return Answer(rows.summary(), facts, save)
