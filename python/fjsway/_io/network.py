"""read_network."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._inputs.edge_table import (
    as_labels,
    declared_direction,
    edge_schema,
    label_at,
    numbered_edges,
)
from .._inputs.edges import merge
from .._inputs.errors import counted, first_few
from .._inputs.graph import Structure
from .._inputs.table import Table
from .._network import Network
from .delimited import read_delimited
from .files import FilePath, read_bytes
from .layout import is_number
from .node_table import in_one_kind, node_columns, node_schema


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
    source: str | None = None,
    target: str | None = None,
    weight: str | bool | None = None,
    id: str | None = None,
    opinion: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a network from an edge file and a node file.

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
    source, target, weight, id, opinion
        Names of columns that are called something else. ``weight=False`` ignores weights.
    encoding
        Default: what a byte-order mark says, or UTF-8, or else Windows-1252.
    """
    given = {"resistance": resistance, "voter": voters, "protected": protected, "cost": costs}
    named = {role: v for role, v in given.items() if isinstance(v, str) and v != "classic"}
    overrides = {role: v for role, v in given.items() if v is not None and role not in named}
    chosen = {"id": id, "opinion": opinion, **named, **dict.fromkeys(overrides, False)}
    schema = edge_schema(source, target, weight)
    edge_table = read_delimited(edges, read_bytes(edges), schema, encoding)
    if nodes is None:
        raise ValueError(f"{edges} holds no opinions: give a node file with columns id and opinion")
    node_table = read_delimited(nodes, read_bytes(nodes), node_schema(chosen), encoding)

    node_ids = node_table.ids("id")
    edge_table = _without_unknown_header(edge_table, node_ids)
    *ends, node_ids = in_one_kind(edge_table.ids("source"), edge_table.ids("target"), node_ids)
    ids, values = node_columns(node_table, node_ids)
    labels = as_labels(ids)
    is_directed = bool(declared_direction(edge_table) if directed is None else directed)
    listed = numbered_edges(edge_table, (ends[0], ends[1]), ids, schema)
    adjacency, merged = merge(listed, labels, is_directed)

    notes = [*edge_table.notes, *node_table.notes, *merged]
    if repeats := len(node_ids) - len(ids):
        notes.append(f"{counted(repeats, 'repeated node')} counted once")
    if unused := [name for name in node_table.unused if name]:
        notes.append(f"node columns not used: {first_few(unused, len(unused))}")
    values |= overrides
    return Network(
        Structure(adjacency, labels, is_directed, notes),
        values["opinion"],
        values.get("resistance", 0.5),
        self_weight,
        values.get("voter"),
        values.get("protected"),
        values.get("cost"),
        reverse=reverse,
    )


def _without_unknown_header(table: Table, node_ids: Any) -> Table:
    """Two words that name no node, above edges that do, are the names of the columns."""
    if table.header_settled or len(table) < 2 or "weight" in table.columns:
        return table
    ends = [table.columns["source"], table.columns["target"]]
    names = [str(label_at(column, 0)) for column in ends]
    if any(is_number(name) or not name for name in names):
        return table
    known = set(map(str, node_ids.tolist() if isinstance(node_ids, np.ndarray) else node_ids))
    if not known.isdisjoint(names):
        return table
    return replace(
        table,
        columns={role: column[1:] for role, column in table.columns.items()},
        place=lambda row: table.place(row + 1),
        notes=[*table.notes, f"{names[0]!r} and {names[1]!r} taken as the header of the edges"],
    )
