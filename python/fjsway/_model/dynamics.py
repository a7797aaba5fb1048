"""Where opinions settle, and how they get there."""

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import Floats, Sparse
from fjsway._read.node_values import NodeValues

from .network import Network, require_network

_MAX_TRAJECTORY_VALUES = 10**9  # 8 GB


def solver_kind(name: str) -> _core.SolverKind:
    kinds = _core.SolverKind.__members__
    return kinds[checks.choice("solver", name, kinds)]


def listening_matrix(net: Network) -> Sparse:
    """W: the adjacency with its self-loops, and rows that sum to 1."""
    matrix = net._adjacency + net.self_weight * sp.eye_array(len(net), format="csr")
    largest = matrix.max(axis=1).toarray().ravel()
    matrix = (matrix + sp.diags_array((largest == 0).astype(float))).tocsr()
    matrix.eliminate_zeros()
    lengths = np.diff(matrix.indptr)
    matrix.data /= np.repeat(np.where(largest > 0, largest, 1), lengths)  # so that no sum overflows
    matrix.data /= np.repeat(matrix.sum(axis=1), lengths)
    return matrix


def equilibrium(
    net: Network,
    *,
    solver: str = "auto",
    tolerance: float = 1e-10,
    threads: int | None = None,
    progress: bool | None = None,
) -> Floats:
    """The opinions at which x = α·s + (1 − α)·Wx, in the order of ``net.nodes``.

    No opinion is further from the truth than `tolerance` times the largest innate opinion. That
    is a bound, not an estimate: a solve that cannot prove it raises `ConvergenceError`.

    `solver` is ``"iterative"``, ``"lu"`` or ``"auto"``, which iterates and turns to LU where that
    crawls and the predicted fill is affordable.
    """
    require_network(net)
    tolerance = checks.number("tolerance", tolerance, 1e-14, 1)
    with Run("equilibrium", threads, progress=progress) as run:
        compiled = _core.Solver(net._graph, net.opinions, solver_kind(solver))
        return compiled.equilibrium(net.resistance, tolerance, run)


def trajectory(net: Network, steps: int, *, start: object = None) -> Floats:
    """The opinions after 0, 1, …, `steps` rounds of x ← α·s + (1 − α)·Wx, one round to a row.

    The first row is `start`, by default the innate opinions.
    """
    require_network(net)
    steps = checks.whole("steps", steps, 0, _MAX_TRAJECTORY_VALUES // len(net) - 1)
    matrix = listening_matrix(net)
    anchor, openness = net.resistance * net.opinions, 1 - net.resistance
    rounds = np.empty((steps + 1, len(net)))
    rounds[0] = net.opinions if start is None else NodeValues(net.nodes).numbers("opinion", start)
    for step in range(steps):
        rounds[step + 1] = anchor + openness * (matrix @ rounds[step])
    return rounds
