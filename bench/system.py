"""A user's own greedy loop on fast.System, beside the same loop on warm-started SciPy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from fjsway import fast, reference
from fjsway._analyse.bench.clock import timed

from .datasets import topic_graphs, upward_arrays
from .measure import Row, mean_speed_up, speed_up

_ROUNDS = 10
_SAMPLED = 300  # of the nodes, on which SciPy's round is timed


def _medians(system: Any, nodes: Any, ends: np.ndarray) -> list[float]:
    return [np.median(system.what_if(u, alpha=ends[u])) for u in nodes]


def _ends(system: Any, W: Any, s: np.ndarray) -> np.ndarray:
    """Only one end can help a node."""
    return (s * W.sum(axis=1) > W @ system.opinions) * 1.0


def _by_what_if(W: Any, alpha: np.ndarray, s: np.ndarray) -> float:
    system = fast.System(W, alpha, s)
    for _ in range(_ROUNDS):
        ends = _ends(system, W, s)
        best = int(np.argmax(_medians(system, range(len(s)), ends)))
        system.change(best, alpha=ends[best])
    return np.median(system.opinions)


def _by_gains(W: Any, alpha: np.ndarray, s: np.ndarray, rounds: int) -> float:
    system = fast.System(W, alpha, s)
    for _ in range(rounds):
        gains, resistances = system.gains()
        system.change(best := gains.argmax(), alpha=resistances[best])
    return np.median(system.opinions)


def _scipy_round(W: Any, alpha: np.ndarray, s: np.ndarray) -> float:
    system = reference.System(W, alpha, s)
    nodes = np.random.default_rng(0).permutation(len(s))[:_SAMPLED]
    seconds, _ = timed(partial(_medians, system, nodes, _ends(system, W, s)), 2)
    return seconds * len(s) / len(nodes)


def rows(quick: bool) -> Iterator[Row]:
    ratios: dict[str, list[float]] = {"what_if": [], "gains": []}
    for name, net in topic_graphs(quick).items():
        arrays = upward_arrays(net)
        one_round = _scipy_round(*arrays)
        by_what_if, median = timed(partial(_by_what_if, *arrays))
        if abs(median - _by_gains(*arrays, _ROUNDS)) > 1e-3:  # ties may be broken differently
            raise AssertionError(f"{name}: the two loops disagree")
        by_gains, _ = timed(partial(_by_gains, *arrays, 50))
        for loop, rounds, ours in (("what_if", _ROUNDS, by_what_if), ("gains", 50, by_gains)):
            ratios[loop].append(rounds * one_round / ours)
            yield speed_up(f"{rounds} rounds over `{loop}`, {name}", ours, rounds * one_round)
    yield mean_speed_up("over `what_if`", ratios["what_if"], 10)
    yield mean_speed_up("over `gains`", ratios["gains"], 300)
