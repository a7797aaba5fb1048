"""From a method's outcome to a result, by a fresh solve."""

import math

import numpy as np

from fjsway._base.types import frozen
from fjsway._model.votes import tie_margin
from fjsway._results.figures import Step
from fjsway._results.result import Result

from .problem import TIGHT, Outcome, Problem


def verified(problem: Problem, method: str, outcome: Outcome) -> Result:
    net, sign, late = problem.net, problem.sign, problem.run.out_of_time()
    innate = problem.innate if outcome.innate is None else outcome.innate
    changed = np.flatnonzero((outcome.resistance != net.resistance) | (innate != problem.innate))
    after = problem.before
    if changed.size:
        after = problem.solver(innate).equilibrium(outcome.resistance, TIGHT, problem.run)
    cost = int(net.costs[changed].sum())
    l1 = float(np.abs(outcome.resistance - net.resistance).sum())
    spent = l1 if problem.norm == 1 else cost
    median, median_before = problem.median(after), problem.median(problem.before)
    votes = problem.votes(after)

    exact = outcome.ceiling is not None or problem.limits.exact
    ceiling = problem.limits.ceiling() if outcome.ceiling is None else outcome.ceiling
    tie = tie_margin(net.opinions) / 100
    lower_bound: float | None = None
    if not problem.is_flip:
        status = "shifted" if median > median_before + tie else "unchanged"
        if median < median_before - tie:
            status = "backward"
        optimal = outcome.optimal or median >= problem.median(ceiling) - tie
    elif problem.already:
        status, lower_bound, optimal = "already", 0, True
    elif votes < problem.needed and problem.votes(ceiling) < problem.needed:
        status, lower_bound, optimal = "impossible", math.inf, True
    else:
        status = "flipped" if votes >= problem.needed else "not-found"
        lower_bound = spent if outcome.optimal and status == "flipped" else _bound(problem, outcome)
        optimal = status == "flipped" and spent <= lower_bound

    history = [(0.0, median_before), *(step for step in outcome.history if 0 < step[0] < spent)]
    if spent > 0:
        history.append((spent, median))
    order = changed.tolist() if outcome.order is None else outcome.order
    return Result(
        status=status,
        method=method,
        direction=problem.direction,
        threshold=sign * problem.threshold,
        quantile=problem.quantile if sign > 0 else round(1 - problem.quantile, 15),
        norm=problem.norm,
        budget=None if problem.is_flip else problem.budget,
        stooges=tuple(net.nodes[node] for node in order),
        l0=changed.size,
        l1=l1,
        cost=cost,
        median=sign * median,
        median_before=sign * median_before,
        votes=votes,
        votes_before=problem.votes(problem.before),
        votes_needed=problem.needed,
        voter_count=int(net.voters.sum()),
        lower_bound=lower_bound,
        optimal=optimal,
        reachable_votes=problem.votes(ceiling) if exact else None,
        ceiling=sign * problem.median(ceiling) if exact else None,
        timed_out=late and not optimal,
        history=tuple(Step(float(budget), sign * value) for budget, value in history),
        nodes=net.nodes,
        resistance=frozen(outcome.resistance.copy()),
        resistance_before=net.resistance,
        innate=frozen(sign * innate),
        innate_before=net.opinions,
        opinions=frozen(sign * after),
        opinions_before=frozen(sign * problem.before),
    )


def _bound(problem: Problem, outcome: Outcome) -> float:
    if outcome.lower_bound is not None:
        return outcome.lower_bound
    if outcome.innate is not None:  # the general bound holds for changes of resistance only
        return int(problem.net.costs.min())
    bound = problem.lower_bound(thorough=False)
    return bound if problem.norm == 1 else int(bound)
