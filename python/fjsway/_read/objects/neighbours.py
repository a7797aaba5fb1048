"""Mappings of each node to its neighbours."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

from fjsway._read.known import Known
from fjsway._read.listing import neighbour_edges
from fjsway._read.structure import GraphOptions, Structure

from .libraries import from_edges


def recognise(graph: Any, known: Known, options: GraphOptions) -> bool:
    """Whether the keys are nodes, and not the names of columns."""
    if isinstance(graph, list) and graph and not options.format:  # NetworkX's adjacency()
        return _paired(graph)
    keyed = isinstance(graph, Mapping) and graph and not options.schema.is_header(list(graph))
    if options.format or not keyed:
        return False
    rows = list(graph.values())
    if any(isinstance(row, Mapping | Set) for row in rows):
        return True
    if not all(isinstance(row, Iterable) and hasattr(row, "__len__") for row in rows):
        return False
    if not known.has(graph) and not (options.partial and any(known.has([k]) for k in graph)):
        return False
    size = len(rows)
    if len(set(map(len, rows))) > 1 or size not in (2, 3) or list(graph) != list(range(size)):
        return True
    # The columns of a table without a header are numbered too.
    pairs = [(node, other) for node, row in graph.items() for other in row]
    if not known.has(other for _, other in pairs) or len(set(pairs)) < len(pairs):
        return False
    if options.of_pairs or known.count != size:  # only pairs may leave nodes out of the keys
        return options.of_pairs and all(node != other for node, other in pairs)
    if set(pairs) == {(other, node) for node, other in pairs}:
        return True
    raise ValueError(
        f"the graph: the keys {list(graph)} could be nodes with their neighbours, or the columns "
        "of a table of edges; say format='adjlist', or format='edgelist'"
    )


def _paired(rows: Any) -> bool:
    return all(type(row) is tuple and len(row) == 2 and isinstance(row[1], Mapping) for row in rows)


def from_neighbours(graph: Any, options: GraphOptions) -> Structure:
    """Each node listens to its neighbours. The graph is undirected if they all listen back."""
    if isinstance(graph, list | tuple):
        graph = dict(graph if _paired(graph) else enumerate(graph))
    if not isinstance(graph, Mapping):
        raise ValueError("format='adjlist' takes a mapping of nodes to their neighbours")
    found = from_edges(graph, list(neighbour_edges("the graph", graph)), None, options)
    if options.format:
        return found
    note = "read as each node's neighbours (format='edgelist' overrides)"
    return replace(found, notes=[note, *found.notes])
