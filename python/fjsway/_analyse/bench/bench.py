"""bench: which jobs run on which networks."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from fjsway._analyse.sweep.backends import run_batch
from fjsway._analyse.sweep.checkpoint import Checkpoint
from fjsway._analyse.sweep.job import Record
from fjsway._analyse.sweep.sweep import several
from fjsway._base import checks
from fjsway._base.limits import MAX_NODES
from fjsway._base.run import Run
from fjsway._base.types import FilePath, at_home
from fjsway._base.version import VERSION
from fjsway._model.fingerprint import fingerprint
from fjsway._model.goal import Goal
from fjsway._model.loading import read_network, with_synthetic_opinions
from fjsway._model.network import Network
from fjsway._model.votes import DEFAULT_THRESHOLD, Electorate, warn_of_scale
from fjsway._solve import sway
from fjsway._solve.methods.table import METHODS
from fjsway.generators import power_law

from .table import Benchmark
from .trial import FIGURES, Trial

_SIZES = (1_000, 50_000)
_TWINNED_NODES = 2_000  # past that, the rival's dense inverse makes a default run long


class _Checkpoint(Checkpoint):
    format, whose, version = "fjsway-bench", "a benchmark's", 1

    def restored(self, run: Record) -> Record:
        return {name: run[name] for name in FIGURES}


def bench(
    edges: FilePath | Network | None = None,
    nodes: Any = None,
    *,
    sizes: Iterable[int] | int | None = None,
    methods: Iterable[str] | str | None = None,
    budget: float | None = None,
    opinions: str | None = None,
    seed: int = 0,
    time_limit: float = 60,
    threshold: float = DEFAULT_THRESHOLD,
    direction: str | None = None,
    solver: str = "auto",
    threads: int | None = None,
    executor: Any = None,
    checkpoint: FilePath | None = None,
    progress: bool | None = None,
    **reading: Any,
) -> Benchmark:
    """Time reading, building, the equilibrium and some methods beside NumPy and SciPy.

    Parameters
    ----------
    edges, nodes, opinions, seed, **reading
        As for `read_network`. `edges` may also be a `Network`, which has no reading to time.
    sizes
        Instead of a network: the nodes of power-law graphs. Default: 1,000 and 50,000.
    methods
        Default: ``"auto"``; with a budget also Huber and sigmoid, unless there are districts; and
        on at most 2,000 nodes also lazy greedy.
    budget
        Time shifts with this budget, in each method's own norm, instead of flips.
    time_limit
        Seconds for each job, and as many for SciPy's side of it.
    executor, checkpoint
        As for `sweep`. Jobs that run side by side disturb each other's times.
    """
    seed, time_limit = checks.whole("seed", seed), checks.number("time_limit", time_limit, 0)
    budget = None if budget is None else checks.budget(budget)
    if methods is not None:
        methods = [checks.choice("method", name, ("auto", *METHODS)) for name in several(methods)]
    direction = direction or ("auto" if budget is None else "up")
    goal: dict[str, Any] = {"threshold": threshold, "direction": direction}
    goal |= {"seed": seed, "solver": solver}
    threads = 1 if threads is None and executor is not None else threads
    rows, store = Benchmark(), _Checkpoint(checkpoint)

    with Run("bench", threads, None, progress) as run:
        for name, net, files in _networks(edges, nodes, sizes, opinions, seed, reading):
            warn_of_scale(net, threshold)
            chosen = _default_methods(net, budget) if methods is None else methods
            for method in ("auto", *chosen):  # what would fail every run is an error, not a row
                sway.pose(net, run, budget, method=method, **goal)
            aim = "flip" if budget is None else f"shift by {budget:g}"
            plan: dict[str, dict[str, Any]] = {"build": {}, "equilibrium": {"solver": solver}}
            plan = ({} if isinstance(edges, Network) else {"read": {"reading": files}}) | plan
            plan |= {f"{aim}, {method}": goal | {"method": method} for method in chosen}

            identity, trials = fingerprint(net), []
            for job, given in plan.items():
                kind = "method" if "method" in given else job
                given |= {"time_limit": time_limit}
                arguments = {"given": given, "job": job, "cores": threads, "version": VERSION}
                amount = budget if kind == "method" else None
                trials.append(Trial(identity, amount, arguments, kind, job, threads))
            # A worker may not see the user's files.
            here = int(files is not None and executor is not None)
            run.label = f"bench of {name}"
            records = run_batch(trials[:here], {identity: net}, None, store, run)
            records += run_batch(trials[here:], {identity: net}, executor, store, run)
            head = {"network": name, "nodes": len(net), "edges": net.edge_count}
            rows += (head | _row(job, record) for job, record in zip(plan, records, strict=True))
    return rows


def _networks(
    edges: Any, nodes: Any, sizes: Any, opinions: str | None, seed: int, reading: dict[str, Any]
) -> Iterator[tuple[str, Network, dict[str, Any] | None]]:
    """One at a time, each with the arguments that read it if it came from a file."""
    if edges is not None and sizes is not None:
        raise ValueError("give either a network or sizes")
    if isinstance(edges, str | os.PathLike):
        files: dict[str, Any] = {"edges": at_home(edges), "nodes": nodes, **reading}
        files |= {"opinions": opinions, "seed": seed}
        if hasattr(nodes, "read"):
            raise TypeError(
                "bench reads the nodes several times, so it needs a path, not an open file"
            )
        yield os.fspath(edges), read_network(**files), files
        return
    if not isinstance(edges, Network | None):
        raise TypeError(f"bench takes a path or a Network, not {type(edges).__name__}")
    if unused := [*reading, *(["nodes"] if nodes is not None else [])]:
        raise TypeError(f"{unused[0]!r} is no argument of bench, or one for reading a file")
    counts = [
        checks.whole("a size", n, 4, MAX_NODES) for n in several(_SIZES if sizes is None else sizes)
    ]
    generated = ((f"power_law({n})", power_law(n, seed=seed)) for n in counts)
    for name, net in generated if edges is None else [("network", edges)]:
        yield name, net if opinions is None else with_synthetic_opinions(net, opinions, seed), None


def _default_methods(net: Network, budget: float | None) -> list[str]:
    methods = ["auto", "lazy-greedy"] if len(net) <= _TWINNED_NODES else ["auto"]
    goal = Goal(Electorate(net), net.opinions)
    ascents = [name for name in ("huber", "sigmoid") if not METHODS[name].unmet(goal)]
    return methods if budget is None else methods + ascents


def _row(job: str, record: Record) -> Record:
    """A run that was cut short has no ratio: it did less work."""
    row: dict[str, Any] = {name: record.get(name) for name in FIGURES}
    whole = row["seconds"] and row["baseline_seconds"] and row["status"] != "cut short"
    return {"job": job, "ratio": row["baseline_seconds"] / row["seconds"] if whole else None} | row
