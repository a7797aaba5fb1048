"""Algorithms 1 and 3 on SciPy's solvers and root finder."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from .. import _checks
from .._methods.ascent import ADJOINT_TOLERANCE, FORWARD_TOLERANCE, Ascent, Slope
from .._methods.huber import choose_c, huber_slope
from .._methods.options import checked_options
from .._methods.sigmoid import sigmoid_slope
from .._types import Floats
from ._model import Model


class ScipyEngine:
    """The three operations of a step. Each solve starts from the previous one."""

    def __init__(self, model: Model) -> None:
        self._model, self._alpha = model, model.alpha
        self._x, self._z = model.s, np.zeros(len(model.s))

    def opinions(self, resistance: Floats) -> Floats:
        self._alpha = resistance
        self._x = self._model.opinions(resistance, self._x, FORWARD_TOLERANCE)
        return self._x

    def gradient(self, slope: Floats) -> Floats:
        self._z = self._model.adjoint(self._alpha, slope, self._z, ADJOINT_TOLERANCE)
        return (self._model.s - self._model.W @ self._x) * self._z

    def project(self, point: Floats, budget: float) -> Floats:
        """A soft threshold on the changes, clipped to the room that the box leaves each."""
        centre = self._model.alpha
        size, room = np.abs(point - centre), np.where(point > centre, 1 - centre, centre)

        def excess(level: float) -> float:
            return float(np.clip(size - level, 0, room).sum()) - budget

        level = brentq(excess, 0, size.max(), xtol=1e-15, maxiter=500) if excess(0) > 0 else 0
        return centre + np.sign(point - centre) * np.clip(size - level, 0, room)


def huber_estimate(x: Floats, c: float, quantile: float = 0.5) -> float:
    """The root of the Huber loss's derivative."""
    median = float(np.quantile(x, quantile))
    if np.abs(x - median).min() >= c and quantile == 0.5:  # the loss is flat around the median
        return median
    tilt = c * (1 - 2 * quantile)
    return brentq(lambda y: np.clip(x - y, -c, c).mean() - tilt, x.min() - c, x.max() + c)


def _best(model: Model, slope: Slope, k: float, options: dict[str, Any]) -> Floats:
    ascent = Ascent(ScipyEngine(model), slope, **options)
    iterates = ascent.iterates(model.alpha, _checks.number("the budget k", k, 0))
    return max(iterates, key=lambda iterate: np.median(iterate[1]))[0]


def projected_huber(
    W: Any, alpha: Any, s: Any, k: float, c: float | None = None, **options: Any
) -> Floats:
    """Algorithm 1, within an ℓ1 budget `k`. Without `c`, the paper's heuristic chooses it.

    The options are `optimizer`, `steps` and `step_size`.
    """
    model, options = Model(W, alpha, s), checked_options("huber", options | {"c": c})

    def settle(resistance: Floats, innate: Floats) -> Floats:
        return Model(model.W, resistance, innate).opinions(resistance, innate, FORWARD_TOLERANCE)

    width = options.pop("c") or choose_c(settle, huber_estimate, model.alpha, model.s)
    return _best(model, huber_slope(huber_estimate, width), k, options)


def sigmoid_ascent(
    W: Any, alpha: Any, s: Any, k: float, tau: float = 25.0, *, theta: float = 0.5, **options: Any
) -> Floats:
    """Algorithm 3, within an ℓ1 budget `k`, for a sigmoid of steepness `tau` centred on `theta`.

    The options are `optimizer`, `steps` and `step_size`.
    """
    options = checked_options("sigmoid", options | {"tau": tau})
    slope = sigmoid_slope(_checks.number("theta", theta), options.pop("tau"))
    return _best(Model(W, alpha, s), slope, k, options)
