"""The one-dimensional equation behind both the Huber estimate and the projection."""

import math

import numpy as np

from fjsway._base.types import Floats

from .jit import kernel
from .lanes import LANES, total_of

_SAMPLES = 7
_NEWTON_STEPS = 12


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
def line_at(top: Floats, bottom: Floats, level: float) -> tuple[float, int, int]:
    """The sum at a level, and how many tops and bottoms lie above it."""
    values, tops, bottoms = np.zeros(LANES), 0, 0
    for first in range(0, len(top), LANES):
        for lane in range(min(LANES, len(top) - first)):
            upper, lower = top[np.uint64(first + lane)], bottom[np.uint64(first + lane)]
            inside = level if level > lower else lower
            values[lane] += upper - (inside if inside < upper else upper)
            tops += upper > level
            bottoms += lower > level
    return total_of(values), tops, bottoms


@kernel
def _means(top: Floats, bottom: Floats) -> tuple[float, float]:
    tops, bottoms = np.zeros(LANES), np.zeros(LANES)
    for first in range(0, len(top), LANES):
        for lane in range(min(LANES, len(top) - first)):
            tops[lane] += top[np.uint64(first + lane)]
            bottoms[lane] += bottom[np.uint64(first + lane)]
    return total_of(tops) / len(top), total_of(bottoms) / len(top)


@kernel
def find_level(top: Floats, bottom: Floats, total: float) -> float:
    """The level y at which Σ clip(top − y, 0, top − bottom) equals `total`. Destroys both arrays.

    The sum is piecewise linear in y, so a step of Newton's method that passes no kink ends on the
    root. A few of them mostly get there, in passes that vectorise.
    """
    low, high, kinks = -math.inf, math.inf, -1
    level, floor = _means(top, bottom)
    stride = level - floor
    for _ in range(_NEWTON_STEPS):
        value, tops, bottoms = line_at(top, bottom, level)
        if tops + bottoms == kinks or (tops == bottoms and abs(value - total) <= 1e-13 * total):
            return level
        low, high = (level, high) if value > total else (low, level)
        gap, slope = value - total, tops - bottoms
        if abs(gap) < slope * stride:
            level, kinks = level + gap / slope, tops + bottoms
        else:  # nearly flat here, as between two camps
            level, kinks = level + np.copysign(stride, gap), -1
        if not low <= level <= high:
            level, kinks = (low + high) / 2, -1
    return _select(top, bottom, total, low, high)


@kernel
def _select(top: Floats, bottom: Floats, total: float, low: float, high: float) -> float:
    """The same within a bracket, in O(n) on average whatever the sum's shape.

    As in quickselect, each round folds the terms with no kink left inside the bracket into a single
    line, and tests one of the other kinks. The answer is the exact root of the last line.
    """
    constant, slope = 0.0, 0
    count, rounds = len(top), 0
    while True:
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
        if not count:
            break
        rounds += 1
        level = _pivot(top, bottom, count, low, high, 1 + rounds * 7919 % 2147483646)
        value = constant - slope * level + line_at(top[:count], bottom[:count], level)[0]
        low, high = (level, high) if value > total else (low, level)
    if slope:
        return min(max((constant - total) / slope, low), high)
    return high if high < math.inf else low
