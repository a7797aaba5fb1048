"""Shifts that a large graph should give for a few solves."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import fjsway
from fjsway import generators
from fjsway._analyse.bench.baselines import ERROR, listening, product_seconds
from fjsway._analyse.bench.clock import duration, timed

from .measure import Row, race, speed_up

_LOW, _HIGH = 0.1, 0.9


def _value_iteration(net: fjsway.Network) -> float:
    """The highest mean. Each round gives every node the better end of its range."""
    W, s, x = listening(net.adjacency), net.opinions, net.opinions
    while True:
        heard = W @ x
        pull = s - heard
        last, x = x, heard + np.maximum(_LOW * pull, _HIGH * pull)
        if np.abs(x - last).max() < _LOW * ERROR:
            return float(x.mean())


def rows(quick: bool) -> Iterator[Row]:
    net = generators.power_law(2000 if quick else 300_000)
    size = f"{len(net):,} nodes"
    for job, budget, method, objective, target in (
        ("shift by degree, 50 stooges", 50, "degree", "median", 25),
        ("lazy greedy on the mean, 100 stooges", 100, "lazy-greedy", "mean", 120),
    ):
        seconds, _ = timed(partial(fjsway.shift, net, budget, method, objective=objective), 3)
        products = seconds / product_seconds(net)
        figures = f"{products:.0f} products", str(target), products <= target
        yield Row(f"{job}, {size}", duration(seconds), "", *figures)

    ranged = net.replace(resistance_range=(_LOW, _HIGH))
    shift = partial(fjsway.shift, ranged, math.inf, objective="mean")
    ours, result, theirs, mean = race(shift, partial(_value_iteration, net))
    if not (result.optimal and abs(result.value - mean) < ERROR):
        raise AssertionError("value iteration settles elsewhere")
    yield speed_up(f"the mean without a budget, {size}", ours, theirs, 5, "value iteration")
