"""Flips and shifts that take stooges in a given order."""

from dataclasses import replace

import numpy as np

from fjsway._base.types import Floats, Ints, Mask
from fjsway._solve.problem import TIGHT, Outcome, Problem

_PROBES = 24  # evenly spaced prefixes, which also make the history
_ROUGH = 1e-5
_GRACE_SECONDS = 0.2  # past a time limit, for the history


def follow_ranking(
    problem: Problem, ranking: Ints, resisting: Mask, promising: bool = False
) -> Outcome:
    """Takes nodes to the upper end of their range if `resisting`, and else to the lower: all that
    a shift affords, or until the vote flips.

    If time runs out before a flip is seen, only a `promising` ranking is taken whole.
    """
    net, solver = problem.net, problem.solver()
    target = np.where(resisting, *net.resistance_range[::-1])
    ranking = ranking[~net.protected[ranking] & (target[ranking] != net.resistance[ranking])]
    if not problem.is_flip:
        ranking = affordable(ranking, net.costs, problem.budget)
    spent = np.cumsum(net.costs[ranking])
    values = {}

    def resistance(count: int) -> Floats:
        taken = net.resistance.copy()
        taken[ranking[:count]] = target[ranking[:count]]
        return taken

    def flips(count: int) -> bool:
        opinions = solver.equilibrium(resistance(count), 10 * TIGHT, problem.run)
        values[int(spent[count - 1])] = problem.value(opinions)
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
    return Outcome(resistance(enough), sorted(values.items()), ranking[:enough].tolist())


def affordable(ranking: Ints, costs: Ints, budget: float) -> Ints:
    """Passes over any node that what is left of the budget cannot pay for."""
    taken = []
    for node, cost in zip(ranking.tolist(), costs[ranking].tolist(), strict=True):
        if budget < 1:
            break
        if cost <= budget:
            taken.append(node)
            budget -= cost
    return np.array(taken, dtype=np.int64)


def effects(problem: Problem, outcome: Outcome) -> Floats:
    """Roughly how much each change adds to the vote or the objective, in no particular unit."""
    net, solver, run = problem.net, problem.solver(), problem.run
    opinions = problem.settle(solver, outcome, _ROUGH)
    if problem.objective:
        slope = problem.objective.slope((opinions + problem.before) / 2)
    else:
        width = (float(problem.innate.std()) or 1.0) / 8
        slope = net.voters * (1 + ((opinions - problem.pivot(opinions)) / width) ** 2) ** -1.5
    # The slope halfway through the changes stands for that along the whole way.
    innate = None if outcome.innate is None else (outcome.innate + problem.innate) / 2
    problem.settle(
        solver, Outcome((outcome.resistance + net.resistance) / 2, innate=innate), _ROUGH
    )
    effect = solver.gradient(slope, 1e-3, run) * (outcome.resistance - net.resistance)
    if outcome.innate is not None:
        effect += solver.innate_gradient(slope, 1e-3, run) * (outcome.innate - problem.innate)
    return effect


def by_influence(problem: Problem, outcome: Outcome) -> Outcome:
    """Orders a finished set of stooges by their effect, and traces the value along that order."""
    net, solver, stooges = problem.net, problem.solver(), problem.changed(outcome)
    if not stooges.size:
        return outcome
    effect = effects(problem, outcome)
    order = stooges[np.argsort(-effect[stooges] / net.costs[stooges], kind="stable")]

    spent, history, taken = np.cumsum(net.costs[order]), [], np.zeros(len(net), bool)
    entries = net._adjacency.nnz
    points = _PROBES if entries < 500_000 else 4 if entries < 5_000_000 else 2
    for count in _spaced(len(order), points)[:-1]:
        if problem.run.seconds_left() < -_GRACE_SECONDS:
            break
        taken[order[:count]] = True
        innate = None if outcome.innate is None else np.where(taken, outcome.innate, problem.innate)
        part = Outcome(np.where(taken, outcome.resistance, net.resistance), innate=innate)
        opinions = problem.settle(solver, part, 1e3 * TIGHT)
        history.append((int(spent[count - 1]), problem.value(opinions)))
    return replace(outcome, history=history, order=order.tolist())


def _spaced(total: int, points: int) -> list[int]:
    """At most so many counts from 1 to the total, evenly spread."""
    return np.unique(np.linspace(0, total, points + 1).round().astype(int))[1:].tolist()
