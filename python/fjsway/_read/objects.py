"""Any graph object, as an adjacency with labels."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from fjsway._base.types import Labels
from fjsway._base.words import first_few

from .columns.edges import as_labels, declared_direction, numbered_edges
from .columns.merge import Edges, merge
from .columns.table import Table, interpret
from .frames import column_names, frame_sheet, tuple_sheet
from .matrix import matrix_size
from .node_values import by_label
from .schema import edge_schema
from .structure import GraphOptions, Structure


def structure_of(graph: Any, opinions: Any, options: GraphOptions) -> Structure:
    """Nodes that only the opinions name are added, where the graph has labels of its own."""
    if isinstance(graph, Structure):
        return graph
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph, opinions, options)
    if hasattr(graph, "get_edgelist"):
        return _from_igraph(graph, opinions, options)
    if isinstance(graph, str) or hasattr(graph, "__fspath__"):
        raise ValueError("Network takes a graph object; use read_network for a file")
    names = column_names(graph)
    if names is not None and hasattr(graph, "loc") and graph.shape[0] == graph.shape[1]:
        index = graph.index.tolist()
        if set(index) == set(names):  # an adjacency with labelled rows and columns
            return _from_matrix(graph.loc[index, index].to_numpy(), opinions, options, index)
    if names is not None or (
        isinstance(graph, list | tuple | set) and graph and all(isinstance(e, tuple) for e in graph)
    ):
        return _from_edge_table(graph, names is not None, opinions, options)
    return _from_matrix(graph, opinions, options, options.nodes)


def _distinct(labels: Any) -> Labels:
    try:
        result = as_labels(labels.tolist() if hasattr(labels, "tolist") else labels)
        if isinstance(result, range) or len(set(result)) == len(result):
            return result
    except TypeError as error:
        raise ValueError(f"nodes must be a sequence of hashable labels: {error}") from None
    seen: dict[Hashable, int] = {}
    twice = {label for i, label in enumerate(result) if seen.setdefault(label, i) != i}
    raise ValueError(f"these labels name more than one node: {first_few(twice, len(twice))}")


def _from_matrix(matrix: Any, opinions: Any, options: GraphOptions, nodes: Any) -> Structure:
    size = matrix_size(matrix)
    if options.source or options.target or isinstance(options.weight, str):
        raise ValueError("source, target and weight name columns, and a matrix has none")
    # Before anything of that size is allocated.
    if hasattr(opinions, "__len__") and size > 10**6 and np.size(opinions) < size > len(opinions):
        raise ValueError(f"opinion has length {len(opinions):,}, but the graph has {size:,} nodes")
    labels = range(size) if nodes is None else _distinct(nodes)
    if len(labels) != size:
        raise ValueError(f"nodes has length {len(labels):,}, but the graph has {size:,} nodes")
    adjacency = options.copy_matrix(matrix)
    if options.weight is False:
        adjacency.data[:] = 1
    if options.directed is not False:
        return Structure(adjacency, labels, options.directed)
    entries = adjacency.tocoo()
    edges = Edges(entries.row, entries.col, entries.data, lambda _: "the adjacency")
    return Structure(
        merge(edges, labels, False, options.mutual, options.weight is not False)[0], labels, False
    )


def _from_edge_table(graph: Any, named: bool, opinions: Any, options: GraphOptions) -> Structure:
    schema = edge_schema(options.source, options.target, options.weight)
    table = interpret((frame_sheet if named else tuple_sheet)(graph, "the edges"), schema)
    ends = (table.ids("source"), table.ids("target"))
    labels: Any = options.nodes
    if labels is None:
        labels = by_label("opinion", opinions)
    if labels is None:
        if not all(isinstance(ids, np.ndarray) or set(map(type, ids)) <= {int} for ids in ends):
            raise ValueError(
                "an edge table does not order its nodes: "
                "pass opinions as a mapping by label, or list the labels in `nodes`"
            )
        labels = range(np.size(opinions))
    labels = _distinct(labels)
    if not labels:
        raise ValueError("the graph is empty: it has no nodes")
    numeric = isinstance(labels, range) or all(type(v) is int and abs(v) < 2**63 for v in labels)
    edges = numbered_edges(table, ends, np.array(labels) if numeric else labels, schema)
    directed = bool(declared_direction(table) if options.directed is None else options.directed)
    adjacency, notes = merge(edges, labels, directed, options.mutual, options.weight is not False)
    return Structure(adjacency, labels, directed, notes)


def _from_networkx(graph: Any, opinions: Any, options: GraphOptions) -> Structure:
    index = {node: i for i, node in enumerate(graph)}
    name = options.weight if isinstance(options.weight, str) else "weight"
    triples = list(graph.edges(data=name, default=None))
    ends = np.array([(index[u], index[v]) for u, v, _ in triples], np.int64).reshape(-1, 2)
    return _from_object(
        tuple(index),
        ends,
        [weight for _, _, weight in triples],
        graph.is_directed(),
        lambda key: {node: data[key] for node, data in graph.nodes(data=True) if key in data},
        opinions,
        options,
    )


def _from_igraph(graph: Any, opinions: Any, options: GraphOptions) -> Structure:
    keys = graph.vs.attributes()
    labels = _distinct(graph.vs["name"]) if "name" in keys else range(graph.vcount())
    name = options.weight if isinstance(options.weight, str) else "weight"

    def attribute(key: str) -> dict[Hashable, Any]:
        values = graph.vs[key] if key in keys else []
        return {node: v for node, v in zip(labels, values, strict=False) if v is not None}

    return _from_object(
        labels,
        np.array(graph.get_edgelist(), np.int64).reshape(-1, 2),
        graph.es[name] if name in graph.es.attributes() else [None] * graph.ecount(),
        graph.is_directed(),
        attribute,
        opinions,
        options,
    )


def _from_object(
    labels: Labels,
    ends: Any,
    weights: list[Any],
    is_directed: bool,
    attribute: Callable[[str], Mapping[Hashable, Any]],
    opinions: Any,
    options: GraphOptions,
) -> Structure:
    """An edge without a weight has weight 1, and parallel edges add up."""
    if options.nodes is not None or options.source or options.target:
        raise ValueError("nodes, source and target do not apply to a NetworkX or igraph graph")
    if options.directed and not is_directed:
        raise ValueError("directed=True, but the graph is undirected: its edges have no direction")
    if isinstance(options.weight, str) and weights and all(w is None for w in weights):
        raise ValueError(f"weight: the edges of this graph have no attribute {options.weight!r}")
    known = set(labels)
    labels = (*labels, *(node for node in by_label("opinion", opinions) or () if node not in known))
    if not labels:
        raise ValueError("the graph is empty: it has no nodes")

    def place(row: int) -> str:
        return f"the edge from {labels[ends[row, 0]]!r} to {labels[ends[row, 1]]!r}"

    cells = [1 if weight is None or options.weight is False else weight for weight in weights]
    numbers = Table("the edges", {"weight": cells}, place).numbers("weight")
    edges = Edges(ends[:, 0], ends[:, 1], numbers, place)
    directed = is_directed and options.directed is not False
    mutual = options.mutual if is_directed else "add"  # an undirected graph lists each edge once
    adjacency, notes = merge(edges, labels, directed, mutual, options.weight is not False)
    in_order = range(len(labels))
    scrambled = labels != tuple(in_order) and set(labels) == set(in_order)
    return Structure(adjacency, labels, directed, notes, attribute, scrambled)
