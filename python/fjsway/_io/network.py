"""read_network."""

from typing import Any

from .._inputs.edge_table import (
    as_labels,
    declared_direction,
    edge_schema,
    numbered_edges,
)
from .._inputs.edges import merge
from .._inputs.errors import counted, first_few
from .._inputs.graph import Structure
from .._network import Network
from .files import FilePath
from .formats import read_file
from .matching import matched_ids
from .node_table import node_columns, node_schema


def read_network(
    edges: FilePath,
    nodes: FilePath | None = None,
    directed: bool | None = None,
    self_weight: float = 0.0,
    *,
    resistance: Any = None,
    voters: Any = None,
    protected: Any = None,
    costs: Any = None,
    reverse: bool = False,
    mutual: str = "same",
    source: str | None = None,
    target: str | None = None,
    weight: str | bool | None = None,
    id: str | None = None,
    opinion: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a network from a file of edges and, unless that holds the opinions, a file of nodes.

    The formats are CSV, TSV and other delimited text, Parquet, xlsx, Matrix Market, npz, GraphML,
    GEXF and GML, each also in gzip. They are told by their content.

    Parameters
    ----------
    edges
        Columns ``source``, ``target`` and optionally ``weight``; the source listens to the target.
    nodes
        Columns ``id`` and ``opinion``, and optionally ``resistance``, ``voter``, ``protected``
        and ``cost``. Its order is that of the network's arrays.
    directed
        Default: as the file declares, and undirected if it does not.
    resistance, voters, protected, costs
        The name of a column, or a value as `Network` takes it, which overrides the file.
    reverse, mutual
        As for `Network`.
    source, target, weight, id, opinion
        Names of columns or attributes with other names. ``weight=False`` ignores weights.
    encoding
        Default: what a byte-order mark says, or UTF-8, or else Windows-1252.
    """
    given = {"resistance": resistance, "voter": voters, "protected": protected, "cost": costs}
    named = {role: v for role, v in given.items() if isinstance(v, str) and v != "classic"}
    overrides = {role: v for role, v in given.items() if v is not None and role not in named}
    chosen = {"id": id, "opinion": opinion, **named, **dict.fromkeys(overrides, False)}
    schema, for_nodes = edge_schema(source, target, weight), node_schema(chosen)
    content = read_file(edges, schema, for_nodes if nodes is None else None, encoding)
    node_table = (
        content.nodes if nodes is None else read_file(nodes, None, for_nodes, encoding).nodes
    )
    if node_table is None or content.edges is None:
        raise ValueError(
            f"{nodes or edges} holds no opinions: give a node file with columns id and opinion"
        )

    edge_table, *ends, node_ids = matched_ids(content.edges, content, node_table)
    ids, values = node_columns(node_table, node_ids)
    labels = as_labels(ids)
    directed = declared_direction(edge_table) if directed is None else directed
    by_symmetry = directed is None and content.rows is not None  # a matrix is taken as it stands
    listed = numbered_edges(edge_table, (ends[0], ends[1]), ids, schema)
    adjacency, merged = merge(
        listed, labels, by_symmetry or bool(directed), mutual, weight is not False
    )

    notes = [*edge_table.notes, *node_table.notes, *merged]
    if repeats := len(node_ids) - len(ids):
        notes.append(f"{counted(repeats, 'repeated node')} counted once")
    if unused := [name for name in node_table.unused if name]:
        notes.append(f"node columns not used: {first_few(unused, len(unused))}")
    values |= overrides
    return Network(
        Structure(adjacency, labels, None if by_symmetry else bool(directed), notes),
        values["opinion"],
        values.get("resistance", 0.5),
        self_weight,
        values.get("voter"),
        values.get("protected"),
        values.get("cost"),
        reverse=reverse,
    )
