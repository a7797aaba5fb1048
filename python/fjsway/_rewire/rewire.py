"""rewire: its arguments, and the fresh solve that checks its answer."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._arguments.arrays import direction_sign, objective_name
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Ints, frozen
from fjsway._model.dynamics import solver_kind
from fjsway._model.goal import OBJECTIVES, goal_of
from fjsway._model.network import Network, require_network
from fjsway._model.votes import Electorate
from fjsway._model.weights import entries
from fjsway._results.figures import Step
from fjsway._results.rewiring import Rewiring
from fjsway._solve.problem import TIGHT
from fjsway.fast._system import System

from .offered import listed
from .planner import Planner, RoughSystem


def rewire(
    net: Network,
    budget: float,
    objective: str = "polarization",
    direction: str = "down",
    action: str = "add",
    candidates: Any = None,
    weight: float = 1.0,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
) -> Rewiring:
    """Add or remove up to `budget` edges, to move an objective. It stops when no edge helps.

    Parameters
    ----------
    objective, direction
        ``"median"`` or the name of one of the `measures`, and ``"up"`` or ``"down"``.
    action
        ``"add"`` or ``"remove"``. On a directed network, the edge (u, v) makes u listen to v.
    candidates
        Pairs of labels, in any object or file that can hold a network's edges. None is every pair
        that the action allows.
    weight
        Of each new edge.
    seed, time_limit, solver, threads, progress
        As for `flip`.

    Under ``resistance="classic"`` the resistances follow the degrees, and otherwise they stay.
    Protection and costs are about stooges, and play no part.
    """
    require_network(net)
    if (budget := checks.budget(budget)) < np.inf:
        checks.whole("budget", budget)
    name, sign = objective_name(objective, OBJECTIVES), direction_sign(direction)
    adding = checks.choice("action", action, ("add", "remove")) == "add"
    weight = checks.number("weight", weight, 0, 1e150, strict=True) if adding else 0.0
    with Run("rewire", threads, time_limit, progress) as run:
        pairs, seed = listed(net, candidates, adding), checks.whole("seed", seed)
        kind = System if len(net) <= tuning.all_columns_nodes else RoughSystem
        system = kind.from_network(net, solver=solver, threads=threads)
        before, planner = system.opinions, Planner(system, name, sign, weight, pairs, seed, run)
        try:
            planner.choose(budget)
            planner.swap()
            planner.choose(budget)  # a swap can free some budget, or make another edge help
        except _core.ConvergenceError:  # a solve gives up when time is up, and the choice stands
            if not run.out_of_time():
                raise
        late = run.out_of_time()
        u, v = np.divmod(np.array(planner.chosen, np.int64), len(net))
        after, opinions = _rewired(net, u, v, weight, run), before
        if len(u):
            fresh = _core.Solver(after._graph, after.opinions, solver_kind(solver))
            fresh.guess(system.opinions)
            opinions = fresh.equilibrium(after.resistance, TIGHT, run)
        value_before = goal_of(name, Electorate(net), before).value(before)
        value = goal_of(name, Electorate(after), opinions).value(opinions)
        if sign * (value - value_before) > planner.tie:
            history = planner.history(value_before, value)
        else:  # the gains were rounding
            u, v, after, opinions, value = u[:0], v[:0], net, before, value_before
            history = [(0, value)]
    weights = np.full(len(u), weight) if adding else entries(net._adjacency, u, v)
    return Rewiring(
        action=action,
        objective=name,
        direction=direction,
        budget=budget,
        edges=tuple(
            (net.nodes[a], net.nodes[b]) for a, b in zip(u.tolist(), v.tolist(), strict=True)
        ),
        weights=tuple(map(float, weights)),
        value_before=value_before,
        value=value,
        timed_out=late,
        history=tuple(Step(float(count), level) for count, level in history),
        network=after,
        opinions=frozen(opinions),
    )


def _rewired(net: Network, u: Ints, v: Ints, weight: float, run: Run) -> Network:
    if not len(u):
        return net
    if not net.directed:
        u, v = np.concatenate([u, v[u != v]]), np.concatenate([v, u[u != v]])
    change = weight - entries(net._adjacency, u, v)
    adjacency = net._adjacency + sp.csr_array((change, (u, v)), shape=net._adjacency.shape)
    return net._holding(net._record.with_edges(adjacency, net.directed, run, net._record.classic))
