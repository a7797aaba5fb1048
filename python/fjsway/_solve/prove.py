"""prove: a higher minimum for a flip that has been found. The work is in cpp/search/prove."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import same_labels
from fjsway._model.fingerprint import fingerprint
from fjsway._model.network import Network, require_network
from fjsway._results.figures import stooge_mask
from fjsway._results.result import Result

from . import sway
from .methods.table import METHODS, automatic
from .problem import Problem
from .stooges import Stooge
from .verify import verified


def prove(
    net: Network,
    result: Result,
    effort: float = 1,
    time_limit: float | None = None,
    *,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
) -> Result:
    """The same flip with a higher `lower_bound`, and `optimal` where that meets its cost.

    Parameters
    ----------
    result
        Of a `flip` of `net` under ``norm=0``, by any method. For a `Defence`, pass its `network`
        and its `after`.
    effort
        A multiple of the default work, which takes about half a minute on 70,000 nodes.
    time_limit
        Seconds, after which what has been proved so far is returned.
    solver, threads, progress
        As for `flip`. Without a time limit, the bound is the same at any thread count.
    """
    require_network(net)
    if not isinstance(result, Result):
        raise TypeError(f"expected the Result of a flip, not {type(result).__name__}")
    effort = checks.effort(effort)
    if result.budget is not None:
        raise ValueError("prove does not apply to a shift: it bounds the cost of a flip")
    require_counting(result.norm)
    with Run("prove", threads, time_limit, progress) as run:
        problem = problem_of(net, result, run, solver)
        return strengthened(problem, _trusted(problem, result), effort)


def require_counting(norm: float) -> None:
    if norm != 0:
        raise ValueError(
            f"prove does not apply to norm={norm:g}: it bounds the cost of stooges, which is norm=0"
        )


def strengthened(problem: Problem, result: Result, effort: float) -> Result:
    """`result` is an answer to the problem."""
    result = replace(result, proof_effort=max(effort, result.proof_effort))
    # If the vote may be won already, to within the solver's error, no cost above 0 can be proved.
    if result.optimal or problem.possibly_met(problem.before):
        return result
    flipped, costs = result.status == "flipped", problem.net.costs[~problem.net.protected]
    cost, known = result.cost if flipped else int(costs.sum()), int(result.lower_bound or 0)
    if attempt := METHODS[automatic(problem, {})[0]].attempt:  # a hierarchy's own bound
        known = max(known, int(min(attempt(problem, effort).lower_bound or 0, cost)))
    bound = problem.bounds.prove(known, cost, effort, problem.run) if known < cost else cost
    return at_least(replace(result, timed_out=result.timed_out or problem.run.out_of_time()), bound)


def side_by_side(jobs: Sequence[tuple[Problem, Result]], effort: float, run: Run) -> list[Result]:
    """Each result with the same effort on its bound. Only a search counts as cut short."""
    proved = []
    for (problem, result), part in zip(jobs, run.shares(len(jobs)), strict=True):
        bound = strengthened(replace(problem, run=part), result, effort).lower_bound
        proved.append(at_least(result, bound))
    return proved


def at_least(result: Result, bound: float | None) -> Result:
    """With a lower bound from elsewhere, where that is higher."""
    bound = max(bound or 0, result.lower_bound or 0)
    optimal = result.optimal or (result.status == "flipped" and bound >= result.cost)
    late = result.timed_out and not optimal
    return replace(result, lower_bound=bound, optimal=optimal, timed_out=late)


def _require(same: bool, what: str) -> None:
    if not same:
        raise ValueError(f"the result belongs to another network: {what} differ")


def problem_of(net: Network, result: Result, run: Run, solver: str = "auto") -> Problem:
    """The flip that a result answers. It is refused unless that is one of this network."""
    _require(same_labels(result.nodes, net.nodes), "the nodes")
    _require(np.array_equal(result.innate_before, net.opinions), "the opinions")
    _require(np.array_equal(result.resistance_before, net.resistance), "the resistances")
    goal = result.threshold, result.direction, result.quantile
    stooge = Stooge(result.stooge, result.extreme)
    problem = sway.pose(net, run, None, *goal, norm=result.norm, solver=solver, stooge=stooge)
    if isinstance(result.fingerprint, str):
        same = result.fingerprint == fingerprint(net)
    else:
        same = _figures_agree(problem, result)
    roles = "voters, turnout, districts, costs, ranges or protected nodes"
    _require(same, f"the edges, {roles} (as in a defence's `network`)")
    return problem


def _figures_agree(problem: Problem, result: Result) -> bool:
    """All that can be checked of a result that an earlier version stored."""
    net, changed, (low, high) = problem.net, stooge_mask(result), problem.net.resistance_range
    after = problem.settle(problem.checker, sway.outcome_of(result))
    solved = problem.sign * np.array([problem.before, after])
    return (
        np.allclose(solved, [result.opinions_before, result.opinions], 0, 1e-9 * problem.scale)
        and problem.electorate.plain
        and result.voter_count == problem.electorate.total
        and result.votes_needed == problem.electorate.needed
        and result.cost == net.costs[changed].sum()
        and not net.protected[changed].any()
        and bool(np.all((low <= result.resistance) & (result.resistance <= high)))
    )


def _trusted(problem: Problem, result: Result) -> Result:
    """Without a fingerprint of the edges, a result may be of a network that only settles alike.
    So nothing that it has proved is kept, and its stooges are verified on this one."""
    if isinstance(result.fingerprint, str):
        return result
    fresh = verified(problem, result.method, sway.outcome_of(result))
    unknown = problem.stooge.changes_opinion and result.extreme is None
    if unknown and (fresh.status != result.status or not fresh.optimal):
        raise ValueError(
            "the result has no stooge and comes from an earlier version, so it does not record "
            "`extreme`, which a proof needs; run flip again and prove that result"
        )
    kept = "stooges", "history", "shortcut", "timed_out"
    return replace(fresh, **{name: getattr(result, name) for name in kept})
