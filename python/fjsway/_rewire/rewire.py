"""rewire: its arguments, and its answer."""

import math
from typing import Any

import numpy as np

from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import frozen
from fjsway._model.dynamics import solver_kind
from fjsway._model.goal import Goal
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale
from fjsway._results.figures import Step
from fjsway._results.rewiring import Rewiring
from fjsway._solve import sway

from .offered import listed
from .plan import Plan
from .planner import Planner


def rewire(
    net: Network,
    budget: float | None,
    objective: Any = None,
    direction: str | None = None,
    action: str = "add",
    candidates: Any = None,
    weight: float = 1.0,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    quantile: float = 0.5,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
) -> Rewiring:
    """Add or remove up to `budget` edges to move an objective, or with None few that flip the vote.

    Parameters
    ----------
    objective
        As for `shift`. The default is ``"polarization"``, and for a flip ``"median"``.
    direction
        ``"up"``, ``"down"``, or for the median ``"auto"``, as for `flip`. The default is
        ``"down"``, and for a flip ``"auto"``.
    action
        ``"add"`` or ``"remove"``. On a directed network, the edge (u, v) makes u listen to v.
    candidates
        Pairs of labels, in any object or file that can hold a network's edges. None is every pair
        that the action allows.
    weight
        Of each new edge.
    seed, time_limit, threshold, quantile, solver, threads, progress
        As for `flip`.

    Under ``resistance="classic"`` the resistances follow the degrees, and otherwise they stay.
    Protection and costs are about stooges, and play no part.
    """
    require_network(net)
    if budget is not None and (budget := checks.budget(budget)) < math.inf:
        checks.whole("budget", budget)
    usual = ("median", "auto") if budget is None else ("polarization", "down")
    objective = usual[0] if objective is None else objective
    direction = usual[1] if direction is None else direction
    adding = checks.choice("action", action, ("add", "remove")) == "add"
    weight = checks.number("weight", weight, 0, 1e150, strict=True) if adding else 0.0
    with Run("rewire", threads, time_limit, progress) as run:
        goal = sway.checked_goal(net, run, budget, threshold, direction, quantile, objective)
        if goal.is_flip or direction == "auto":
            warn_of_scale(net, threshold)
        pairs, seed = listed(net, candidates, adding), checks.whole("seed", seed)
        kind, before = solver_kind(solver), None
        if direction == "auto":
            before = Plan.empty(goal, weight, kind).opinions
            direction = sway.against_the_winner(goal.electorate, before)
        goal = goal.toward(1 if direction == "up" else -1)
        empty = Plan.empty(goal, weight, kind, None if before is None else goal.sign * before)
        planner = Planner(empty, math.inf if budget is None else budget, pairs, seed, run)
        status = "already" if goal.met(empty.opinions) else "impossible" if _futile(goal) else None
        if not status and empty.level > -math.inf:
            planner.search()
        plan, late, history = planner.best, not status and run.out_of_time(), planner.history()
    outcomes = ("not-found", "flipped") if goal.is_flip else ("unchanged", "shifted")
    u, v, weights = plan.links(plan.keys, undoing=not adding)
    return Rewiring(
        status=status or outcomes[len(plan) > 0],
        action=action,
        objective=goal.name,
        direction=direction,
        budget=budget,
        threshold=goal.sign * goal.electorate.threshold,
        quantile=float(quantile),
        edges=tuple(
            (net.nodes[a], net.nodes[b]) for a, b in zip(u.tolist(), v.tolist(), strict=True)
        ),
        weights=tuple(weights.tolist()),
        value_before=goal.sign * empty.value,
        value=goal.sign * plan.value,
        timed_out=late,
        history=tuple(Step(float(count), goal.sign * value) for count, value in history),
        network=plan.goal.net,
        opinions=frozen(goal.sign * plan.opinions),
    )


def _futile(goal: Goal) -> bool:
    """Whether a flip is proved impossible: no edges lift a node above α·s + (1 − α)·max(s).

    That does not hold in the classic model, where edges lower α.
    """
    if not goal.is_flip or goal.net._record.classic:  # but empty districts may rule it out
        return goal.is_flip and not goal.met(np.full(len(goal.net), math.inf))
    s, alpha = goal.sign * goal.net.opinions, goal.net.resistance
    rounding = 8 * np.finfo(float).eps * np.abs(s).max()
    return not goal.met(alpha * s + (1 - alpha) * s.max() + rounding)
