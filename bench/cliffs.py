"""Each main job just below and just above each threshold, on power-law graphs."""

import math
from bisect import bisect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import scipy.sparse as sp

import fjsway
from fjsway import _core, fast, generators
from fjsway._analyse.bench.clock import duration, timed
from fjsway._base.tuning import tuning

from .measure import Row
from .tuned import tuned

_STEP, _SWITCH = 1.5, 15  # the most for another path, and for another algorithm
_ENTRIES, _WORK = 10, 18  # for each node
Job = Callable[[fjsway.Network], Callable[[], Any]]  # what is timed comes second


def _call(function: Callable[..., Any], *arguments: Any, **options: Any) -> Job:
    return lambda net: partial(function, net, *arguments, **options)


def _one_call(net: fjsway.Network, fresh: bool = True, dense: bool = False) -> Callable[[], Any]:
    W = net.adjacency.toarray() if dense else net.adjacency
    view = partial(sp.csr_array, W) if fresh and not dense else lambda: W
    return lambda: fast.equilibrium(view(), net.resistance, net.opinions)


def _gains(net: fjsway.Network) -> None:
    system = fast.System.from_network(net)
    for _ in range(10):
        gains, resistances = system.gains()
        system.change(best := gains.argmax(), alpha=resistances[best])


_JOBS: dict[str, Job] = {
    "equilibrium": _call(fjsway.equilibrium),
    "first `fast.equilibrium`": _one_call,
    "later `fast.equilibrium`": partial(_one_call, fresh=False),
    "dense `fast.equilibrium`": partial(_one_call, dense=True),
    "flip": _call(fjsway.flip),
    "shift": _call(fjsway.shift, 50),
    "shift of polarisation": _call(fjsway.shift, 50, objective="polarization", direction="down"),
    "full greedy": _call(fjsway.shift, 20, "greedy"),
    "loop over `gains`": _call(_gains),
    "lazy shift by 5": _call(fjsway.shift, 5, "lazy-greedy"),
    "lazy shift by 50": _call(fjsway.shift, 50, "lazy-greedy"),
    "lazy shift of the mean": _call(fjsway.shift, 50, "lazy-greedy", objective="mean"),
    "lazy flip": _call(fjsway.flip, method="lazy-greedy"),
    "Huber shift": _call(fjsway.shift, 50, "huber"),
    "Huber flip": _call(fjsway.flip, method="huber"),
    "harden": _call(fjsway.harden, 10),
    "audit": _call(fjsway.audit),
}


@dataclass(frozen=True)
class Threshold:
    name: str
    at: float  # nodes, or edges if `nodes` is given
    jobs: tuple[str, ...]
    most: float = _STEP
    nodes: int | None = None

    def graph(self, factor: float) -> fjsway.Network:
        size = round(factor * self.at)
        return generators.power_law(*((self.nodes, size) if self.nodes else (size,)))


def _iterates(n: int) -> bool:
    with tuned() as taken:
        fast.System.from_network(generators.power_law(n)).diagonal()
    return "lu" not in taken


def _thresholds(quick: bool) -> list[Threshold]:
    core, root = _core.tuning, math.sqrt
    sizes = range(100, 400, 100) if quick else range(4000, 12_000, 50)
    fills_in = sizes[min(bisect(sizes, False, key=_iterates), len(sizes) - 1)]
    lazy = ("lazy shift by 5", "lazy shift by 50", "lazy flip")
    search = _core.SearchParameters()
    greedy_flips = (search.greedy_share * search.small_products * _WORK / 2) ** (2 / 3)
    seeding = search.greedy_share * search.work / (5.6 * _WORK + 0.16 * 50)
    chains = (1 - search.exploring - search.revising) * search.work / (2 * search.epoch_products)
    return [
        Threshold("greedy starts a flip", greedy_flips, ("flip",)),
        Threshold(
            "all columns are kept",
            root(core.column_bytes / 8),
            ("full greedy", "loop over `gains`", "lazy flip"),
        ),
        Threshold("greedy starts a shift", root(seeding), ("shift of polarisation",)),
        Threshold(
            "products on threads",
            core.task_work / (_ENTRIES + 4),
            ("equilibrium", "Huber shift", "flip"),
        ),
        Threshold("screening", root(tuning.exact_lazy_work / _WORK), lazy, _SWITCH),
        Threshold("LU gives way to blocks", fills_in, ("full greedy", "loop over `gains`")),
        Threshold("steering", tuning.large_work / _WORK, ("Huber flip",), _SWITCH),
        Threshold("a ranked defence", tuning.large_work / _WORK, ("harden", "audit"), _SWITCH),
        Threshold(
            "tiles, single precision and no slices",
            core.tiled_rows,
            ("equilibrium", "Huber shift", "flip", "lazy shift by 50"),
        ),
        Threshold(
            "a repeated matrix is compiled", tuning.repeated_nodes, ("later `fast.equilibrium`",)
        ),
        Threshold(
            "no annealing",
            root(chains * search.most_stretch * search.large_product) / _WORK,
            ("flip",),
        ),
        Threshold("bounded gains", core.bounded_products * _WORK, ("full greedy",)),
        Threshold("batches on the mean", root(2) * core.batched_rows, ("lazy shift of the mean",)),
        Threshold("any matrix is compiled", tuning.compiled_nodes, ("first `fast.equilibrium`",)),
        Threshold(
            "no hull bound", core.hull_work / core.least_hull_steps / (2 * _WORK + 20), ("flip",)
        ),
        Threshold("a short audit", tuning.audit_work / _WORK, ("audit",), _SWITCH),
        Threshold(
            "extrapolated sweeps",
            (core.long_row_work - 4) * 2500,
            ("first `fast.equilibrium`",),
            nodes=5000,
        ),
        Threshold("no slices", core.sliced_entries / 2, ("Huber shift", "flip"), nodes=20_000),
        Threshold(
            "no compression",
            core.dense_share * 1000**2 / 2,
            ("dense `fast.equilibrium`",),
            nodes=1000,
        ),
    ]


def rows(quick: bool) -> Iterator[Row]:
    fjsway.shift(fjsway.example(), 1, "huber")  # compiles the kernels
    for threshold in _thresholds(quick):
        graphs = [fjsway.example()] * 2 if quick else [threshold.graph(f) for f in (0.99, 1.01)]
        size = f"{threshold.at:,.0f} {'edges' if threshold.nodes else 'nodes'}"
        for name in threshold.jobs:
            below, above = (
                timed(_JOBS[name](net), 2 if quick else 25, within=1.5)[0] for net in graphs
            )
            step, most = max(below / above, above / below), threshold.most
            job = f"{threshold.name}, {size}: {name}"
            times = f"{duration(below)} below", f"{duration(above)} above"
            yield Row(job, *times, f"{step:.1f}×", f"{most:g}× at most", step <= most)
