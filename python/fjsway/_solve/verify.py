"""From a method's outcome to a result, by a fresh solve."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from fjsway._base.types import Floats, frozen
from fjsway._model.fingerprint import fingerprint
from fjsway._results.figures import Step
from fjsway._results.result import Result

from .problem import Outcome, Problem


def verified(problem: Problem, method: str, outcome: Outcome) -> Result:
    net, sign, goal, electorate = problem.net, problem.sign, problem.goal, problem.electorate
    late = problem.run.out_of_time() and not outcome.finished
    changed = problem.changed(outcome)
    after = problem.settle(problem.solver(), outcome) if changed.size else problem.before
    spent = problem.spent(outcome)
    value, value_before = goal.value(after), goal.value(problem.before)

    ceiling, exact = outcome.ceiling, outcome.ceiling is not None
    if goal.monotone and not exact:
        ceiling, exact = problem.bounds.ceiling(), problem.bounds.exact
    furthest = math.inf if ceiling is None else goal.value(ceiling)
    reach = ceiling + problem.task.error if exact and ceiling is not None else None
    lower_bound: float | None = None
    if not goal.is_flip:
        status = "shifted" if value > value_before + problem.tie else "unchanged"
        if value < value_before - problem.tie:
            status = "backward"
        optimal = outcome.optimal or value >= furthest - problem.tie
    elif problem.already:
        status, lower_bound, optimal = "already", 0, True
    elif not (goal.met(after) or ceiling is None or problem.possibly_met(ceiling)):
        status, lower_bound, optimal = "impossible", math.inf, True
    else:
        status = "flipped" if goal.met(after) else "not-found"
        lower_bound = _bound(problem, outcome)
        # Under another norm than 0, a method's own proof may leave the gap that it states.
        met = spent <= lower_bound or (problem.norm > 0 and outcome.optimal)
        optimal = status == "flipped" and met

    history = [(0.0, value_before), *(step for step in outcome.history if 0 < step[0] < spent)]
    if spent > 0:
        history.append((spent, value))
    order = changed.tolist() if outcome.order is None else outcome.order
    return Result(
        status=status,
        method=method,
        shortcut=outcome.shortcut,
        fingerprint=fingerprint(net),
        direction=problem.direction,
        threshold=sign * electorate.threshold,
        quantile=electorate.quantile if sign > 0 else round(1 - electorate.quantile, 15),
        norm=problem.norm,
        budget=None if goal.is_flip else problem.budget,
        stooges=tuple(order if net.nodes == range(len(net)) else map(net.nodes.__getitem__, order)),
        l0=changed.size,
        l1=float(np.abs(outcome.resistance - net.resistance).sum()),
        cost=int(net.costs[changed].sum()),
        priced=bool(np.any(net.costs[~net.protected] != 1)),
        unscored_nodes=int(net.unscored.sum()),
        unscored_stooges=int(net.unscored[changed].sum()),
        median=sign * electorate.median(after),
        median_before=sign * electorate.median(problem.before),
        stooge=problem.stooge.kind,
        extreme=problem.extreme,
        objective=goal.name,
        value=sign * value,
        value_before=sign * value_before,
        votes=electorate.votes(after),
        votes_before=electorate.votes(problem.before),
        votes_needed=electorate.needed,
        voter_count=int(np.count_nonzero(net.voters)),
        total_turnout=None if net._record.turnout is None else electorate.total,
        lower_bound=lower_bound,
        optimal=optimal,
        reachable_votes=None if reach is None else electorate.votes(reach),
        ceiling=sign * furthest if exact else None,
        timed_out=late and not optimal,
        history=tuple(Step(float(budget), sign * level) for budget, level in history),
        nodes=net.nodes,
        resistance=frozen(outcome.resistance.copy()),
        resistance_before=net.resistance,
        innate=net.opinions if outcome.innate is None else frozen(sign * outcome.innate),
        innate_before=net.opinions,
        opinions=frozen(sign * after),
        opinions_before=frozen(sign * problem.before),
        **_seats(problem, after, reach, order),
    )


def _seats(
    problem: Problem, after: Floats, reach: Floats | None, stooges: Sequence[int]
) -> dict[str, Any]:
    """The fields that a result has only if there are districts."""
    record, electorate, before = problem.net._record, problem.electorate, problem.before
    if record.districts is None or record.seats is None:
        return {}
    rows: list[dict[str, Any]] = [{"district": k, "seats": n} for k, n in record.seats.items()]
    for suffix, opinions in (("_before", before), ("", after)):
        margins = (2 * electorate.shares(opinions) - 1).tolist()
        for row, margin, won in zip(rows, margins, electorate.won(opinions).tolist(), strict=True):
            row |= {f"margin{suffix}": None if math.isnan(margin) else margin, f"won{suffix}": won}
    inside = defaultdict(list)
    for node in stooges:
        inside[record.districts[node]].append(record.nodes[node])
    return {
        "seats": electorate.seats(after),
        "seats_before": electorate.seats(before),
        "seats_needed": electorate.seats_needed,
        "total_seats": sum(record.seats.values()),
        "reachable_seats": None if reach is None else electorate.seats(reach),
        "districts": tuple(row | {"stooges": tuple(inside[k])} for k, row in enumerate(rows)),
    }


def _bound(problem: Problem, outcome: Outcome) -> float:
    if problem.possibly_met(problem.before):  # it may need no stooge at all
        return 0
    if outcome.lower_bound is not None:
        return outcome.lower_bound
    bound = problem.lower_bound()
    return bound if problem.norm else int(bound)
