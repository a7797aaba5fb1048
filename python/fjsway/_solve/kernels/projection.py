"""The Euclidean projection onto a ball and a box."""

import numpy as np

from fjsway._base.types import Floats

from .jit import kernel
from .lanes import LANES, total_of
from .level import find_level, line_at

_NEGLIGIBLE = 1e-12  # what rounding leaves of a change, or of a resistance


@kernel
def _moved(centre: float, change: float, size: float, low: float, high: float) -> float:
    value = centre + np.copysign(size, change)
    value = value if value < high else high
    value = low if value < low + _NEGLIGIBLE else value
    return centre if size < _NEGLIGIBLE else value


@kernel
def project(point: Floats, centre: Floats, radius: float, low: Floats, high: Floats) -> Floats:
    """The nearest vector between `low` and `high` within an ℓ1 `radius` of `centre`.

    Every change shrinks by one common level, and is clipped to its node's room.
    """
    n = len(point)
    top, bottom = np.empty(n), np.empty(n)
    for i in range(n):
        change = point[i] - centre[i]
        size, up, down = abs(change), high[i] - centre[i], centre[i] - low[i]
        room = up if change > 0 else down
        top[i], bottom[i] = size, size - room
    level = find_level(top, bottom, radius) if line_at(top, bottom, 0.0)[0] > radius else 0.0

    for i in range(n):
        change = point[i] - centre[i]
        top[i] = _moved(centre[i], change, abs(change) - level, low[i], high[i])
    return top


@kernel
def project_l2(point: Floats, centre: Floats, radius: float, low: Floats, high: Floats) -> Floats:
    """The same for an ℓ2 radius. Every change shrinks by one common factor, and is clipped.

    The squared length is concave and piecewise linear in the squared factor, so Newton's method
    from 0 never passes the radius, and ends on it.
    """
    factor = 0.0
    for _ in range(100):
        at_ends, inside = np.zeros(LANES), np.zeros(LANES)
        for first in range(0, len(point), LANES):
            for lane in range(min(LANES, len(point) - first)):
                u = np.uint64(first + lane)
                change, up, down = point[u] - centre[u], high[u] - centre[u], centre[u] - low[u]
                room = up if change > 0 else down
                full = factor * abs(change) >= room
                at_ends[lane] += room * room * full
                inside[lane] += change * change * (not full)
        clipped, free = total_of(at_ends), total_of(inside)
        wider = min(np.sqrt(max(radius * radius - clipped, 0.0) / free), 1.0) if free else 1.0
        if wider <= factor * (1 + 1e-14):
            break
        factor = wider
    result = np.empty(len(point))
    for i in range(len(point)):
        change = point[i] - centre[i]
        result[i] = _moved(centre[i], change, factor * abs(change), low[i], high[i])
    return result
