"""Flips and shifts by gradient ascent: the search over budgets, and rounding to stooges."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fjsway import _core
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._model.network import Network
from fjsway._solve.methods.ranking import follow_ranking
from fjsway._solve.problem import FAINT, TIGHT, Outcome, Problem

from .ascent import Ascent, Engine, Slope
from .steering import steered


def turnout_of(problem: Problem) -> Floats | None:
    """The voters' weights with a mean of 1, unless they are all equal."""
    weights = problem.electorate.counted(problem.electorate.weights)
    return None if problem.electorate.uniform else weights / weights.mean()


def among_voters(problem: Problem, slope: Slope) -> Slope:
    """A slope by the voters' opinions, as one by all opinions, in which each has its weight."""
    voters, weights = problem.electorate.voters, turnout_of(problem)

    def restricted(opinions: Floats) -> Floats:
        result = np.zeros(len(opinions))
        result[voters] = slope(opinions[voters]) * (1 if weights is None else weights)
        return result

    return slope if voters.all() and weights is None else restricted


def climb(
    problem: Problem, scouts: Sequence[Slope], finishers: Sequence[Slope], **settings: Any
) -> Outcome:
    """A flip uses all the objectives, as `cheapest_flip` says, and a shift only the first."""
    net, engine = problem.net, Engine(problem)
    ascents = [Ascent(engine, slope, **settings) for slope in (*scouts, *finishers)]
    if problem.goal.is_flip:
        outcome = cheapest_flip(
            problem, ascents[: len(scouts)], ascents[len(scouts) :], net.resistance
        )
    else:
        # Under norm=0, the change that as many average stooges would make.
        per_cost = np.mean(room(net) / net.costs)
        budget = problem.budget * (1 if problem.norm else float(per_cost) or 1)
        outcome = by_size(problem, best_iterate(problem, ascents[0], net.resistance, budget)[0])
    if problem.norm:
        return outcome
    return replace(_rounded(problem, outcome.resistance), shortcut=outcome.shortcut)


def room(net: Network) -> Floats:
    """How far each resistance can move, the longer way."""
    low, high = net.resistance_range
    return np.maximum(net.resistance - low, high - net.resistance)


def by_size(problem: Problem, resistance: Floats, history: Any = ()) -> Outcome:
    """An outcome that lists the largest changes first."""
    change = np.abs(resistance - problem.net.resistance)
    changed = np.flatnonzero(change)
    order = changed[np.argsort(-change[changed], kind="stable")]
    return Outcome(resistance, history, order.tolist())


def best_iterate(
    problem: Problem, ascent: Ascent, start: Floats, budget: float
) -> tuple[Floats, float, bool]:
    """The best resistances by the true objective, their value, and whether they surely flip."""
    goal = problem.goal
    noise = 10 * tuning.forward_tolerance * problem.value_scale
    best, best_opinions = problem.net.resistance, problem.before
    best_value = goal.level(best_opinions)
    with suppress(_core.ConvergenceError):  # it strayed into ill-conditioned resistances
        for step, (resistance, opinions) in enumerate(ascent.iterates(start, lambda: budget)):
            floor = min(best_value, goal.enough - noise)
            value = goal.level(opinions) if goal.may_pass(opinions, floor) else -math.inf
            # The steps' solves prove nothing.
            if value > goal.enough - noise and problem.surely_flips(resistance):
                proved = problem.checker.equilibrium(resistance, TIGHT, problem.run)
                return resistance, goal.value(proved), True
            if value > best_value + noise * (best is problem.net.resistance):
                best, best_opinions, best_value = resistance, opinions, value
            problem.run.report(step, 0 if goal.is_flip else ascent.steps)
            if problem.run.out_of_time():
                break
    return best, goal.value(best_opinions), False


def cheapest_flip(
    problem: Problem, scouts: Sequence[Ascent], finishers: Sequence[Ascent], start: Floats
) -> Outcome:
    """Each scout doubles the budget until the vote flips, and shrinks that flip roughly. The
    finishers then take turns to shrink the cheapest.

    Each budget starts from the answer to another. Coming down from a flip is what finds groups of
    stooges that only help together. On a large network, ever sharper finishers are steered instead.
    """
    first, history = problem.net.resistance, []
    everything = problem.size(room(problem.net)[~problem.net.protected])

    def spent(resistance: Floats) -> float:
        return problem.size(resistance - first)

    def attempt(ascent: Ascent, resistance: Floats, budget: float) -> tuple[Floats, bool]:
        resistance, median, flipped = best_iterate(problem, ascent, resistance, budget)
        if ascent is scouts[0]:
            history.append((spent(resistance), median))
        return resistance, flipped

    def shrunk(ascent: Ascent, flip: Floats, cuts: Sequence[float]) -> Floats:
        for cut in cuts:
            # Any resistance at all turns a closed group that had none, so there is no least.
            while spent(flip) > FAINT and not problem.run.out_of_time():
                resistance, flipped = attempt(ascent, flip, (1 - cut) * spent(flip))
                if not flipped or spent(resistance) >= spent(flip):
                    break
                flip = resistance
        return flip

    if problem.net._work > tuning.large_work and len(finishers) > 1:
        flip, way_up = steered(problem, finishers, start, everything)
        if flip is not None:
            return replace(by_size(problem, flip, way_up), shortcut="steered")

    flips = []
    for ascent in scouts:
        budget = max(spent(start), everything * tuning.first_budget)
        resistance, flipped = attempt(ascent, start, budget)
        while not flipped and budget < everything and not problem.run.out_of_time():
            budget = min(2 * budget, everything)
            resistance, flipped = attempt(ascent, resistance, budget)
        if flipped:
            flips.append(shrunk(ascent, resistance, tuning.rough_cuts))
    if not flips and not problem.run.out_of_time():
        # The gradient leads nowhere, but the unbudgeted optimum is a flip to come down from.
        optimum = problem.unbudgeted()
        if optimum and problem.surely_flips(optimum.resistance):
            flips = [shrunk(ascent, optimum.resistance, tuning.rough_cuts) for ascent in scouts]
    if flips:
        resistance = min(flips, key=spent)
        for ascent in finishers:
            resistance = shrunk(ascent, resistance, tuning.fine_cuts)
    return by_size(problem, resistance, sorted(history))


def _rounded(problem: Problem, resistance: Floats) -> Outcome:
    """Makes whole stooges of the largest changes for their cost."""
    net = problem.net
    change = resistance - net.resistance
    changed = np.flatnonzero(change)
    ranking = changed[np.argsort(-np.abs(change[changed]) / net.costs[changed], kind="stable")]
    return follow_ranking(problem, ranking, change > 0, promising=True)
