"""Huber and sigmoid: the time of a step, and the budgets that they need."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import fjsway
from fjsway import fast, generators, reference
from fjsway._analyse.bench.clock import timed

from .datasets import topic_graphs, upward_arrays
from .measure import Row, mean_speed_up, speed_up

# The budgets to stay under: what momentum needs without any tuning.
_MOMENTUM_ROW = {
    **{"beefban-f": 60.5, "beefban-r": 46.5, "russia-f": 162, "russia-r": 404},
    **{"baltimore-f": 42.5, "baltimore-r": 90, "gunsense-f": 67},
}


def _step_seconds(arrays: Any, name: str, budget: float, steps: int, **options: Any) -> list[float]:
    """For both backends, a run less a run of one step, which takes the set-up out."""
    seconds = []
    for backend in (fast, reference):
        run = partial(getattr(backend, name), *arrays, budget, **options)
        repeats = 3 if len(arrays[2]) < 100_000 else 2
        set_up = timed(partial(run, steps=1), repeats)[0]
        seconds.append(max(timed(partial(run, steps=steps + 1), repeats)[0] - set_up, 1e-9) / steps)
    return seconds


def rows(quick: bool) -> Iterator[Row]:
    graphs = topic_graphs(quick)
    large = generators.power_law(2000 if quick else 1_000_000)
    for name, options in (("projected_huber", {"c": 0.1}), ("sigmoid_ascent", {})):
        label = name.replace("_", " ")
        times = [_step_seconds(upward_arrays(g), name, 25, 100, **options) for g in graphs.values()]
        yield mean_speed_up(f"a step of {label}", (theirs / ours for ours, theirs in times), 7)
        options = dict.fromkeys(options, 0.02)
        ours, theirs = _step_seconds(upward_arrays(large), name, len(large) / 100, 12, **options)
        yield speed_up(f"a step of {label}, {len(large):,} nodes", ours, theirs, 4)

    for name, net in graphs.items():
        ours, adam = (fjsway.flip(net, method="huber", optimizer=o) for o in ("momentum", "adam"))
        target = _MOMENTUM_ROW.get(name, np.inf)
        yield Row(
            f"ℓ1 of a Huber flip, {name}",
            f"{ours.l1:.1f}",
            f"{adam.l1:.1f} with Adam" if adam.status == "flipped" else "no flip with Adam",
            target=f"{target:g}" if target < np.inf else "a flip",
            met=ours.status == "flipped" and ours.l1 <= target,
        )
