"""The weights of the edges: reading and setting some, and an objective's gradient by all."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._arguments.by_node import NodeValues
from fjsway._base.run import Run
from fjsway._base.types import Floats, Ints, Sparse

from .goal import goal_of
from .measures import Quadratic
from .network import Network
from .votes import Electorate


def slope_at(net: Network, slope: Any, x: Floats) -> tuple[Floats, Quadratic]:
    """∂f/∂x, and the form that says how else f depends on the network.

    `slope` is that derivative, a function that gives it, or the name of a measure.
    """
    if isinstance(slope, str):
        goal = goal_of(slope, Electorate(net), x)
        return goal.slope(x), goal.form
    given = slope(x) if callable(slope) else slope
    return NodeValues(net.nodes).numbers("slope", given, 0), Quadratic(net)


def weight_gradient(
    net: Network, x: Floats, z: Floats, form: Quadratic, follows: Any, singular: Any, run: Run
) -> Sparse:
    """From the adjoint z. `follows` marks the nodes whose resistance follows their degree."""
    A, alpha = net._adjacency, net.resistance
    centre = x.mean()  # only differences count, and so they keep their digits
    x, s, total = x - centre, net.opinions - centre, row_sums(A) + net.self_weight
    share = z / np.where(total > 0, total, 1)
    # What u hears, times 1 − α, is x − α·s.
    gain = np.where(follows, z * alpha, share * (1 - alpha))
    loss = np.where(follows, gain * x, share * (x - alpha * s))
    gain[singular] = np.nan
    both = not net.directed and net._graph.undirected  # a System may have been edited one way
    slopes = _core.entry_slopes(A.indptr, A.indices, gain, loss, x, form.edges, both, run)
    return sp.csr_array((slopes, A.indices.copy(), A.indptr.copy()), shape=A.shape)


def entries(A: Sparse, u: Ints, v: Ints) -> Floats:
    """A[u, v], for the adjacency of a network."""
    return _core.entries(A.indptr, A.indices, A.data, u, v)


def with_entries(A: Sparse, u: Ints, v: Ints, weights: Floats) -> Sparse:
    """The adjacency with these distinct entries set. In two steps, no weight is rounded."""
    places = u.astype(np.int32), v.astype(np.int32)
    for change in (-entries(A, u, v), weights):
        A = A + sp.csr_array((change, places), shape=A.shape) if change.any() else A
    return A


def row_sums(A: Sparse) -> Floats:
    sums, filled = np.zeros(A.shape[0]), A.indptr[1:] > A.indptr[:-1]
    sums[filled] = np.add.reduceat(A.data, A.indptr[:-1][filled])
    return sums
