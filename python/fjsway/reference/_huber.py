"""Algorithm 1, and the choice of its constant."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from fjsway._base import checks
from fjsway._base.types import Floats

from ._model import Model
from ._steps import FORWARD, ascend


def projected_huber(
    W: Any, alpha: Any, s: Any, k: float, c: float | None = None, **options: Any
) -> Floats:
    """Algorithm 1, within an ℓ1 budget `k`. Without `c`, the paper's heuristic chooses it.

    The options are `optimizer`, `steps` and `step_size`.
    """
    model = Model(W, alpha, s)
    c = _choose_c(model) if c is None else checks.number("c", c, 0, strict=True)

    def slope(x: Floats) -> Floats:
        distance = np.abs(x - huber_estimate(x, c))
        near = distance < c if distance.min() < c else distance <= distance.min() + c
        return near / near.sum()

    return ascend(model, slope, k, **options)


def huber_estimate(x: Floats, c: float, quantile: float = 0.5) -> float:
    """The root of the Huber loss's derivative."""
    median = float(np.quantile(x, quantile))
    if np.abs(x - median).min() >= c and quantile == 0.5:  # the loss is flat around the median
        return median
    tilt = c * (1 - 2 * quantile)
    return brentq(lambda y: np.clip(x - y, -c, c).mean() - tilt, x.min() - c, x.max() + c)


def _choose_c(model: Model) -> float:
    """Section 4.4: the c whose estimate is nearest the median on slightly perturbed networks."""
    rng, samples = np.random.default_rng(0), []
    for _ in range(5):
        on_alpha, on_s = rng.choice([-0.05, 0.05], (2, len(model.s)))
        shaken = Model(
            model.W, (model.alpha + on_alpha).clip(0, 1), model.s + on_s * np.ptp(model.s)
        )
        samples.append(shaken.opinions(shaken.alpha, shaken.s, FORWARD))
    spread = float(np.std(samples, axis=1).mean()) or 1.0

    def error(c: float) -> float:
        return round(sum(abs(huber_estimate(x, c) - np.median(x)) for x in samples) / spread, 6)

    # The error vanishes with c, but so does the gradient, so the candidates stop well above 0.
    return min((spread * share for share in np.sqrt(2.0 ** np.arange(-4, 3)).tolist()), key=error)
