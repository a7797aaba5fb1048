"""The paper's algorithms on plain arrays, run by the compiled core.

`fjsway.reference` has the same functions in readable SciPy. `W` is dense or sparse, and its rows
are scaled to sum to 1; `alpha` holds the resistances and `s` the innate opinions. Every optimiser
raises the median, and returns new resistances.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from . import _checks, _dynamics, _sway
from ._network import Network
from ._run import Run
from ._types import Floats

__all__ = ["equilibrium", "lazy_greedy"]


def _network(W: Any, alpha: Any, s: Any) -> Network:
    return Network(np.asarray(W) if isinstance(W, list | tuple) else W, s, alpha)


def equilibrium(W: Any, alpha: Any, s: Any) -> Floats:
    """The opinions x that solve x = alpha·s + (1 − alpha)·Wx."""
    return _dynamics.equilibrium(_network(W, alpha, s))


def lazy_greedy(
    W: Any, alpha: Any, s: Any, k: int, phi: float | None = 0.8, *, theta: float | None = None
) -> Floats:
    """Algorithm 2: at most `k` stooges, with laziness `phi`, or by full greedy if that is None.

    Given `theta`, it stops as soon as a strict majority is above it.
    """
    net, k = _network(W, alpha, s), _checks.whole("the budget k", k)
    with Run("greedy", progress=None) as run:
        problem = _sway.pose(net, run, k, 0.5 if theta is None else theta)
        problem = replace(problem, is_flip=theta is not None)
        return _sway.solve(problem, "lazy-greedy", {"phi": phi}).resistance.copy()
