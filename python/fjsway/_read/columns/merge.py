"""The one set of rules by which a list of edges becomes an adjacency."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fjsway._base import checks
from fjsway._base.limits import check_size
from fjsway._base.types import Floats, Ints, Labels, Mask, Sparse
from fjsway._base.words import counted
from fjsway._read.matrix import SIGNED, weight_fault


@dataclass(frozen=True)
class Edges:
    """Edges between numbered nodes, as they were listed."""

    sources: Ints
    targets: Ints
    weights: Floats | None
    place: Callable[[int], str]  # where the user finds an edge, for errors
    two_way: Mask | None = None  # those that have no direction, even in a directed graph

    def among(self, mask: Mask) -> "Edges":
        rows = np.flatnonzero(mask)
        weights = None if self.weights is None else self.weights[rows]
        return Edges(self.sources[rows], self.targets[rows], weights, lambda i: self.place(rows[i]))


def merge(
    edges: Edges, labels: Labels, directed: bool, mutual: str = "same", weighted: bool = True
) -> tuple[Sparse, list[str]]:
    """The adjacency, and notes on what was merged or dropped.

    A zero weight is no edge. Repeats add up, unless weights are turned off. The two directions of
    an undirected edge are the same edge and must agree, or with `mutual="add"` are repeats. A
    self-loop counts once.
    """
    adding = checks.choice("mutual", mutual, ("same", "add")) == "add"
    size, listed = len(labels), len(edges.sources)
    check_size(size, listed if directed else 2 * listed)
    weights = np.ones(listed) if edges.weights is None else edges.weights
    if fault := weight_fault(weights):
        cure = SIGNED if weights[fault[0]] < 0 else ""
        raise ValueError(f"{edges.place(fault[0])}: the weight is {fault[1]}{cure}")
    if directed and edges.two_way is not None:
        arcs, on_arcs = merge(edges.among(~edges.two_way), labels, True, mutual, weighted)
        ties, on_ties = merge(edges.among(edges.two_way), labels, False, mutual, weighted)
        check_size(size, arcs.nnz + ties.nnz)
        return (arcs + ties if weighted else arcs.maximum(ties)), on_arcs + on_ties

    sources, targets = edges.sources.astype(np.int32), edges.targets.astype(np.int32)
    if adding and not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    adjacency = sp.coo_array((weights, (sources, targets)), shape=(size, size)).tocsr()
    adjacency.eliminate_zeros()

    notes = []
    if zeros := listed - int(np.count_nonzero(weights)):
        notes.append(f"{counted(zeros, 'edge')} of weight 0 dropped")
    if repeats := listed - zeros - adjacency.nnz:
        notes.append(
            f"{counted(repeats, 'repeated edge')} {'added up' if weighted else 'counted once'}"
        )
    if not weighted:
        adjacency.data[:] = 1
    if directed:
        return adjacency, notes

    mirror = adjacency.T.tocsr()
    union = adjacency.maximum(mirror)
    loops = int(np.count_nonzero(adjacency.diagonal()))
    if mirrored := (2 * adjacency.nnz - union.nnz - loops) // 2:
        _check_mirrored(edges, labels, adjacency, mirror)
        notes.append(f"{counted(mirrored, 'edge')} listed in both directions counted once")
    return union, notes


def _check_mirrored(edges: Edges, labels: Labels, adjacency: Sparse, mirror: Sparse) -> None:
    lesser = adjacency.minimum(mirror).tocoo()
    greater = np.asarray(adjacency[lesser.row, lesser.col]).ravel()
    differing = np.flatnonzero(greater > lesser.data * (1 + 1e-12))
    if differing.size:
        entry = differing[0]
        u, v = int(lesser.row[entry]), int(lesser.col[entry])
        row = int(np.argmax((edges.sources == u) & (edges.targets == v)))
        raise ValueError(
            f"{edges.place(row)}: the undirected edge between {labels[u]!r} and {labels[v]!r} has "
            f"weight {greater[entry]:g} one way and {lesser.data[entry]:g} the other; "
            "read the graph as directed or unweighted, or add the two (mutual='add', --mutual add)"
        )
