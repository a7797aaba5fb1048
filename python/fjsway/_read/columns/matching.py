"""Makes the ids of the edges and those of the nodes comparable."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from fjsway._base.words import first_few, is_number
from fjsway._read.sheet import Coded, Content

from .edges import label_at
from .table import Table

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def matched_ids(edges: Table, content: Content, nodes: Table) -> tuple[Table, Any, Any, Any]:
    """The edges' table, and the ids of the sources, the targets and the nodes."""
    node_ids = nodes.ids("id")
    sources, targets = edges.columns["source"], edges.columns["target"]
    if content.rows is not None:
        (node_ids,) = _in_one_kind(node_ids)
        names, note = _names_of_rows(content.rows, edges, node_ids, nodes)
        edges = replace(edges, notes=[*edges.notes, *note])
    elif content.names:
        node_ids, names = _names_in_graph(edges, content, node_ids)
    else:
        edges = _without_unknown_header(edges, node_ids)
        sources, targets = edges.ids("source"), edges.ids("target")
        if not isinstance(sources, Coded):
            node_ids, sources, targets = _in_one_kind(node_ids, sources, targets)
            return edges, sources, targets, node_ids
        names, sources, targets = sources.names, sources.codes, targets.codes
        used = np.zeros(len(names), bool)
        used[sources] = used[targets] = True
        if not used.all():  # the words of a dropped header must not make integers text
            names = [name if kept else "0" for name, kept in zip(names, used, strict=True)]
        node_ids, names = _in_one_kind(node_ids, names)
    return edges, Coded(sources, names), Coded(targets, names), node_ids


def _as_list(ids: Any) -> list[Any]:
    return ids.tolist() if isinstance(ids, np.ndarray) else ids


def _names_in_graph(edges: Table, content: Content, node_ids: Any) -> list[Any]:
    """A graph file may name its nodes in several ways. The node table shows which is meant."""
    known = set(map(str, _as_list(node_ids)))
    absent = [[n for n in names if str(n) not in known] for names in content.names.values()]
    fewest = min(absent, key=len)
    if fewest:
        raise ValueError(
            f"{edges.name}: these nodes have no opinion: {first_few(fewest, len(fewest))}"
        )
    return _in_one_kind(node_ids, list(content.names.values())[absent.index(fewest)])


def _names_of_rows(rows: int, edges: Table, node_ids: Any, nodes: Table) -> tuple[Any, list[str]]:
    """Ids from 0 or from 1 are row numbers. Any others name the rows in their order."""
    distinct = len(set(_as_list(node_ids)))
    if distinct != rows:
        raise ValueError(
            f"{edges.name} has {rows:,} rows, but {nodes.name} has opinions for {distinct:,} nodes"
        )
    if isinstance(node_ids, np.ndarray):
        first = int(node_ids.min())
        if first in (0, 1) and node_ids.max() == first + rows - 1:
            return np.arange(first, first + rows), []
    order = list(dict.fromkeys(_as_list(node_ids)))
    names = np.array(order) if isinstance(node_ids, np.ndarray) else order
    return names, ["rows named in the order of the node table"]


def _in_one_kind(*columns: Any) -> list[Any]:
    """All integers if each id is written as one, and otherwise all text."""
    integers = []
    for ids in columns:
        if not isinstance(ids, np.ndarray) and not all(map(_INTEGER.fullmatch, map(str, ids))):
            return [list(map(str, _as_list(ids))) for ids in columns]
        integers.append(ids if isinstance(ids, np.ndarray) else list(map(int, ids)))
    try:
        return [np.asarray(ids, np.int64) for ids in integers]
    except OverflowError:
        return [_as_list(ids) for ids in integers]


def _without_unknown_header(table: Table, node_ids: Any) -> Table:
    """Two words that name no node, above edges that do, are the names of the columns."""
    if table.header_settled or len(table) < 2 or "weight" in table.columns:
        return table
    names = [str(label_at(table.columns[role], 0) or "") for role in ("source", "target")]
    if any(is_number(name) or not name for name in names):
        return table
    if not set(map(str, _as_list(node_ids))).isdisjoint(names):
        return table
    return replace(
        table,
        columns={role: column[1:] for role, column in table.columns.items()},
        place=lambda row: table.place(row + 1),
        notes=[*table.notes, f"{names[0]!r} and {names[1]!r} taken as the header of the edges"],
    )
