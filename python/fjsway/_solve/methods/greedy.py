"""Greedy and lazy greedy (Algorithm 2). The loop itself is cpp/greedy/greedy.cpp."""

from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._solve.problem import Outcome, Problem

_SCREENED_ABOVE = 20_000  # nodes; past that, the first round's solve for each takes minutes


def full(problem: Problem) -> Outcome:
    return lazy(problem, phi=None)


def lazy(problem: Problem, phi: float | None = 0.8, screen: bool | None = None) -> Outcome:
    if screen is None:
        screen = len(problem.net) > _SCREENED_ABOVE
    changes, values = _core.greedy(problem.task, phi, screen, problem.run)
    order = [node for node, _ in changes]
    spent = np.cumsum(problem.net.costs[order]).tolist()
    history = list(zip(spent, values, strict=True))
    return replace(problem.outcome(changes), history=history, order=order)
