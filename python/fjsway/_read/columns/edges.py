"""From an edge table and the labels of the nodes to the graph."""

import numpy as np

from fjsway._base.types import Labels
from fjsway._base.words import counted
from fjsway._read.notes import Doubt, not_used, option
from fjsway._read.structure import GraphOptions, Structure

from .direction import implied_direction, with_direction
from .ends import Pair
from .merge import Edges, merge
from .table import Table, guess_notes
from .weights import with_weights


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
