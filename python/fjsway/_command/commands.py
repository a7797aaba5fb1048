"""What each command does."""

import math
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from fjsway import plots
from fjsway._analyse.defence.harden import harden
from fjsway._analyse.defence.outcome import Defence
from fjsway._analyse.uncertainty.assumptions import assumptions
from fjsway._analyse.uncertainty.table import Assumptions
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import at_home
from fjsway._base.write import finite_or_none, write_csv
from fjsway._model.dynamics import equilibrium
from fjsway._model.goal import Flip
from fjsway._model.measures import measures
from fjsway._model.network import Network
from fjsway._model.votes import Electorate, warn_of_scale
from fjsway._present.audit import audit
from fjsway._read.source import outer_file
from fjsway._results.result import Result
from fjsway._rewire.rewire import rewire
from fjsway._solve.methods.combinations import checked_norm
from fjsway._solve.prove import prove, require_counting
from fjsway._solve.stooges import Stooge
from fjsway._solve.sway import flip, shift

from .answer import Answer, json_figures, result_facts, settings_of, table_writer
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


def network_facts(net: Network) -> dict[str, Any]:
    return {
        "nodes": len(net),
        "edges": net.edge_count,
        "directed": net.directed,
        "weighted": net.weighted,
        "summary": net.summary(),
    }


def _equilibrium(net: Network, args: Namespace) -> Answer:
    threshold = checks.number("threshold", args.threshold)
    warn_of_scale(net, args.threshold)
    opinions = equilibrium(net, solver=args.solver, threads=args.threads)
    electorate = Electorate(net, threshold)
    figures = asdict(measures(net, opinions))
    above, below, tied = map(electorate.count, electorate.sides(opinions))
    facts = json_figures(figures) | {"threshold": threshold, "above": above, "below": below}
    median, mean = figures.pop("median"), figures.pop("mean")
    others = ", ".join(f"{name} {value:.6g}" for name, value in figures.items())
    return Answer(
        f"Median {median:.6g}, mean {mean:.6g}\n"
        f"Votes: {above:,} above {threshold:g}, {below:,} below, {tied:,} tied\n"
        f"{others.capitalize()}",
        lambda: facts | {"nodes": list(net.nodes), "opinions": opinions.tolist()},
        lambda path: write_csv(
            path, ("id", "opinion"), zip(net.nodes, opinions.tolist(), strict=True)
        ),
    )


def _result_answer(result: Result) -> Answer:
    def save(path: str) -> None:
        (result.to_json if path.lower().endswith(".json") else result.to_csv)(path)

    return Answer(result.summary(), lambda: result_facts(result), save)


def _flip(net: Network, args: Namespace) -> Answer:
    settings = settings_of(args)
    if not args.prove:
        return _result_answer(flip(net, **settings))
    stooge = Stooge.checked(args.stooge or "resistance", args.extreme)
    goal = Flip(Electorate(net), net.opinions)
    require_counting(checked_norm(net, args.method, args.norm, stooge, goal))
    clock = Run(time_limit=args.time_limit)
    settings["time_limit"] = clock.limit_for(0.5)
    found = flip(net, **settings)
    shared = {name: settings[name] for name in ("effort", "solver", "threads") if name in settings}
    return _result_answer(prove(net, found, time_limit=clock.limit_for(1), **shared))


def _rewire(net: Network, args: Namespace) -> Answer:
    settings = settings_of(args) | {
        name: getattr(args, name) for name in ("action", "candidates", "weight")
    }
    plan = rewire(net, args.budget, **settings)
    figures = json_figures({f.name: getattr(plan, f.name) for f in fields(plan) if f.repr})
    listed = {"edges": plan.edges, "weights": plan.weights, "history": plan.history}
    return Answer(plan.summary(), lambda: figures | listed, plan.to_csv)


def _harden(net: Network, args: Namespace) -> Answer:
    defence = harden(net, args.budget, target=args.target, **settings_of(args))
    return Answer(
        defence.summary(),
        lambda: _defence_facts(defence),
        lambda path: write_csv(path, ("id", "protected"), ((u, 1) for u in defence.protected)),
    )


def _defence_facts(defence: Defence) -> dict[str, Any]:
    return {
        "protected": defence.protected,
        "before": result_facts(defence.before),
        "after": result_facts(defence.after),
        "other_before": defence.other_before and result_facts(defence.other_before),
        "other_after": defence.other_after and result_facts(defence.other_after),
        "by_degree": list(map(result_facts, defence.by_degree)),
        "timed_out": defence.timed_out,
        "shortcut": defence.shortcut,
        "history": [(count, finite_or_none(cost)) for count, cost in defence.history],
    }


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

    def facts() -> dict[str, Any]:
        return _table_facts(table) | {"defence": defence and _defence_facts(defence)}

    text = "\n\n".join(part.summary() for part in (table, defence) if part)
    return Answer(text, facts, lambda path: write(table, path))


def _table_facts(table: Assumptions) -> dict[str, Any]:
    """An impossible flip is spelled out, because null stands for a figure that is absent."""
    rows = [
        {key: "infinity" if v == math.inf else finite_or_none(v) for key, v in row.items()}
        for row in table
    ]
    named = {name: getattr(table, name) for name in ("direction", "excess", "notes", "timed_out")}
    return {"rows": rows, "weakest": rows[table.index(table.weakest)], **named}


def _audit(net: Network, args: Namespace) -> Answer:
    name = args.example or "/".join(Path(args.edges).parts[-2:])
    shown = {"title": f"Audit of {name}", "sides": args.sides, "groups": args.groups}
    report = audit(net, args.protect, **shown, **settings_of(args))

    def facts() -> dict[str, Any]:
        defence = report.defence and _defence_facts(report.defence)
        other_way = report.other_way and result_facts(report.other_way)
        margin = report.safety_margin
        return {
            "flip": result_facts(report.flip),
            "other_way": other_way,
            "defence": defence,
            "safety_margin": "infinity" if margin == math.inf else margin,
            "assumptions": report.assumptions and _table_facts(report.assumptions),
            "by_group": report.by_group,
        }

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
