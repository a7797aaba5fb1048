"""Projected Huber (Algorithm 1): ascent on a smooth stand-in for the median."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._model.votes import quantile_of
from fjsway._solve.problem import Outcome, Problem

from .ascent import Slope
from .budgets import climb

Estimate: TypeAlias = Callable[[Floats, float, float], float]  # of (opinions, c, quantile)


def huber_slope(estimate: Estimate, c: float, quantile: float = 0.5) -> Slope:
    """∂ŷ/∂x: equal shares for the opinions within c of the estimate, or of both camps."""
    from fjsway._solve.kernels import shares_near

    return lambda opinions: shares_near(opinions, estimate(opinions, c, quantile), c)


def choose_c(
    settle: Callable[[Floats, Floats], Floats],
    estimate: Estimate,
    resistance: Floats,
    innate: Floats,
    quantile: float = 0.5,
    seed: int = 0,
) -> float:
    """Section 4.4: the c whose estimate is nearest the median on slightly perturbed networks."""
    rng = np.random.default_rng(seed)
    samples = []
    for _ in range(tuning.huber_trials):
        noise = tuning.huber_perturbation * rng.choice([-1, 1], (2, len(innate)))
        shaken = np.clip(resistance + noise[0], 0, 1), innate + noise[1] * np.ptp(innate)
        samples.append(settle(*shaken))
    spread = float(np.mean([sample.std() for sample in samples])) or 1.0
    medians = [quantile_of(sample, quantile) for sample in samples]

    def error(c: float) -> float:
        pairs = zip(samples, medians, strict=True)
        total = sum(abs(estimate(sample, c, quantile) - median) for sample, median in pairs)
        return round(total / spread, 6)

    return min((spread * share for share in tuning.huber_candidates), key=error)


def default_c(problem: Problem) -> float:
    from fjsway._solve.kernels import huber_estimate

    def settle(resistance: Floats, innate: Floats) -> Floats:
        if problem.run.out_of_time():
            return problem.counted(problem.before)
        solver, tolerance = problem.solver(innate), tuning.forward_tolerance
        return problem.counted(solver.equilibrium(resistance, tolerance, problem.run))

    resistance = problem.net.resistance
    return choose_c(
        settle, huber_estimate, resistance, problem.innate, problem.quantile, problem.seed
    )


def solve(problem: Problem, c: float | None = None, **settings: Any) -> Outcome:
    from fjsway._solve.kernels import huber_estimate

    # Past the range of the opinions the estimate is their mean, and a larger c only loses digits.
    width = min(c or default_c(problem), 2 * float(np.ptp(problem.innate)) or 1.0)
    scouts, finishers = (
        [huber_slope(huber_estimate, width * factor, problem.quantile) for factor in factors]
        for factors in (((1,), (1,)) if c else (tuning.huber_scouts, tuning.huber_finishers))
    )
    return climb(problem, scouts, finishers, **settings)
