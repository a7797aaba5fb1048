"""flip and shift: validation, direction and the choice of method, written once."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fjsway import _core
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import Floats
from fjsway._model.dynamics import solver_kind
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, tie_margin, warn_of_scale
from fjsway._results.result import Result

from .methods.options import checked_options
from .methods.table import DEFAULT, METHODS, automatic
from .problem import TIGHT, Outcome, Problem
from .verify import verified


def flip(
    net: Network,
    threshold: float = DEFAULT_THRESHOLD,
    method: str = "auto",
    norm: int | None = None,
    direction: str = "auto",
    quantile: float = 0.5,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Result:
    """Find a cheap change of resistances that carries a majority past `threshold`.

    Parameters
    ----------
    method
        ``"auto"`` is the exact ``"tree"`` on a hierarchy and ``"search"`` otherwise. The paper's
        methods are ``"greedy"``, ``"lazy-greedy"``, ``"huber"`` and ``"sigmoid"``, and its
        baselines ``"random"``, ``"degree"`` and ``"betweenness"``.
    norm
        0 counts stooges, at their costs; 1 adds up the changes. None is the method's own.
    direction
        ``"up"``, ``"down"``, or ``"auto"``: down if the median is above the threshold.
    quantile
        A flip needs more than 1 − quantile of the voters going up, or quantile going down.
    seed
        The same seed gives the same result, at any thread count.
    time_limit
        Seconds, after which the best answer so far is verified and returned. The search uses
        all of them, unless it proves its answer optimal or is given an `effort`.
    solver
        ``"auto"``, ``"lu"`` or ``"iterative"``.
    threads
        Default: the variable FJSWAY_THREADS, or else every core that the process may use.
    progress
        Show progress on standard error. Default: if that is a terminal.
    **options
        The method's own: `effort` and `exhaustive` (search); `phi` and `screen` (lazy greedy);
        `c`, `tau`, `optimizer`, `steps` and `step_size` (Huber and sigmoid); `stooge`,
        `extreme` and `memory_limit` (tree).
    """
    require_network(net)
    warn_of_scale(net, threshold)
    with Run("flip", threads, time_limit, progress) as run:
        problem = pose(net, run, None, threshold, direction, quantile, method, norm, seed, solver)
        return solve(problem, method, options)


def shift(
    net: Network,
    budget: float,
    method: str = "auto",
    norm: int | None = None,
    direction: str = "up",
    quantile: float = 0.5,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Result:
    """Move the median, or another quantile, as far as `budget` allows.

    The budget is a total cost under ``norm=0``, where a stooge costs 1 unless the network says
    otherwise, and a total change of resistance under ``norm=1``. Votes are counted at
    `threshold`. The other parameters are those of `flip`.
    """
    require_network(net)
    budget = checks.number("budget", budget, 0)
    warn_of_scale(net, threshold)
    with Run("shift", threads, time_limit, progress) as run:
        problem = pose(net, run, budget, threshold, direction, quantile, method, norm, seed, solver)
        return solve(problem, method, options)


def pose(
    net: Network,
    run: Run,
    budget: float | None,
    threshold: float = 0.5,
    direction: str = "up",
    quantile: float = 0.5,
    method: str = "auto",
    norm: int | None = None,
    seed: int = 0,
    solver: str = "auto",
) -> Problem:
    """Check the arguments, and turn the problem upward. Without a budget it is a flip."""
    threshold = checks.number("threshold", threshold)
    quantile = checks.number("quantile", quantile, 0, 1, strict=True)
    direction = checks.choice("direction", direction, ("up", "down", "auto"))
    seed = checks.whole("seed", seed)
    norm = _checked_norm(net, checks.choice("method", method, ("auto", *METHODS)), norm)
    if budget is not None and norm == 0:
        checks.whole("a budget under norm=0", budget)
    kind = solver_kind(solver)

    before = _core.Solver(net._graph, net.opinions, kind).equilibrium(net.resistance, TIGHT, run)
    if direction == "auto":
        above = np.quantile(before[net.voters], quantile) > threshold + tie_margin(net.opinions)
        direction = "down" if above else "up"
    sign = 1 if direction == "up" else -1
    return Problem(
        net=net,
        sign=sign,
        threshold=sign * threshold,
        quantile=quantile if sign > 0 else 1 - quantile,
        is_flip=budget is None,
        budget=math.inf if budget is None else budget,
        norm=norm,
        seed=seed,
        solver_kind=kind,
        run=run,
        before=sign * before,
    )


def open_sides(problem: Problem, direction: str) -> list[Problem]:
    """The flip, and if no direction was asked for and neither side has won, the opposite one."""
    opposite = replace(
        problem,
        sign=-problem.sign,
        threshold=-problem.threshold,
        quantile=1 - problem.quantile,
        before=-problem.before,
    )
    undecided = direction == "auto" and not (problem.already or opposite.already)
    return [problem, opposite] if undecided else [problem]


def _checked_norm(net: Network, method: str, norm: int | None) -> int:
    norms = list(METHODS[DEFAULT if method == "auto" else method].by_norm)
    norm = norms[0] if norm is None else checks.whole("norm", norm, 0, 1)
    if norm not in norms:
        raise ValueError(f"method {method!r} chooses whole stooges, and cannot honour norm={norm}")
    if norm == 1 and np.any(net.costs != 1):
        raise ValueError(
            "costs are prices of whole stooges, which norm=1 cannot honour; use norm=0"
        )
    return norm


def solve(
    problem: Problem, method: str, options: dict[str, Any], starts: Sequence[Floats] = ()
) -> Result:
    """Run a method, unless the answer is plain without it, and verify what it finds.

    `starts` are flips already known, which the search will not fall behind.
    """
    net = problem.net
    first, last = automatic(problem, options) if method == "auto" else (method, method)
    leader, finisher = METHODS[first], METHODS[last]
    options = checked_options(last, options)
    _checked_norm(net, last, problem.norm)
    finisher.require(net)
    problem.run.label += f" ({first})"

    # A method with a ceiling of its own has to say what that is.
    if problem.is_flip and not leader.own_ceiling and (problem.already or problem.impossible):
        return verified(problem, first, Outcome(net.resistance))
    if leader.attempt and first != last:
        outcome = leader.attempt(problem, options.get("effort") or 1.0)
        if outcome.optimal:
            return verified(problem, first, outcome)
        starts = [outcome.resistance, *starts]
    if finisher.takes_starts:
        options["starts"] = starts
    return verified(problem, last, finisher.by_norm[problem.norm](problem, **options))
