"""The default method under norm=0. The search itself is cpp/search."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fjsway._base.types import Floats
from fjsway._solve.problem import Outcome, Problem

from .ranking import by_influence


def solve(
    problem: Problem,
    effort: float | None = None,
    exhaustive: bool = True,
    starts: Sequence[Floats] = (),
) -> Outcome:
    use_all_time = effort is None and problem.run.time_limit < math.inf
    if problem.is_flip:
        problem.lower_bound(thorough=True)
    resistance, lower_bound, optimal = problem.limits.search(
        problem.seed % 2**64, effort or 1.0, use_all_time, exhaustive, list(starts), problem.run
    )
    return replace(by_influence(problem, resistance), optimal=optimal, lower_bound=lower_bound)
