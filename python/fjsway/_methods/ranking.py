"""Flips and shifts that take stooges in a given order."""

import numpy as np

from .._problem import TIGHT, Outcome, Problem
from .._types import Floats, Ints

_PROBES = 24  # evenly spaced prefixes, which also make the history


def follow_ranking(problem: Problem, ranking: Ints, target: Floats) -> Outcome:
    """Gives nodes their `target` resistance: all that a shift affords, or until the vote flips."""
    net, solver = problem.net, problem.solver()
    ranking = ranking[~net.protected[ranking] & (target[ranking] != net.resistance[ranking])]
    if not problem.is_flip:
        ranking = _affordable(ranking, net.costs, problem.budget)
    spent = np.cumsum(net.costs[ranking])
    medians = {}

    def resistance(count: int) -> Floats:
        values = net.resistance.copy()
        values[ranking[:count]] = target[ranking[:count]]
        return values

    def flips(count: int) -> bool:
        opinions = solver.equilibrium(resistance(count), 10 * TIGHT, problem.run)
        medians[int(spent[count - 1])] = problem.median(opinions)
        problem.run.report(count, len(ranking))
        return problem.is_flip and problem.votes(opinions) >= problem.needed

    # A stooge can also do harm, so the first flip is bracketed from below before bisecting.
    short, enough = 0, len(ranking)
    for count in np.unique(np.linspace(0, enough, _PROBES + 1).round().astype(int))[1:].tolist():
        if problem.run.seconds_left() <= 0:
            break
        if flips(count):
            enough = count
            break
        short = count
    while problem.is_flip and enough - short > 1 and problem.run.seconds_left() > 0:
        middle = (short + enough) // 2
        short, enough = (short, middle) if flips(middle) else (middle, enough)
    return Outcome(resistance(enough), sorted(medians.items()), ranking[:enough].tolist())


def _affordable(ranking: Ints, costs: Ints, budget: float) -> Ints:
    """Passes over any node that what is left of the budget cannot pay for."""
    taken = []
    for node, cost in zip(ranking.tolist(), costs[ranking].tolist(), strict=True):
        if budget < 1:
            break
        if cost <= budget:
            taken.append(node)
            budget -= cost
    return np.array(taken, dtype=np.int64)
