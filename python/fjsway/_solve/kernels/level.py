"""The one-dimensional equation behind both the Huber estimate and the projection."""

import numpy as np

from fjsway._base.types import Floats

from .jit import kernel

_SAMPLES = 7


@kernel
def _pivot(top: Floats, bottom: Floats, count: int, low: float, high: float, state: int) -> float:
    """The median of a few pseudo-random kinks that lie strictly between low and high."""
    sample = np.empty(_SAMPLES)
    for taken in range(_SAMPLES):
        state = state * 48271 % 2147483647
        i = state % count
        use_top = top[i] < high and (bottom[i] <= low or (state >> 12) & 1)
        value, place = top[i] if use_top else bottom[i], taken
        while place and sample[place - 1] > value:
            sample[place] = sample[place - 1]
            place -= 1
        sample[place] = value
    return sample[_SAMPLES // 2]


@kernel
def find_level(top: Floats, bottom: Floats, total: float) -> float:
    """The level y at which Σ clip(top − y, 0, top − bottom) equals `total`. Destroys both arrays.

    The sum is piecewise linear in y. As in quickselect, each round tests one kink, and folds the
    terms with no kink left inside the bracket into a single line. That takes O(n) on average, and
    the answer is the exact root of the last line.
    """
    low, high = -np.inf, np.inf
    constant, slope = 0.0, 0
    count, rounds = len(top), 0
    level = top.mean()  # gradients are skewed, so this first test disposes of most terms
    while count:
        if rounds:
            level = _pivot(top, bottom, count, low, high, 1 + rounds * 7919 % 2147483646)
        rounds += 1
        value = constant - slope * level
        for i in range(count):
            value += top[i] - min(max(level, bottom[i]), top[i])
        if value > total:
            low = level
        else:
            high = level

        kept = 0
        for i in range(count):  # without branches, which would be unpredictable
            upper, lower = top[i], bottom[i]
            full = lower >= high
            linear = (lower <= low) & (upper >= high)
            constant += full * (upper - lower) + linear * upper
            slope += linear
            top[kept], bottom[kept] = upper, lower
            kept += (upper > low) & (not full) & (not linear)
        count = kept
    if slope:
        return min(max((constant - total) / slope, low), high)
    return high if high < np.inf else low
