"""Algorithm 3."""

from typing import Any

import numpy as np
from scipy.special import expit

from fjsway._base import checks
from fjsway._base.scale import PAPER_TAU, opinion_unit
from fjsway._base.types import Floats

from ._model import Model
from ._steps import ascend


def sigmoid_ascent(
    W: Any,
    alpha: Any,
    s: Any,
    k: float,
    tau: float | None = None,
    *,
    theta: float = 0.5,
    **options: Any,
) -> Floats:
    """Algorithm 3, within an ℓ1 budget `k`, for a sigmoid of steepness `tau` centred on `theta`.

    `tau` is 25 for opinions from 0 to 1, and otherwise 25 over their range.
    The options are `optimizer`, `steps` and `step_size`.
    """
    model, theta = Model(W, alpha, s), checks.number("theta", theta)
    tau = PAPER_TAU / opinion_unit(model.s) if tau is None else tau
    tau = checks.number("tau", tau, 0, strict=True)

    def slope(x: Floats) -> Floats:
        # σ(1 − σ) is even. If all are so far out that it would underflow, it is scaled as a whole.
        distance = tau * np.abs(x - theta)
        sigma = expit(max(distance.min() - 30, 0) - distance)
        return tau * sigma * (1 - sigma)

    return ascend(model, slope, k, **options)
