"""Graphs that list their own nodes: those of NetworkX and igraph, and mappings of neighbours.

Neither library is imported: an object is known by what it offers.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np

from fjsway._base.types import Labels
from fjsway._read.columns.edges import edge_structure
from fjsway._read.columns.table import interpret
from fjsway._read.frames import has_own_index
from fjsway._read.known import Known
from fjsway._read.listing import (
    Edge,
    Record,
    as_record,
    columns_of,
    edge_sheet,
    neighbour_edges,
    numbered,
)
from fjsway._read.mismatch import unlisted_doubts, unmatched
from fjsway._read.node_values import by_label, out_of_order, unscored_cure
from fjsway._read.schema import EDGES
from fjsway._read.structure import GraphOptions, Structure

from .values import distinct

_IGRAPH_NAMES = ("name", "_nx_name")  # the second holds the labels of a NetworkX graph


def reader_of(graph: Any) -> Callable[[Any, GraphOptions], Structure] | None:
    if hasattr(graph, "is_multigraph"):
        return _from_networkx
    if hasattr(graph, "get_edgelist"):
        return _from_igraph
    return _from_edge_view if type(graph).__name__.endswith(("EdgeView", "EdgeDataView")) else None


def _from_networkx(graph: Any, options: GraphOptions) -> Structure:
    _refuse_order(options)
    found = _from_edges(graph, graph.edges(data=True), graph.is_directed(), options)
    nodes = graph.nodes(data=True)
    return replace(
        found,
        attribute=lambda key: {node: data[key] for node, data in nodes if key in data},
        attribute_names=list(dict.fromkeys(key for _, data in nodes for key in data)),
    )


def _from_edge_view(view: Any, options: GraphOptions) -> Structure:
    """`G.edges`, with or without data and keys."""
    kind = type(view).__name__
    data = 3 if getattr(view, "keys", None) is True else 2  # past a multigraph's key
    rows = view if kind.endswith("DataView") else view.data()
    edges = ((row[0], row[1], as_record(row[data]) if len(row) > data else {}) for row in rows)
    return _from_edges((), edges, kind.startswith(("Out", "In")), options)


def _from_igraph(graph: Any, options: GraphOptions) -> Structure:
    _refuse_order(options)
    keys = graph.vs.attributes()
    namings: dict[str | None, Any] = {key: graph.vs[key] for key in _IGRAPH_NAMES if key in keys}
    namings[None] = range(graph.vcount())
    naming = next(iter(namings))
    if (given := by_label("opinion", options.opinions)) is not None:
        namings |= {key: graph.vs[key] for key in ("id", "label") if key in keys}
        naming = next((key for key, names in namings.items() if _covers(given, names)), naming)
    labels = distinct(namings[naming])

    def attribute(key: str) -> dict[Hashable, Any]:
        values = graph.vs[key] if key in keys else []
        return {node: v for node, v in zip(labels, values, strict=False) if v is not None}

    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2).T
    columns = {name: graph.es[name] for name in graph.es.attributes()}
    found = _structure(labels, ends, columns, graph.is_directed(), options)
    notes = [] if naming in (None, "name") else [f"nodes named by the attribute {naming!r}"]
    others = [key for key in keys if key != naming]
    return replace(found, notes=[*notes, *found.notes], attribute=attribute, attribute_names=others)


def _covers(given: Mapping[Hashable, Any], names: Any) -> bool:
    try:
        return len(set(names)) == len(names) and all(name in given for name in names)
    except TypeError:
        return False


def _refuse_order(options: GraphOptions) -> None:
    if options.nodes is not None or options.source or options.target or options.format:
        raise ValueError(
            "nodes, source, target and format do not apply to a NetworkX or igraph graph"
        )


def _from_edges(
    nodes: Iterable[Any], edges: Iterable[Edge], directed: bool | None, options: GraphOptions
) -> Structure:
    """Nodes that only the edges name follow the others. `directed` None: by symmetry."""
    first = () if options.nodes is None else distinct(options.nodes)
    try:
        labels, ends, records = numbered([*first, *nodes], edges)
    except TypeError as error:
        raise ValueError(f"the graph: a neighbour cannot name a node: {error}") from None
    return _structure(labels, ends, columns_of(records), directed, options)


def _structure(
    labels: Labels, ends: Any, columns: Record, directed: bool | None, options: GraphOptions
) -> Structure:
    """An edge without a weight has weight 1, and parallel edges add up."""
    if options.directed and directed is False:
        raise ValueError("directed=True, but the graph is undirected: its edges have no direction")
    name, opinions = options.weight, options.opinions
    if isinstance(name, str) and ends.size and all(w is None for w in columns.get(name, ())):
        raise ValueError(f"weight: the edges of this graph have no attribute {name!r}")
    present = set(labels)
    named: Any = by_label("opinion", opinions) or ()
    if has_own_index(opinions) and not present.isdisjoint(opinions.index):
        named = dict.fromkeys(opinions.index.tolist())
    absent = len(present.difference(named)) if named else 0
    if absent and not options.partial:
        few, why = unmatched(labels, named, options.other_ids)
        raise ValueError(f"these nodes have no opinion: {few}{why}{unscored_cure(absent)}")
    doubts = unlisted_doubts(labels, named, options.other_ids) if absent else []
    labels = (*labels, *(node for node in named if node not in present))

    def place(row: int) -> str:
        return f"the edge from {labels[ends[0, row]]!r} to {labels[ends[1, row]]!r}"

    schema = replace(EDGES, chosen={"weight": name})
    told = {"place": place, "directed": directed, "by_symmetry": directed is None}
    table = interpret(edge_sheet("the edges", ends, columns, schema, **told), schema)
    if directed is False:  # such a graph lists each edge once
        options = replace(options, mutual="add")
    found = edge_structure(table.noting(*doubts), tuple(ends), labels, options)
    return replace(found, scrambled=options.nodes is None and out_of_order(labels))


def lists_neighbours(graph: Any, known: Known, options: GraphOptions) -> bool:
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
    found = _from_edges(graph, neighbour_edges("the graph", graph), None, options)
    note = "read as each node's neighbours (format='edgelist' overrides)"
    return found if options.format else replace(found, notes=[note, *found.notes])
