"""Which of the paper's methods would take too long."""

from fjsway._base.tuning import tuning
from fjsway._solve.problem import Problem


def too_slow(method: str, problem: Problem, minutes: float = 1) -> bool:
    """By the size of the network alone, so that the answer is the same on every machine."""
    n, product = len(problem.net), problem.net._work
    stooges = min(problem.budget, n / 5)
    ascents = tuning.ascent_products * product * (tuning.flip_ascents if problem.is_flip else 1)
    work = {
        "greedy": n * (n * stooges + 4 * product),  # a column for each node, in each round
        "lazy-greedy": tuning.stooge_products * product * stooges,
        **dict.fromkeys(("huber", "sigmoid", "ascent"), ascents),
    }
    return work.get(method, 0) > minutes * tuning.work_a_minute
