"""Projected Huber (Algorithm 1): ascent on a smooth stand-in for the median."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._solve.problem import Outcome, Problem

from .ascent import Slope
from .budgets import among_voters, climb, turnout_of

# From the paper: how far networks are perturbed to choose c, and the multiples of c to try.
_PERTURBATION, _MULTIPLES = 0.05, (1, 0.5, 2)


def huber_slope(c: float, quantile: float = 0.5, weights: Floats | None = None) -> Slope:
    """∂ŷ/∂x, but for the weights: equal shares within c of the estimate, or of both camps."""
    from fjsway._solve.kernels import shares_near

    return lambda opinions: shares_near(opinions, estimate(opinions, c, quantile, weights), c)


def estimate(x: Floats, c: float, quantile: float, weights: Floats | None) -> float:
    """ŷ, at which the clipped distances balance. Any weights have a mean of 1."""
    if weights is None:
        from fjsway._solve.kernels import huber_estimate

        return huber_estimate(x, c, quantile)
    from scipy.optimize import brentq

    def pull(y: float) -> float:
        return float(np.mean(weights * np.clip((x - y) / c, -1, 1))) + 2 * quantile - 1

    reach = 2 * c + 1e-15 * np.abs(x).max()
    return float(brentq(pull, x.min() - reach, x.max() + reach, xtol=1e-6 * c))


def default_c(problem: Problem) -> float:
    """Section 4.4: the c whose estimate is nearest the median on slightly perturbed networks."""
    rng, innate, run = np.random.default_rng(problem.seed), problem.innate, problem.run
    samples, medians = [], []
    quantile, weights = problem.electorate.pool_quantile, turnout_of(problem)
    for _ in range(tuning.huber_trials):
        noise = _PERTURBATION * rng.choice([-1, 1], (2, len(innate)))
        opinions = problem.before
        if not run.out_of_time():
            resistance = np.clip(problem.net.resistance + noise[0], 0, 1)
            solver = problem.solver(innate + noise[1] * np.ptp(innate))
            opinions = solver.equilibrium(resistance, tuning.forward_tolerance, run)
        samples.append(problem.electorate.counted(opinions))
        medians.append(problem.electorate.median(opinions))
    spread = float(np.mean([sample.std() for sample in samples])) or 1.0

    def error(c: float) -> float:
        pairs = zip(samples, medians, strict=True)
        total = sum(abs(estimate(x, c, quantile, weights) - median) for x, median in pairs)
        return round(total / spread, 6)

    return min((spread * share for share in tuning.huber_candidates), key=error)


def slopes(problem: Problem, c: float, factors: Iterable[float]) -> list[Slope]:
    """Of the voters' estimate, for each multiple of c."""
    quantile, weights = problem.electorate.pool_quantile, turnout_of(problem)
    return [among_voters(problem, huber_slope(c * f, quantile, weights)) for f in factors]


def solve(problem: Problem, c: float | None = None, **settings: Any) -> Outcome:
    # Past the range of the opinions the estimate is their mean, and a larger c only loses digits.
    width = min(c or default_c(problem), 2 * float(np.ptp(problem.innate)) or 1.0)
    scouts, finishers = ((1,), (1,)) if c else (_MULTIPLES, tuning.huber_finishers)
    return climb(
        problem, slopes(problem, width, scouts), slopes(problem, width, finishers), **settings
    )
