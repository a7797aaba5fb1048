"""What each command does."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from fjsway import plots
from fjsway._analyse.defence.harden import harden
from fjsway._analyse.uncertainty.assumptions import assumptions
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import at_home
from fjsway._base.write import write_csv
from fjsway._model.dynamics import equilibrium
from fjsway._model.measures import measures
from fjsway._model.network import Network
from fjsway._model.votes import Electorate, warn_of_scale
from fjsway._present.audit import audit
from fjsway._present.words import standing
from fjsway._read.source import outer_file
from fjsway._results.result import Result
from fjsway._results.summary import amount
from fjsway._rewire.rewire import rewire
from fjsway._solve.methods.table import DEFAULT, METHODS
from fjsway._solve.prove import prove, require_counting
from fjsway._solve.sway import flip, shift

from .answer import Answer, attributes, facts_of, settings_of, table_writer
from .compare import cluster, compare


def check_output(args: Namespace) -> None:
    """Fail before the work rather than after it."""
    if args.out is None:
        return
    out = Path(at_home(args.out))
    if out.is_dir():
        raise ValueError(f"--out {args.out!r} is a folder; name a file")
    if not out.parent.is_dir():
        raise ValueError(f"--out {out}: the folder {out.parent} does not exist")
    inputs = [
        outer_file(at_home(path))
        for path in (args.edges, args.nodes, getattr(args, "candidates", None))
        if path
    ]
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise ValueError(f"--out {out} would overwrite an input")


def _equilibrium(net: Network, args: Namespace) -> Answer:
    threshold = checks.number("threshold", args.threshold)
    warn_of_scale(net, args.threshold)
    opinions = equilibrium(net, solver=args.solver, threads=args.threads)
    electorate = Electorate(net, threshold)
    figures, counts = asdict(measures(net, opinions)), standing(electorate, opinions)
    facts = figures | {"threshold": threshold}
    lines = [f"Median {figures.pop('median'):.6g}, mean {figures.pop('mean'):.6g}"]
    for unit, sides in counts.items():
        above, below, tied = map(amount, sides)
        lines.append(
            f"{unit.capitalize()}: {above} above {threshold:g}, {below} below, {tied} tied"
        )
        prefix = "seats_" if unit == "seats" else ""
        facts |= {f"{prefix}above": sides[0], f"{prefix}below": sides[1]}
    if not electorate.plain:
        facts["deciding"] = electorate.deciding(opinions)
        lines.append(f"Deciding opinion, going up: {facts['deciding']:.6g}")
    lines.append(", ".join(f"{name} {value:.6g}" for name, value in figures.items()).capitalize())

    def save(path: str) -> None:
        write_csv(path, ("id", "opinion"), zip(net.nodes, opinions.tolist(), strict=True))

    return Answer("\n".join(lines), facts | {"nodes": net.nodes, "opinions": opinions}, save)


def _result_answer(result: Result) -> Answer:
    def save(path: str) -> None:
        (result.to_json if path.lower().endswith(".json") else result.to_csv)(path)

    return Answer(result.summary(), result, save)


def _flip(net: Network, args: Namespace) -> Answer:
    settings = settings_of(args)
    if not args.prove:
        return _result_answer(flip(net, **settings))
    norms = METHODS[DEFAULT if args.method == "auto" else args.method].by_norm
    require_counting(settings.get("norm", next(iter(norms))))
    clock = Run(time_limit=args.time_limit)
    settings["time_limit"] = clock.limit_for(0.5)
    found = flip(net, **settings)
    shared = {name: settings[name] for name in ("effort", "solver", "threads") if name in settings}
    return _result_answer(prove(net, found, time_limit=clock.limit_for(1), **shared))


def _rewire(net: Network, args: Namespace) -> Answer:
    edits = attributes(args, "action", "candidates", "weight")
    plan = rewire(net, args.budget, **edits, **settings_of(args))
    return Answer(plan.summary(), plan, plan.to_csv)


def _harden(net: Network, args: Namespace) -> Answer:
    defence = harden(net, args.budget, target=args.target, **settings_of(args))
    rows = [(node, 1) for node in defence.protected]
    return Answer(defence.summary(), defence, lambda out: write_csv(out, ("id", "protected"), rows))


def _assumptions(net: Network, args: Namespace) -> Answer:
    settings, write = settings_of(args), table_writer(args.out, plots.assumptions)
    count = None if args.scenarios is None else checks.whole("--scenarios", args.scenarios, 1, 1e6)
    clock, defence = Run(time_limit=args.time_limit), None
    with cluster(args) as executor:
        if args.protect is not None:
            settings["time_limit"] = clock.limit_for(0.5)
            defence = harden(net, args.protect, **settings)
        settings["time_limit"] = clock.limit_for(1)
        table = assumptions(net, defence, count=count, executor=executor, **settings)
    text = "\n\n".join(part.summary() for part in (table, defence) if part)
    return Answer(text, facts_of(table) | {"defence": defence}, lambda path: write(table, path))


def _audit(net: Network, args: Namespace) -> Answer:
    name = args.example or "/".join(Path(args.edges).parts[-2:])
    shown = {"title": f"Audit of {name}", "sides": args.sides, "groups": args.groups}
    report = audit(net, args.protect, **shown, **settings_of(args))
    parts = "flip", "other_way", "defence", "safety_margin", "assumptions", "by_group"
    facts = attributes(report, *parts)
    return Answer("\n".join([report.summary(), *report.omissions]), facts, report.to_html, "report")


COMMANDS: dict[str, Callable[[Network, Namespace], Answer]] = {
    "equilibrium": _equilibrium,
    "flip": _flip,
    "shift": lambda net, args: _result_answer(shift(net, args.budget, **settings_of(args))),
    "compare": compare,
    "rewire": _rewire,
    "harden": _harden,
    "assumptions": _assumptions,
    "audit": _audit,
}
