"""Flips and shifts that take stooges in a given order."""

import numpy as np

from fjsway._base.types import Floats, Ints
from fjsway._solve.problem import TIGHT, Outcome, Problem

_PROBES = 24  # evenly spaced prefixes, which also make the history
_ROUGH = 1e-5
_GRACE_SECONDS = 0.2  # past a time limit, for the history


def follow_ranking(
    problem: Problem, ranking: Ints, target: Floats, promising: bool = False
) -> Outcome:
    """Gives nodes their `target` resistance: all that a shift affords, or until the vote flips.

    If time runs out before a flip is seen, only a `promising` ranking is taken whole.
    """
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
    for count in _spaced(enough, _PROBES):
        if problem.run.out_of_time():
            enough = short if problem.is_flip and not promising else enough
            break
        if flips(count):
            enough = count
            break
        short = count
    while problem.is_flip and enough - short > 1 and not problem.run.out_of_time():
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


def effects(problem: Problem, resistance: Floats) -> Floats:
    """Roughly how much each change adds to the vote, in no particular unit."""
    net, solver = problem.net, problem.solver()
    opinions = solver.equilibrium(resistance, _ROUGH, problem.run)
    width = (float(problem.innate.std()) or 1.0) / 8
    slope = net.voters * (1 + ((opinions - problem.pivot(opinions)) / width) ** 2) ** -1.5
    # The slope halfway through the changes stands for that along the whole way.
    solver.equilibrium((resistance + net.resistance) / 2, _ROUGH, problem.run)
    return solver.gradient(slope, 1e-3, problem.run) * (resistance - net.resistance)


def by_influence(problem: Problem, resistance: Floats) -> Outcome:
    """Orders a finished set of stooges by their effect, and traces the median along that order."""
    net, solver = problem.net, problem.solver()
    stooges = np.flatnonzero(resistance != net.resistance)
    if not stooges.size:
        return Outcome(resistance)
    effect = effects(problem, resistance)
    order = stooges[np.argsort(-effect[stooges] / net.costs[stooges], kind="stable")]

    spent, history, partial = np.cumsum(net.costs[order]), [], net.resistance.copy()
    points = _PROBES if net._adjacency.nnz < 500_000 else 4
    for count in _spaced(len(order), points)[:-1]:
        if problem.run.seconds_left() < -_GRACE_SECONDS:
            break
        partial[order[:count]] = resistance[order[:count]]
        opinions = solver.equilibrium(partial, 1e3 * TIGHT, problem.run)
        history.append((int(spent[count - 1]), problem.median(opinions)))
    return Outcome(resistance, history, order.tolist())


def _spaced(total: int, points: int) -> list[int]:
    """At most so many counts from 1 to the total, evenly spread."""
    return np.unique(np.linspace(0, total, points + 1).round().astype(int))[1:].tolist()
