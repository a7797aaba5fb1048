"""Greedy and lazy greedy beside the same algorithms with rank-one gains in NumPy."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import fjsway
from fjsway import fast
from fjsway._analyse.bench.baselines import listening
from fjsway.reference._greedy import raise_median
from fjsway.reference._polarization import lower_polarization

from .datasets import load, topic_graphs, upward_arrays
from .measure import Row, in_new_process, mean_speed_up, race, speed_up

_STOOGES = 50
_POLARIZED = ("reddit", "beefban-f", "russia-f", "beefban-r")
Side = Callable[[], np.ndarray]  # gives the resistances


def _lazy(net: fjsway.Network) -> tuple[Side, Side]:
    given = *upward_arrays(net), len(net), 0.8
    return partial(fast.lazy_greedy, *given, theta=0.5), partial(raise_median, *given, theta=0.5)


def _full(net: fjsway.Network) -> tuple[Side, Side]:
    given = *upward_arrays(net), _STOOGES, None
    return partial(fast.lazy_greedy, *given), partial(raise_median, *given)


def _polarization(net: fjsway.Network) -> tuple[Side, Side]:
    shift = partial(fjsway.shift, objective="polarization", direction="down")
    arrays = listening(net.adjacency, net.self_weight), net.resistance, net.opinions
    return (
        lambda: shift(net, _STOOGES, "greedy").resistance,
        partial(lower_polarization, *arrays, _STOOGES),
    )


def rows(quick: bool) -> Iterator[Row]:
    topics = topic_graphs(quick)
    polarized = topics if quick else {name: load(name) for name in _POLARIZED}
    for job, sides, graphs, target in (
        ("lazy flip", _lazy, topics, 1),
        ("full shift", _full, topics, 20),
        ("full greedy on polarization", _polarization, polarized, 1),
    ):
        ratios = []
        for name, net in graphs.items():
            ours, a, theirs, b = race(*sides(net))
            mine, other = a != net.resistance, b != net.resistance
            counts = f"the same {mine.sum():,} stooges"
            if not np.array_equal(a, b):
                counts = (
                    f"{mine.sum():,} and {other.sum():,} stooges, {np.sum(mine & other):,} shared"
                )
            ratios.append(theirs / ours)
            yield speed_up(f"{job}, {name} ({counts})", ours, theirs)
        yield mean_speed_up(job, ratios, target)

    largest = "fjsway.example()" if quick else "bench.datasets.load('gunsense-r')"
    _, peak, _ = in_new_process(
        "import bench.datasets", f"fjsway.flip({largest}, 0.5, 'lazy-greedy')"
    )
    yield Row(
        "lazy flip, largest graph, peak memory", f"{peak:.0f} MB", "", "", "300 MB", peak < 300
    )
