"""The Huber M-estimate."""

import math

import numpy as np

from fjsway._base.types import Floats

from .jit import kernel
from .level import find_level


@kernel
def huber_estimate(x: Floats, c: float, quantile: float) -> float:
    """argmin Σ H_c(x − y), tilted so that it tends to the given quantile as c shrinks.

    Where a whole interval minimises the loss, the answer is its middle.
    """
    top, bottom = np.empty(len(x)), np.empty(len(x))
    for i in range(len(x)):
        top[i], bottom[i] = x[i] + c, x[i] - c
    y = find_level(top, bottom, 2 * c * (1 - quantile) * len(x))

    higher = 0
    for i in range(len(x)):
        higher += x[i] > y
    if abs(higher - (1 - quantile) * len(x)) >= 1e-9:
        return y
    below, above = -math.inf, math.inf
    for i in range(len(x)):
        under, over = (x[i], math.inf) if x[i] <= y else (-math.inf, x[i])
        below = under if under > below else below
        above = over if over < above else above
    return (below + above) / 2 if 2 * c <= above - below < math.inf else y
