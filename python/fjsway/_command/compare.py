"""fjsway compare."""

from argparse import Namespace
from contextlib import AbstractContextManager, nullcontext
from importlib.util import find_spec
from typing import Any

from fjsway._analyse.sweep.sweep import sweep
from fjsway._base.extras import require
from fjsway._base.rows import aligned
from fjsway._base.run import Run
from fjsway._model.network import Network
from fjsway._solve import sway
from fjsway._solve.methods.combinations import honours
from fjsway._solve.methods.table import METHODS
from fjsway._solve.problem import Problem
from fjsway._solve.stooges import Stooge

from .answer import Answer, settings_of


def cluster(args: Namespace) -> AbstractContextManager[Any]:
    if not args.scheduler:
        return nullcontext()
    return require("distributed", "dask", "--scheduler").Client(args.scheduler, timeout=10)


def compare(net: Network, args: Namespace) -> Answer:
    settings = settings_of(args)
    seeds = args.seeds or [settings["seed"]]
    del settings["seed"]
    if args.budget is not None:  # one budget must mean the same to every method
        settings.setdefault("norm", 0)
    elif settings.pop("objective", "median") != "median":
        raise ValueError("--objective is what a shift moves; give a --budget too")
    settings.setdefault("direction", "auto" if args.budget is None else "up")
    # An argument that would fail every run is an error, not a table of errors.
    goal = ("threshold", "direction", "quantile", "norm", "objective")
    shared = {name: settings[name] for name in goal if name in settings}
    shared["stooge"] = Stooge.checked(args.stooge or "resistance", args.extreme)
    problem = sway.pose(net, Run("", args.threads, args.time_limit), args.budget, **shared)
    methods, left_out = (args.methods, []) if args.methods else _default_methods(problem, args.norm)

    with cluster(args) as executor:
        where = {"executor": executor, "checkpoint": args.checkpoint}
        named = {args.example or args.edges: net}
        runs = sweep(named, methods, args.budget, seeds, **where, **settings)

    overlap = runs.overlap().tolist()
    names = [row["method"] + (f" {row['seed']}" if len(seeds) > 1 else "") for row in runs]
    cells = [[name, *(f"{v:.2f}" for v in row)] for name, row in zip(names, overlap, strict=True)]
    text = [
        runs.summary(),
        "",
        "Overlap of the stooges (Jaccard):",
        aligned([["", *names], *cells]),
    ]
    facts = {"left_out": left_out, "runs": runs, "jaccard": overlap}
    return Answer("\n".join(text + left_out), facts, runs.to_csv)


def _default_methods(problem: Problem, norm: float | None) -> tuple[list[str], list[str]]:
    """The methods that suit the network, and a line on each that a user would miss."""
    methods = [
        name
        for name, method in METHODS.items()
        if honours(method, norm, problem.stooge, problem.goal) and method.suits(problem.net)
    ]
    slow = "it is slow on a network of this size; name it in --methods to run it"
    reasons = {name: slow for name in methods if METHODS[name].too_slow(problem)}
    if find_spec("igraph") is None:
        reasons["betweenness"] = "it needs igraph (fjsway's extra 'betweenness')"
    notes = [f"Left out {name}: {why}." for name, why in reasons.items() if name in methods]
    return [name for name in methods if name not in reasons], notes
