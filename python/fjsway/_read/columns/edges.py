"""The one set of rules by which a table of edges becomes a graph."""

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
from fjsway._read.notes import Doubt, not_used, option
from fjsway._read.sheet import Place
from fjsway._read.structure import GraphOptions, Structure

from .direction import implied_direction, with_direction
from .ends import Pair
from .table import Table, guess_notes
from .weights import with_weights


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


def edge_structure(table: Table, ends: Pair, labels: Labels, options: GraphOptions) -> Structure:
    """`ends` are positions among the labels. The notes have yet to be announced."""
    if not labels:
        raise ValueError("the graph is empty: it has no nodes")
    table = with_weights(with_direction(table), ends)
    sheet, notes = table.sheet, [*table.notes, *guess_notes(table)]
    directed = sheet.directed if options.directed is None else options.directed
    as_it_stands = directed is None and sheet.by_symmetry
    one_way = as_it_stands or bool(directed)
    if sheet.bipartite and (shared := np.intersect1d(*ends)).size:
        raise ValueError(
            f"{table.name}: declared bipartite, so {labels[shared[0]]!r} is one node as a source "
            "and another as a target; give the two sides different ids, or remove the declaration "
            "if they are the same"
        )
    edges = Edges(*ends, table.columns.get("weight"), table.place, sheet.two_way)
    weighted = options.weight is not False
    adjacency, merged, both_ways = merge(edges, labels, one_way, options.mutual, weighted)

    if sheet.hearsay and options.directed is None:
        matters = sheet.directed is None and not both_ways
        notes.append(Doubt(sheet.hearsay) if matters else sheet.hearsay)
    if not (sheet.by_symmetry or both_ways):
        notes += implied_direction(table, options.reverse, directed)
    if one_way and sheet.two_way is not None and sheet.directed:
        notes.append(f"{counted(int(sheet.two_way.sum()), 'undirected edge')} read both ways")
    elif one_way and sheet.directed is False and (adjacency != adjacency.T).nnz:
        cause = "declared undirected, but each edge now runs only the way that it is listed"
        notes.append(Doubt(f"{cause} (leave out {option('directed', True)} to have both)"))
    notes += [*merged, *not_used("edge columns", [*table.unused, *sheet.hidden])]
    directed = None if as_it_stands else one_way
    listed = (table, ends) if options.of_pairs else None
    return Structure(adjacency, labels, directed, notes, mirrored=not one_way, listed=listed)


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
