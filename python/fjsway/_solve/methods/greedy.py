"""Greedy and lazy greedy (Algorithm 2). The loop itself is cpp/greedy/greedy.cpp."""

import math
from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._base.tuning import tuning
from fjsway._model.network import Network
from fjsway._solve.problem import Outcome, Problem


def full(problem: Problem) -> Outcome:
    return lazy(problem, phi=None)


def lazy(problem: Problem, phi: float | None = 0.8, screen: bool | None = None) -> Outcome:
    extra = None
    if phi is not None and screen is not False:
        extra = 0 if screen else extra_candidates(problem.net)
    changes, values = _core.greedy(problem.task, problem.before, phi, extra, problem.run)
    order = [node for node, _ in changes]
    spent = np.cumsum(problem.net.costs[order]).tolist()
    history = [step for step in zip(spent, values, strict=True) if not math.isnan(step[1])]
    shortcut = None if extra is None else "screened"
    return replace(problem.outcome(changes), history=history, order=order, shortcut=shortcut)


def extra_candidates(net: Network) -> int | None:
    """None if the network can afford Algorithm 2. Those that nearly can get a longer shortlist."""
    share = tuning.exact_lazy_work / (len(net) * net._work)
    return None if share >= 1 else int(tuning.first_shortlist * len(net) * share**2)
