"""Projected ascent on an objective that is smooth as it is, or on the search's smoothed vote."""

from typing import Any

from fjsway._solve.problem import Outcome, Problem

from .budgets import climb


def solve(problem: Problem, **settings: Any) -> Outcome:
    return climb(problem, [problem.goal.smooth_slope], [], **settings)
