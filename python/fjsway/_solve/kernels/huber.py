"""The Huber M-estimate."""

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

    below, above, higher = -np.inf, np.inf, 0
    for value in x:
        below = max(below, value if value <= y else -np.inf)
        above = min(above, value if value > y else np.inf)
        higher += value > y
    flat = 2 * c <= above - below < np.inf and abs(higher - (1 - quantile) * len(x)) < 1e-9
    return (below + above) / 2 if flat else y
