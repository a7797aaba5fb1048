"""Sigmoid ascent (Algorithm 3): ascent on a smooth count of the votes."""

from typing import Any

import numpy as np

from fjsway._base.scale import PAPER_TAU, opinion_unit
from fjsway._base.types import Floats
from fjsway._solve.problem import Outcome, Problem

from .ascent import Slope
from .budgets import climb

_FAINT = 30.0  # e⁻³⁰
_VANISHING = 700.0  # cosh overflows a little further out


def slope_at(distance: Floats, tau: float) -> Floats:
    """τσ(1 − σ), or τ / (2 + 2 cosh(τ·distance)), written over the distances from the threshold."""
    np.minimum(distance, _VANISHING / tau, out=distance)
    distance *= tau
    np.cosh(distance, out=distance)
    distance += 1
    return np.divide(tau / 2, distance, out=distance)


def sigmoid_slope(threshold: float, tau: float) -> Slope:
    """∂/∂x of Σ σ(τ(x − θ)), scaled up as a whole if every opinion is far out."""

    def slope(opinions: Floats) -> Floats:
        distance = opinions - threshold
        np.abs(distance, out=distance)
        if (excess := distance.min() - _FAINT / tau) > 0:
            distance -= excess
        return slope_at(distance, tau)

    return slope


def solve(problem: Problem, tau: float | None = None, **settings: Any) -> Outcome:
    slopes = [
        sigmoid_slope(problem.threshold, tau or PAPER_TAU / opinion_unit(problem.net.opinions))
    ]
    return climb(problem, slopes, slopes, **settings)
