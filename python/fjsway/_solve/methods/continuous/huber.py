"""Projected Huber (Algorithm 1): ascent on a smooth stand-in for the median."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._model.votes import quantile_of
from fjsway._solve.problem import Outcome, Problem

from .ascent import Slope
from .budgets import among_voters, climb

# From the paper: how far networks are perturbed to choose c, and the multiples of c to try.
_PERTURBATION, _MULTIPLES = 0.05, (1, 0.5, 2)


def huber_slope(c: float, quantile: float = 0.5) -> Slope:
    """∂ŷ/∂x: equal shares for the opinions within c of the estimate, or of both camps."""
    from fjsway._solve.kernels import huber_estimate, shares_near

    return lambda opinions: shares_near(opinions, huber_estimate(opinions, c, quantile), c)


def default_c(problem: Problem) -> float:
    """Section 4.4: the c whose estimate is nearest the median on slightly perturbed networks."""
    from fjsway._solve.kernels import huber_estimate

    rng, innate, run = np.random.default_rng(problem.seed), problem.innate, problem.run
    samples, quantile = [], problem.electorate.quantile
    for _ in range(tuning.huber_trials):
        noise = _PERTURBATION * rng.choice([-1, 1], (2, len(innate)))
        opinions = problem.before
        if not run.out_of_time():
            resistance = np.clip(problem.net.resistance + noise[0], 0, 1)
            solver = problem.solver(innate + noise[1] * np.ptp(innate))
            opinions = solver.equilibrium(resistance, tuning.forward_tolerance, run)
        samples.append(problem.electorate.counted(opinions))
    spread = float(np.mean([sample.std() for sample in samples])) or 1.0
    medians = [quantile_of(sample, quantile) for sample in samples]

    def error(c: float) -> float:
        pairs = zip(samples, medians, strict=True)
        total = sum(abs(huber_estimate(sample, c, quantile) - median) for sample, median in pairs)
        return round(total / spread, 6)

    return min((spread * share for share in tuning.huber_candidates), key=error)


def slopes(problem: Problem, c: float, factors: Iterable[float]) -> list[Slope]:
    """Of the voters' estimate, for each multiple of c."""
    quantile = problem.electorate.quantile
    return [among_voters(problem, huber_slope(c * f, quantile)) for f in factors]


def solve(problem: Problem, c: float | None = None, **settings: Any) -> Outcome:
    # Past the range of the opinions the estimate is their mean, and a larger c only loses digits.
    width = min(c or default_c(problem), 2 * float(np.ptp(problem.innate)) or 1.0)
    scouts, finishers = ((1,), (1,)) if c else (_MULTIPLES, tuning.huber_finishers)
    return climb(
        problem, slopes(problem, width, scouts), slopes(problem, width, finishers), **settings
    )
