"""The search under norm=1 and norm=2: it refines other methods' answers by ascent."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._base.tuning import tuning
from fjsway._solve.problem import FAINT, Outcome, Problem

from . import drift, search
from .continuous import huber, plain, sigmoid
from .continuous.ascent import Ascent, Engine, Slope
from .continuous.budgets import best_iterate, by_size, cheapest_flip, room


def solve(problem: Problem, effort: float | None = None, **_: object) -> Outcome:
    """Refines the answer under a neighbouring norm and the better continuous one."""
    net, run, solver, effort = problem.net, problem.run, problem.checker, effort or 1.0
    share = min(1, tuning.large_work / (net._adjacency.nnz + len(net)))
    steps = max(round(Ascent.steps * effort * share), tuning.least_steps)

    def merit(outcome: Outcome) -> float:
        spent = problem.spent(outcome)
        try:
            opinions = problem.settle(solver, outcome)
        except _core.ConvergenceError:
            return -math.inf
        if problem.goal.is_flip:
            return -spent if problem.goal.met(opinions) else -math.inf
        return problem.goal.value(opinions) if spent <= problem.budget + 1e-9 else -math.inf

    neighbour = _under_another_norm(problem, effort)
    starts = [by_size(problem, neighbour.resistance)]
    answers = [Outcome(net.resistance), *starts]
    if run.out_of_time():  # the verification will tell how good it is
        best = answers[problem.spent(starts[0]) <= problem.budget + 1e-9]
    else:
        methods = (huber, sigmoid) if _one_pool(problem) else (plain,)
        starts.append(max((m.solve(problem, steps=steps) for m in methods), key=merit))
        answers += [starts[-1], *_refined(problem, starts, steps)]
        best = max(answers, key=merit)
    if not problem.goal.is_flip:
        return best
    # No change is shorter than its largest entry.
    largest = (neighbour.lower_bound or 0) if problem.norm == 2 else 0
    least, bound = _scaled_back(problem, best), max(problem.lower_bound(), largest)
    shortcut = "steered" if any(answer.shortcut for answer in answers) else None
    return replace(least, lower_bound=bound, shortcut=shortcut)


def _refined(problem: Problem, starts: list[Outcome], steps: int) -> Iterator[Outcome]:
    if problem.run.out_of_time():
        return
    engine = Engine(problem)
    ascents = [
        Ascent(engine, slope, steps=steps, step_size=size)
        for slope, size in zip(_finishing_slopes(problem), tuning.sharpening, strict=True)
    ]
    for start in (outcome.resistance for outcome in starts):
        for ascent in ascents[: 1 if problem.goal.is_flip else None]:
            if problem.run.out_of_time():
                return
            if problem.goal.is_flip:
                yield cheapest_flip(problem, [ascent], ascents, start)
            else:
                start = best_iterate(problem, ascent, start, problem.budget)[0]
                yield by_size(problem, start)


def _under_another_norm(problem: Problem, effort: float) -> Outcome:
    """ℓ1 favours whole stooges, and ℓ2 a drift of everyone."""
    if problem.norm == 2:
        everyone = math.sqrt(np.count_nonzero(~problem.net.protected) or 1)
        return drift.solve(replace(problem, norm=math.inf, budget=problem.budget / everyone))
    per_stooge = float(room(problem.net).mean()) or 1.0
    discrete = replace(problem, norm=0, budget=float(np.floor(problem.budget / per_stooge)))
    return search.solve(discrete, effort, prove=False)


def _one_pool(problem: Problem) -> bool:
    return problem.goal.by_votes and len(problem.electorate.seat_counts) == 1


def _finishing_slopes(problem: Problem) -> list[Slope]:
    if not _one_pool(problem):
        return [problem.goal.smooth_slope] * len(tuning.sharpening)
    return huber.slopes(problem, huber.default_c(problem), tuning.sharpening)


def _scaled_back(problem: Problem, flip: Outcome) -> Outcome:
    """Shrinks all changes alike, by bisection, until the deciding opinion is only just across."""
    first = problem.net.resistance
    resistance, short, enough = flip.resistance, 0.0, 1.0
    size = problem.size(resistance - first)
    while enough - short > 1e-6 and enough * size > FAINT and not problem.run.out_of_time():
        share = (short + enough) / 2
        trial = first + share * (flip.resistance - first)
        if problem.surely_flips(trial):
            resistance, enough = trial, share
        else:
            short = share
    return by_size(problem, resistance, flip.history)
