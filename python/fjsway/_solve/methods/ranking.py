"""Flips and shifts that take stooges in a given order."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats, Ints, Mask
from fjsway._solve.problem import TIGHT, Outcome, Problem


def follow_ranking(
    problem: Problem, ranking: Ints, resisting: Mask, promising: bool = False
) -> Outcome:
    """Takes nodes to the upper end of their range if `resisting`, and else to the lower: all that
    a shift affords, or until the vote flips.

    If time runs out before a flip is seen, only a `promising` ranking is taken whole.
    """
    net, goal, large = problem.net, problem.goal, problem.net._work > tuning.large_work
    target = np.where(resisting, *net.resistance_range[::-1])
    ranking = ranking[(~net.protected & (target != net.resistance))[ranking]]

    def resistance(count: int) -> Floats:
        taken = net.resistance.copy()
        taken[ranking[:count]] = target[ranking[:count]]
        return taken

    if not goal.is_flip:
        ranking = affordable(ranking, net.costs, problem.budget)
        return _traced(problem, Outcome(resistance(len(ranking))), ranking)
    solver, spent = problem.solver(), np.cumsum(net.costs[ranking])
    values, opinions, leads = {}, None, [(0, goal.level(problem.before) - goal.enough)]

    def flips(count: int) -> bool:
        nonlocal opinions
        opinions = solver.equilibrium(resistance(count), 10 * TIGHT, problem.run)
        values[int(spent[count - 1])] = goal.value(opinions)
        leads.append((count, goal.level(opinions) - goal.enough))
        problem.run.report(count, len(ranking))
        return goal.met(opinions)

    # A stooge can also do harm, so the first flip is bracketed from below before bisecting.
    short, enough = 0, len(ranking)
    for count in _spaced(enough, tuning.history_points // (4 if large else 1)):
        if problem.run.out_of_time():
            enough = enough if promising else short
            break
        if flips(count):
            enough = count
            break
        short = count
    while enough - short > 1 and not problem.run.out_of_time():
        middle, ((older, before), (newer, lead)) = (short + enough) // 2, leads[-2:]
        # Among so many stooges the level rises smoothly, and a secant saves most of the solves.
        if large and lead != before and len(leads) < tuning.history_points:
            secant = newer - lead * (newer - older) / (lead - before)
            if short <= secant <= enough:
                middle = int(np.clip(round(secant), short + 1, enough - 1))
        short, enough = (short, middle) if flips(middle) else (middle, enough)
    history, order = sorted(values.items()), ranking[:enough].tolist()
    return Outcome(resistance(enough), history, order, opinions=opinions)


def affordable(ranking: Ints, costs: Ints, budget: float) -> Ints:
    """Passes over any node that what is left of the budget cannot pay for."""
    spent = np.cumsum(costs[ranking[: int(min(budget, len(ranking)))]])  # none costs less than 1
    count = int(np.searchsorted(spent, budget, "right"))
    left, later = budget - (int(spent[count - 1]) if count else 0), []
    for node in ranking[count:][costs[ranking[count:]] <= left] if left >= 1 else ():
        if costs[node] <= left:
            later.append(node)
            left -= costs[node]
    return np.append(ranking[:count], np.array(later, np.int64))


def effects(problem: Problem, outcome: Outcome) -> Floats | None:
    """Roughly how much each change adds to the vote or the objective, in no particular unit.

    None if it is too late for that, or too ill-conditioned: it is not worth losing an answer for.
    """
    with suppress(_core.ConvergenceError):
        if not problem.run.overdue():
            return _effects(problem, outcome)
    return None


def _effects(problem: Problem, outcome: Outcome) -> Floats:
    net, solver, run = problem.net, problem.solver(), problem.run
    if (opinions := outcome.opinions) is None:
        opinions = problem.settle(solver, outcome, tuning.forward_tolerance)
    middle = (opinions + problem.before) / 2
    slope = problem.goal.smooth_slope(opinions if problem.goal.by_votes else middle)
    # The slope halfway through the changes stands for that along the whole way.
    innate = None if outcome.innate is None else (outcome.innate + problem.innate) / 2
    halfway = Outcome((outcome.resistance + net.resistance) / 2, innate=innate, opinions=middle)
    problem.settle(solver, halfway, tuning.forward_tolerance)
    rough = tuning.adjoint_tolerance
    effect = solver.gradient(slope, rough, run) * (outcome.resistance - net.resistance)
    if outcome.innate is not None:
        effect += solver.innate_gradient(slope, rough, run) * (outcome.innate - problem.innate)
    return effect


def by_influence(problem: Problem, outcome: Outcome) -> Outcome:
    """Orders a finished set of stooges by their effect, and traces the value along that order."""
    stooges = problem.changed(outcome)
    if not stooges.size or (effect := effects(problem, outcome)) is None:
        return outcome
    order = np.argsort(-effect[stooges] / problem.net.costs[stooges], kind="stable")
    return _traced(problem, outcome, stooges[order])


def _traced(problem: Problem, outcome: Outcome, order: Ints) -> Outcome:
    """With the value at some points along the order. Verification gives the last."""
    net, solver = problem.net, problem.solver()
    solver.guess(problem.before)
    spent, history, taken = np.cumsum(net.costs[order]), [], np.zeros(len(net), bool)
    points = max(int(tuning.history_points * min(tuning.large_work / net._work, 1)), 2)
    for count in _spaced(len(order), points)[:-1]:
        if problem.run.overdue():
            break
        taken[order[:count]] = True
        innate = None if outcome.innate is None else np.where(taken, outcome.innate, problem.innate)
        part = Outcome(np.where(taken, outcome.resistance, net.resistance), innate=innate)
        with suppress(_core.ConvergenceError):
            opinions = problem.settle(solver, part, 1e3 * TIGHT)
            history.append((int(spent[count - 1]), problem.goal.value(opinions)))
    return replace(outcome, history=history, order=order.tolist())


def _spaced(total: int, points: int) -> list[int]:
    """At most so many counts from 1 to the total, evenly spread."""
    return np.unique(np.linspace(0, total, points + 1).round().astype(int))[1:].tolist()
