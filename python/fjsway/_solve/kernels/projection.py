"""The Euclidean projection onto the ℓ1 ball and the unit box."""

import numpy as np

from fjsway._base.types import Floats

from .jit import kernel
from .level import find_level

_NEGLIGIBLE = 1e-12  # what rounding leaves of a change, or of a resistance


@kernel
def project(point: Floats, centre: Floats, radius: float) -> Floats:
    """The nearest vector in [0, 1]ⁿ within `radius` of `centre`.

    Every change shrinks by one common level, and is clipped to its node's room.
    """
    n = len(point)
    top, bottom = np.empty(n), np.empty(n)
    spent = 0.0
    for i in range(n):
        change = point[i] - centre[i]
        room = 1 - centre[i] if change > 0 else centre[i]
        top[i], bottom[i] = abs(change), abs(change) - room
        spent += min(abs(change), room)
    level = find_level(top, bottom, radius) if spent > radius else 0.0

    for i in range(n):
        change = point[i] - centre[i]
        size = abs(change) - level
        value = min(centre[i] + np.copysign(size, change), 1.0)
        top[i] = centre[i] if size < _NEGLIGIBLE else 0.0 if value < _NEGLIGIBLE else value
    return top
