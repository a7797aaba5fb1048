"""Sigmoid ascent (Algorithm 3): ascent on a smooth count of the votes."""

from typing import Any

import numpy as np

from .._problem import Outcome, Problem
from .._types import Floats
from .ascent import Slope
from .continuous import climb

_FAINT = 30.0  # e⁻³⁰


def sigmoid_slope(threshold: float, tau: float) -> Slope:
    """∂/∂x of Σ σ(τ(x − θ)), which is τσ(1 − σ).

    If every opinion is so far out that this would underflow, it is scaled up as a whole.
    """

    def slope(opinions: Floats) -> Floats:
        distance = np.abs(opinions - threshold)
        distance -= max(0.0, distance.min() - _FAINT / tau)
        decay = np.exp(-tau * np.minimum(distance, 10 * _FAINT / tau))
        return tau * decay / (1 + decay) ** 2

    return slope


def solve(problem: Problem, tau: float = 25.0, **settings: Any) -> Outcome:
    return climb(problem, [sigmoid_slope(problem.threshold, tau)], **settings)
