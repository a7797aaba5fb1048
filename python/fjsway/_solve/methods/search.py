"""The default method under norm=0. The search itself is cpp/search."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._solve.problem import FAINT, TIGHT, Outcome, Problem
from fjsway._solve.stooges import Changes

from .ranking import affordable, by_influence


def solve(
    problem: Problem,
    effort: float | None = None,
    exhaustive: bool = True,
    starts: Sequence[Outcome] = (),
    prove: bool = True,
) -> Outcome:
    use_all_time = effort is None and problem.run.time_limit < math.inf
    if not problem.goal.is_flip and (not problem.goal.by_votes or problem.budget == math.inf):
        best = problem.unbudgeted()
        if best and problem.spent(best) <= problem.budget:
            return replace(by_influence(problem, best), optimal=True)
    changes, opinions, lower_bound, optimal, finished = problem.bounds.search(
        seed=problem.seed % 2**64,
        effort=effort or 1.0,
        use_all_time=use_all_time,
        exhaustive=exhaustive,
        prove=prove,
        starts=list(map(problem.changes_of, starts)),
        parameters=problem.parameters,
        run=problem.run,
    )
    found = replace(problem.outcome(changes), opinions=opinions)
    at_ends = problem.goal.monotone or problem.stooge.changes_opinion
    if not at_ends and not problem.run.overdue():
        found = Outcome(_polished(problem, found.resistance))
    ranked, finished = by_influence(problem, found), finished and use_all_time
    return replace(ranked, optimal=optimal, lower_bound=lower_bound, finished=finished)


def from_known(
    problem: Problem, flips: Sequence[Changes], effort: float, *, exhaustive: bool
) -> tuple[Changes, int]:
    """A verified flip, or no stooges, and a cheap lower bound. It starts from the known `flips`,
    and does not order the stooges."""
    changes, _, lower_bound, *_ = problem.bounds.search(
        seed=problem.seed % 2**64,
        effort=effort,
        exhaustive=exhaustive,
        starts=list(map(list, flips)),
        parameters=problem.parameters,
        run=problem.run,
    )
    return changes, lower_bound


def _polished(problem: Problem, resistance: Floats) -> Floats:
    """Where the objective is not monotone, a stooge may do best inside its range.

    So a budget that no end of a range could use goes to the nodes with the steepest slopes.
    """
    from scipy.optimize import Bounds, minimize

    net, goal, solver, run = problem.net, problem.goal, problem.solver(), problem.run
    opinions, (low, high) = solver.equilibrium(resistance, TIGHT, run), net.resistance_range
    first, taken = goal.value(opinions), resistance != net.resistance
    try:
        slope = solver.gradient(goal.slope(opinions), tuning.forward_tolerance, run)
    except _core.ConvergenceError:
        return resistance
    promise = slope * (np.where(slope > 0, high, low) - resistance) * ~(taken | net.protected)
    steepest = np.argsort(-promise / net.costs, kind="stable")[
        : np.count_nonzero(promise > problem.tie)
    ]
    spare = affordable(steepest, net.costs, problem.budget - net.costs[taken].sum())
    if not (stooges := np.union1d(np.flatnonzero(taken), spare)).size:
        return resistance
    low, high = low[stooges], high[stooges]
    unit = (abs(first - goal.value(problem.before)) + promise[spare].sum()) / len(stooges) or 1
    best, highest = resistance, first + problem.tie

    def loss(values: Floats) -> tuple[float, Floats]:
        nonlocal best, highest
        if run.out_of_time():
            raise TimeoutError
        trial = resistance.copy()
        trial[stooges] = np.where(values < FAINT, low, values)
        opinions = solver.equilibrium(trial, TIGHT, run)
        if (value := goal.value(opinions)) > highest:
            best, highest = trial, value
        slope = solver.gradient(goal.slope(opinions), tuning.forward_tolerance, run)[stooges]
        return (first - value) / unit, -slope / unit

    with suppress(_core.ConvergenceError, TimeoutError):
        limits = {"maxfun": tuning.polishing_steps, "maxiter": tuning.polishing_steps}
        minimize(loss, resistance[stooges], jac=True, bounds=Bounds(low, high), options=limits)
    return best
