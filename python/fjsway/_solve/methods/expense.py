"""Which of the paper's methods would take too long."""

from fjsway._solve.problem import Problem

_WORK_A_MINUTE = 3e10  # matrix entries visited
_PRODUCTS_A_STOOGE, _PRODUCTS_AN_ASCENT = 15, 300
_ASCENTS_A_FLIP = 20


def too_slow(method: str, problem: Problem, minutes: float = 1) -> bool:
    """By the size of the network alone, so that the answer is the same on every machine."""
    n, product = len(problem.net), problem.net._work
    stooges = min(problem.budget, n / 5)
    ascents = _PRODUCTS_AN_ASCENT * product * (_ASCENTS_A_FLIP if problem.is_flip else 1)
    work = {
        "greedy": n * (n * stooges + 4 * product),  # a column for each node, in each round
        "lazy-greedy": _PRODUCTS_A_STOOGE * product * stooges,
        **dict.fromkeys(("huber", "sigmoid", "ascent"), ascents),
    }
    return work.get(method, 0) > minutes * _WORK_A_MINUTE
