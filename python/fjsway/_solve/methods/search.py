"""The default method under norm=0. The search itself is cpp/search."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._base.types import Floats
from fjsway._solve.problem import FAINT, TIGHT, Outcome, Problem

from .ranking import by_influence

_POLISHING_STEPS = 30
_LONG_PROOF = 20.0  # the effort on the bound when there is time to use; it gets a quarter at most


def solve(
    problem: Problem,
    effort: float | None = None,
    exhaustive: bool = True,
    starts: Sequence[Outcome] = (),
    prove: bool = True,
) -> Outcome:
    use_all_time = effort is None and problem.run.time_limit < math.inf
    if problem.is_flip:
        problem.lower_bound((_LONG_PROOF if use_all_time else effort or 1.0) if prove else 0)
    elif problem.objective or problem.budget == math.inf:
        best = problem.unbudgeted()
        if best and problem.spent(best) <= problem.budget:
            return replace(by_influence(problem, best), optimal=True)
    known = list(map(problem.changes_of, starts))
    changes, lower_bound, optimal = problem.limits.search(
        problem.seed % 2**64, effort or 1.0, use_all_time, exhaustive, known, problem.run
    )
    found = problem.outcome(changes)
    if changes and not problem.monotone and not problem.stooge.changes_opinion:
        found = Outcome(_polished(problem, found.resistance))
    return replace(by_influence(problem, found), optimal=optimal, lower_bound=lower_bound)


def _polished(problem: Problem, resistance: Floats) -> Floats:
    """Where the objective is not monotone, a stooge may do best inside its range."""
    from scipy.optimize import Bounds, minimize

    net, objective, solver, run = problem.net, problem.objective, problem.solver(), problem.run
    assert objective is not None
    stooges = np.flatnonzero(resistance != net.resistance)
    first = objective.value(solver.equilibrium(resistance, TIGHT, run))
    unit = abs(first - objective.value(problem.before)) / len(stooges) or 1.0
    best, highest = resistance, first + problem.tie

    def loss(values: Floats) -> tuple[float, Floats]:
        nonlocal best, highest
        if run.out_of_time():
            raise TimeoutError
        trial = resistance.copy()
        trial[stooges] = np.where(values < FAINT, low, values)
        opinions = solver.equilibrium(trial, TIGHT, run)
        if (value := objective.value(opinions)) > highest:
            best, highest = trial, value
        slope = solver.gradient(objective.slope(opinions), 1e-6, run)[stooges]
        return (first - value) / unit, -slope / unit

    low, high = (end[stooges] for end in net.resistance_range)
    with suppress(_core.ConvergenceError, TimeoutError):
        limits = {"maxfun": _POLISHING_STEPS, "maxiter": _POLISHING_STEPS}
        minimize(loss, resistance[stooges], jac=True, bounds=Bounds(low, high), options=limits)
    return best
