"""Sigmoid ascent (Algorithm 3): ascent on a smooth count of the votes."""

from typing import Any

from fjsway._base.scale import PAPER_TAU, opinion_unit
from fjsway._solve.problem import Outcome, Problem

from .ascent import Slope
from .budgets import among_voters, climb


def sigmoid_slope(threshold: float, tau: float) -> Slope:
    """∂/∂x of Σ σ(τ(x − θ)), scaled up as a whole if every opinion is far out."""
    from fjsway._solve.kernels import sigmoid_slopes

    return lambda opinions: sigmoid_slopes(opinions, float(threshold), float(tau))


def solve(problem: Problem, tau: float | None = None, **settings: Any) -> Outcome:
    tau = tau or PAPER_TAU / opinion_unit(problem.net.opinions)
    slopes = [among_voters(problem, sigmoid_slope(problem.electorate.threshold, tau))]
    return climb(problem, slopes, slopes, **settings)
