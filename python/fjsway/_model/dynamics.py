"""Where opinions settle, and how they get there."""

from typing import Any

import numpy as np

from fjsway import _core
from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._read.node_values import check_values

from .matrices import raw_arrays
from .network import Network, require_network

_MAX_TRAJECTORY_VALUES = 10**9  # 8 GB


def solver_kind(name: str) -> _core.SolverKind:
    kinds = _core.SolverKind.__members__
    return kinds[checks.choice("solver", name, kinds)]


def equilibrium(
    net: Network,
    *,
    opinions: Any = None,
    solver: str = "auto",
    tolerance: float = 1e-10,
    threads: int | None = None,
    progress: bool | None = None,
) -> Floats:
    """The opinions at which x = α·s + (1 − α)·Wx, in the order of ``net.nodes``.

    No opinion is further from the truth than `tolerance` times the largest innate opinion. That
    is a bound, not an estimate: a solve that cannot prove it raises `ConvergenceError`.

    `opinions` takes the place of the network's innate ones. With shape (n, k), or as a DataFrame by
    label, it holds k topics, and the result has a column for each.

    `solver` is ``"iterative"``, ``"lu"`` or ``"auto"``, which iterates and turns to a
    preconditioner or to LU where that crawls.
    """
    require_network(net)
    tolerance = checks.number("tolerance", tolerance, 1e-14, 1)
    innate = net.opinions
    if opinions is not None:
        innate = NodeValues(net.nodes).columns("opinion", opinions)
    with Run("equilibrium", threads, progress=progress) as run:
        # One block of topics takes one thread, which is too slow once they outgrow the cache.
        together = innate.ndim == 2 and (len(net) <= tuning.compiled_nodes or innate.shape[1] > 8)
        if together and solver == "auto" and (arrays := raw_arrays(net._adjacency)):
            people = net.resistance, innate, innate
            x = _core.equilibria(arrays, net.self_weight, *people, tolerance, run)
            if x is not None:
                return x
        return by_compiled_graph(net, innate, innate, solver, tolerance, run)


def by_compiled_graph(
    net: Network, innate: Floats, start: Floats, solver: str, tolerance: float, run: Run
) -> Floats:
    """One column at a time. They share any factors."""
    if innate.ndim == 1:
        compiled = _core.Solver(net._graph, innate, solver_kind(solver))
        if start is not innate:
            compiled.guess(start)
        return compiled.equilibrium(net.resistance, tolerance, run)
    compiled = _core.Solver(net._graph, net.opinions, solver_kind(solver))
    result = np.empty_like(innate)
    for k, column in enumerate(innate.T):
        run.report(k, innate.shape[1])
        compiled.set_innate(column)
        compiled.guess(start[:, k])
        result[:, k] = compiled.equilibrium(net.resistance, tolerance, run)
    return result


def innate(net: Network) -> Floats:
    """The innate opinions that would settle at ``net.opinions``.

    Use it where the opinions that were measured are the settled ones. The answer can lie outside
    their scale. A node without resistance forgets its innate opinion, so it keeps the one given.
    """
    require_network(net)
    x, alpha = net.opinions, net.resistance
    stubborn = np.where(alpha > 0, alpha, 1)
    heard = _core.trajectory(net._graph, np.zeros(len(x)), x, x, 1, Run())[1]
    with np.errstate(over="ignore"):
        found = x + (1 - stubborn) * (x - heard) / stubborn
    check_values("opinion", found, net.nodes, lambda _: "a resistance is too near 0")
    return found


def trajectory(net: Network, steps: int, *, start: object = None) -> Floats:
    """The opinions after 0, 1, …, `steps` rounds of x ← α·s + (1 − α)·Wx, one round to a row.

    The first row is `start`, by default the innate opinions.
    """
    require_network(net)
    steps = checks.whole("steps", steps, 0, _MAX_TRAJECTORY_VALUES // len(net) - 1)
    first = net.opinions if start is None else NodeValues(net.nodes).numbers("opinion", start)
    with Run("trajectory", progress=None) as run:
        return _core.trajectory(net._graph, net.resistance, net.opinions, first, steps, run)
