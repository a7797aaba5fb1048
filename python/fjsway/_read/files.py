"""The line that every file follows: bytes → sheets → tables → a structure."""

from typing import Any

from fjsway._base.types import FilePath
from fjsway._base.words import counted, first_few

from .columns.edges import as_labels, declared_direction, numbered_edges
from .columns.matching import matched_ids
from .columns.merge import merge
from .columns.nodes import node_columns
from .columns.table import Table, interpret
from .formats.request import Request
from .formats.table import blaming, format_of
from .schema import Schema, edge_schema, node_schema
from .sheet import Content
from .source import read_bytes
from .structure import GraphOptions, Structure


def _tables(
    path: FilePath, edges: Schema | None, nodes: Schema | None, encoding: str | None
) -> tuple[Content, Table | None, Table | None]:
    """The file's edges if their schema is given, and its nodes if theirs is and it has any."""
    request = Request(path, read_bytes(path), encoding, edges, nodes)
    kind = format_of(request)
    with blaming(path, kind.name):
        content = kind.read(request)
        return (
            content,
            interpret(content.edges, edges) if content.edges and edges else None,
            interpret(content.nodes, nodes) if content.nodes and nodes else None,
        )


def read_structure(
    edges: FilePath,
    nodes: FilePath | None,
    options: GraphOptions,
    node_names: dict[str, Any],
    encoding: str | None,
) -> tuple[Structure, dict[str, Any]]:
    """The graph, and the nodes' values by role. `node_names` chooses the columns of those roles."""
    schema = edge_schema(options.source, options.target, options.weight)
    for_nodes, directed = node_schema(node_names), options.directed
    content, edge_table, node_table = _tables(
        edges, schema, for_nodes if nodes is None else None, encoding
    )
    if nodes is not None:
        node_table = _tables(nodes, None, for_nodes, encoding)[2]
    if node_table is None or edge_table is None:
        raise ValueError(
            f"{nodes or edges} holds no opinions: give a node file with columns id and opinion"
        )

    edge_table, *ends, node_ids = matched_ids(edge_table, content, node_table)
    ids, values = node_columns(node_table, node_ids)
    labels = as_labels(ids)
    directed = declared_direction(edge_table) if directed is None else directed
    by_symmetry = directed is None and content.rows is not None  # a matrix is taken as it stands
    listed = numbered_edges(edge_table, (ends[0], ends[1]), ids, schema)
    adjacency, merged = merge(
        listed, labels, by_symmetry or bool(directed), options.mutual, options.weight is not False
    )

    notes = [*edge_table.notes, *node_table.notes, *merged]
    if repeats := len(node_ids) - len(ids):
        notes.append(f"{counted(repeats, 'repeated node')} counted once")
    if unused := [name for name in node_table.unused if name]:
        notes.append(f"node columns not used: {first_few(unused, len(unused))}")
    return Structure(adjacency, labels, None if by_symmetry else bool(directed), notes), values
