"""flip and shift: validation, direction and the choice of method, written once."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _checks, _core
from ._dynamics import solver_kind
from ._hierarchy import is_hierarchy, require_hierarchy
from ._inputs.errors import warn
from ._methods import METHODS, search, tree
from ._methods.options import checked_options
from ._network import Network, require_network
from ._problem import TIGHT, Outcome, Problem, tie_margin
from ._result import Result
from ._run import Run
from ._types import Floats
from ._verify import verified


class _Half(float):
    """The default threshold, told apart from a 0.5 that the caller chose."""


DEFAULT_THRESHOLD: float = _Half(0.5)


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
    budget = _checks.number("budget", budget, 0)
    warn_of_scale(net, threshold)
    with Run("shift", threads, time_limit, progress) as run:
        problem = pose(net, run, budget, threshold, direction, quantile, method, norm, seed, solver)
        return solve(problem, method, options)


def warn_of_scale(net: Network, threshold: float) -> None:
    low, high = net.opinions.min(), net.opinions.max()
    # A normal sample meant for 0 to 1 may stray a little way out.
    if isinstance(threshold, _Half) and (low < -0.25 or high > 1.25):
        warn(
            f"opinions run from {low:.3g} to {high:.3g}, but the default threshold of 0.5 suits "
            "0 to 1; set `threshold` to the point that divides the vote"
        )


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
    threshold = _checks.number("threshold", threshold)
    quantile = _checks.number("quantile", quantile, 0, 1, strict=True)
    direction = _checks.choice("direction", direction, ("up", "down", "auto"))
    seed = _checks.whole("seed", seed)
    norm = _checked_norm(net, _checks.choice("method", method, ("auto", *METHODS)), norm)
    if budget is not None and norm == 0:
        _checks.whole("a budget under norm=0", budget)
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


def _checked_norm(net: Network, method: str, norm: int | None) -> int:
    norms = METHODS["search" if method == "auto" else method].norms
    norm = norms[0] if norm is None else _checks.whole("norm", norm, 0, 1)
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
    net, automatic = problem.net, method == "auto"
    if automatic:
        wants_tree = not options.keys().isdisjoint(METHODS["tree"].options)
        exact = wants_tree or (problem.norm == 0 and is_hierarchy(net._adjacency))
        method = "tree" if exact else "search"
        automatic = exact and not wants_tree
    options = checked_options("search" if automatic else method, options)
    if method == "tree":
        _checked_norm(net, method, problem.norm)
        require_hierarchy(net._adjacency, net.nodes)
    problem.run.label += f" ({method})"

    if problem.is_flip and (
        problem.votes(problem.before) >= problem.needed
        or (method != "tree" and problem.votes(problem.limits.ceiling()) < problem.needed)
    ):
        return verified(problem, method, Outcome(net.resistance))
    if method == "search":
        return verified(problem, method, search.solve(problem, **options, starts=starts))
    if not automatic:
        return verified(problem, method, METHODS[method].solve(problem, **options))
    outcome = tree.attempt(problem, options.get("effort") or 1.0)
    if not outcome.optimal:  # too large a hierarchy
        starts = [outcome.resistance, *starts]
        method, outcome = "search", search.solve(problem, **options, starts=starts)
    return verified(problem, method, outcome)
