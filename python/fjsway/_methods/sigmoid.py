"""Sigmoid ascent (Algorithm 3): ascent on a smooth count of the votes."""

from typing import Any

import numpy as np

from .._problem import Outcome, Problem
from .._types import Floats
from .ascent import Slope
from .continuous import climb

_FAINT = 30.0  # e⁻³⁰


def sigmoid_slope(threshold: float, tau: float) -> Slope:
    """∂/∂x of Σ σ(τ(x − θ)), which is τσ(1 − σ), or τ / (2 + 2 cosh(τ(x − θ))).

    If every opinion is so far out that this would underflow, it is scaled up as a whole.
    """

    def slope(opinions: Floats) -> Floats:
        work = opinions - threshold
        np.abs(work, out=work)
        if (excess := work.min() - _FAINT / tau) > 0:
            work -= excess
        np.minimum(work, 10 * _FAINT / tau, out=work)
        work *= tau
        np.cosh(work, out=work)
        work += 1
        return np.divide(tau / 2, work, out=work)

    return slope


def solve(problem: Problem, tau: float = 25.0, **settings: Any) -> Outcome:
    slopes = [sigmoid_slope(problem.threshold, tau)]
    return climb(problem, slopes, slopes, **settings)
