"""prove: a higher minimum for a flip that has been found. The work is in cpp/search/prove."""

from dataclasses import replace

import numpy as np

from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._model.network import Network, require_network
from fjsway._results.result import Result

from . import sway
from .methods.table import METHODS, automatic
from .problem import Problem
from .stooges import Stooge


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
        A multiple of the default work, which takes up to half a minute on 100,000 nodes.
    time_limit
        Seconds, after which what has been proved so far is returned.
    solver, threads, progress
        As for `flip`. Without a time limit, the bound is the same at any thread count.
    """
    require_network(net)
    if not isinstance(result, Result):
        raise TypeError(f"expected the Result of a flip, not {type(result).__name__}")
    effort = checks.number("effort", effort, 0, 1e9, strict=True)
    if result.budget is not None:
        raise ValueError("prove does not apply to a shift: it bounds the cost of a flip")
    require_counting(result.norm)
    with Run("prove", threads, time_limit, progress) as run:
        return strengthened(problem_of(net, result, run, solver), result, effort)


def require_counting(norm: float) -> None:
    if norm != 0:
        raise ValueError(
            f"prove does not apply to norm={norm:g}: it bounds the cost of stooges, which is norm=0"
        )


def strengthened(problem: Problem, result: Result, effort: float) -> Result:
    """`result` is an answer to the problem."""
    # If the vote may be won already, to within the solver's error, no cost above 0 can be proved.
    if result.optimal or problem.possible_votes(problem.before) >= problem.needed:
        return result
    flipped, costs = result.status == "flipped", problem.net.costs[~problem.net.protected]
    cost, known = result.cost if flipped else int(costs.sum()), int(result.lower_bound or 0)
    leader = METHODS[automatic(problem, {})[0]]
    if leader.attempt and result.method != "tree":  # a hierarchy's own bound
        known = max(known, int(min(leader.attempt(problem, effort).lower_bound or 0, cost)))
    bound = problem.limits.prove(known, cost, effort, problem.run) if known < cost else cost
    optimal = flipped and bound >= cost
    late = result.timed_out or problem.run.out_of_time()
    return replace(result, lower_bound=bound, optimal=optimal, timed_out=late and not optimal)


def problem_of(net: Network, result: Result, run: Run, solver: str = "auto") -> Problem:
    """The flip that a result answers. It is refused unless that is one of this network."""

    def require(same: bool, what: str) -> None:
        if not same:
            raise ValueError(f"the result belongs to another network: {what} differ")

    require(result.nodes == net.nodes or list(result.nodes) == list(net.nodes), "the nodes")
    require(np.array_equal(result.innate_before, net.opinions), "the opinions")
    require(np.array_equal(result.resistance_before, net.resistance), "the resistances")
    changed = (result.resistance != net.resistance) | (result.innate != net.opinions)
    taken = result.stooge != "resistance" and changed.any()
    stooge = Stooge(result.stooge, float(result.innate[changed][0]) if taken else None)
    goal = result.threshold, result.direction, result.quantile
    problem = sway.pose(net, run, None, *goal, norm=0, solver=solver, stooge=stooge)
    near = 1e-9 * problem.scale
    edges = np.allclose(problem.sign * problem.before, result.opinions_before, 0, near)
    require(edges, "the edges or their weights")
    # A result that an earlier version stored has no fingerprint, so its figures must tell.
    low, high = net.resistance_range
    require(
        result.fingerprint in (None, problem.fingerprint)
        and (result.voter_count, result.votes_needed) == (net.voters.sum(), problem.needed)
        and result.cost == net.costs[changed].sum()
        and not net.protected[changed].any()
        and bool(np.all((low <= result.resistance) & (result.resistance <= high))),
        "the edges, voters, costs, ranges or protected nodes (as in a defence's `network`)",
    )
    return problem
