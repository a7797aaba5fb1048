"""Algorithm 2, with one warm-started solve for each candidate."""

import math
from typing import Any

import numpy as np

from fjsway._base import checks
from fjsway._base.types import Floats

from ._model import Model

_RESOLUTION = 1e-10  # gains closer than this are tied, and the earlier node wins


def lazy_greedy(
    W: Any,
    alpha: Any,
    s: Any,
    k: int,
    phi: float | None = 0.8,
    *,
    theta: float | None = None,
    screen: bool | None = None,
) -> Floats:
    """Algorithm 2: at most `k` stooges, with laziness `phi`, or by full greedy if that is None.

    Given `theta`, it stops as soon as a strict majority is above it. It never screens, whatever
    `screen` says.
    """
    model = Model(W, alpha, s)
    k = checks.whole("the budget k", k)
    phi = None if phi is None else checks.number("phi", phi, 0, 1)
    bar = math.inf if theta is None else checks.number("theta", theta) + model.margin

    resistance = model.alpha.copy()
    x = model.opinions(resistance, model.s)
    stored = np.zeros(len(x))
    for _ in range(k):
        if np.count_nonzero(x > bar) > len(x) / 2:
            break
        unused = np.flatnonzero(resistance == model.alpha)
        best = None
        if phi is not None:
            by_gain = unused[np.argsort(-stored[unused], kind="stable")]
            best = _best_change(model, resistance, x, by_gain, stored, phi)
        if best is None:  # refresh every gain before giving up
            best = _best_change(model, resistance, x, unused, stored, None)
        if best is None:
            break
        resistance, x = best
    return resistance


def _best_change(
    model: Model, alpha: Floats, x: Floats, nodes: Any, stored: Floats, phi: float | None
) -> tuple[Floats, Floats] | None:
    """The resistances and opinions after the best change among the nodes. Updates `stored`."""
    median, pull = np.median(x), model.s - model.W @ x
    best, best_key = None, (0.0, 0)
    for u in nodes.tolist():
        if phi is not None and phi * best_key[0] >= stored[u]:
            break
        stored[u] = 0
        # Only one end can help, but with no pull, giving way may make X singular.
        value = float(pull[u] > _RESOLUTION * model.scale)
        if value == alpha[u]:
            continue
        trial = alpha.copy()
        trial[u] = value
        y = model.opinions(trial, x)
        stored[u] = max(0, round((np.median(y) - median) / (_RESOLUTION * model.scale)))
        if (stored[u], -u) > best_key:
            best, best_key = (trial, y), (stored[u], -u)
    return best
