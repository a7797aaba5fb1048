"""Greedy and lazy greedy (Algorithm 2). The loop itself is cpp/greedy/greedy.cpp."""

import numpy as np

from .. import _core
from .._problem import Outcome, Problem


def full(problem: Problem) -> Outcome:
    return lazy(problem, phi=None)


def lazy(problem: Problem, phi: float | None = 0.8) -> Outcome:
    changes, medians = _core.greedy(problem.task, phi, problem.run)
    order = [node for node, _ in changes]
    spent = np.cumsum(problem.net.costs[order]).tolist()
    return Outcome(problem.with_changes(changes), list(zip(spent, medians, strict=True)), order)
