"""The one set of rules by which a list of edges becomes an adjacency."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._base import checks
from fjsway._base.limits import check_size
from fjsway._base.run import current_run
from fjsway._base.types import Floats, Ints, Labels, Mask, Sparse
from fjsway._base.words import counted
from fjsway._read.matrix import SIGNED, weight_fault
from fjsway._read.sheet import Place


@dataclass(frozen=True)
class Edges:
    """Edges between numbered nodes, as they were listed."""

    sources: Ints
    targets: Ints
    weights: Floats | None
    place: Place
    two_way: Mask | None = None  # those that have no direction, even in a directed graph

    def among(self, mask: Mask) -> "Edges":
        rows = np.flatnonzero(mask)
        weights = None if self.weights is None else self.weights[rows]
        return Edges(self.sources[rows], self.targets[rows], weights, lambda i: self.place(rows[i]))


def merge(
    edges: Edges, labels: Labels, directed: bool, mutual: str = "same", weighted: bool = True
) -> tuple[Sparse, list[str], bool]:
    """The adjacency, notes on what was merged or dropped, and whether all edges came both ways.

    A zero weight is no edge. Repeats add up, unless weights are turned off. The two directions of
    an undirected edge are the same edge and must agree, or with `mutual="add"` are repeats. A
    self-loop counts once.
    """
    adding = checks.choice("mutual", mutual, ("same", "add")) == "add"
    size, listed, weights = len(labels), len(edges.sources), edges.weights
    check_size(size, listed if directed else 2 * listed)
    if weights is not None and (fault := weight_fault(weights)):
        cure = SIGNED if weights[fault[0]] < 0 else ""
        raise ValueError(f"{edges.place(fault[0])}: the weight is {fault[1]}{cure}")
    if directed and edges.two_way is not None:
        arcs, on_arcs, _ = merge(edges.among(~edges.two_way), labels, True, mutual, weighted)
        ties, on_ties, _ = merge(edges.among(edges.two_way), labels, False, mutual, weighted)
        check_size(size, arcs.nnz + ties.nnz)
        return (arcs + ties if weighted else arcs.maximum(ties)), on_arcs + on_ties, False

    arrays, repeats, mirrored, clash = _core.merge_edges(
        size, edges.sources, edges.targets, weights, directed, adding, weighted, current_run()
    )
    if clash:
        u, v, greater, lesser = clash
        rows = np.flatnonzero((edges.sources == u) & (edges.targets == v))
        cause = ", because repeated rows add up" if len(rows) > 1 else ""
        raise ValueError(
            f"{edges.place(rows[0])}: the undirected edge between {labels[u]!r} and {labels[v]!r} "
            f"has weight {greater:.13g} one way and {lesser:.13g} the other{cause}; "
            "read the graph as directed or unweighted, or add the two (mutual='add', --mutual add)"
        )
    zeros = 0 if weights is None else listed - int(np.count_nonzero(weights))
    fate = "added up" if weighted else "counted once"
    notes = {
        f"{counted(zeros, 'edge')} of weight 0 dropped": zeros,
        f"{counted(repeats, 'repeated edge')} {fate}": repeats,
        f"{counted(mirrored, 'edge')} listed in both directions counted once": mirrored,
    }
    adjacency = sp.csr_array(arrays, shape=(size, size))
    both_ways = not directed and not adding and adjacency.nnz == listed - zeros - repeats
    return adjacency, [note for note, count in notes.items() if count], both_ways
