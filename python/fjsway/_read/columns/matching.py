"""Finds which node of the node table each end of an edge is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fjsway._base.types import Ints
from fjsway._base.words import counted, first_few, is_number
from fjsway._read.known import id_text
from fjsway._read.node_values import out_of_order
from fjsway._read.notes import Doubt, option
from fjsway._read.schema import plain
from fjsway._read.sheet import Coded, Content

from .edges import as_labels, as_list, label_at, numbered_ends
from .naming import fitting_names
from .nodes import id_choices, node_columns
from .table import Table, guess_notes

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


@dataclass(frozen=True)
class Match:
    edges: Table
    ends: tuple[Ints, Ints]  # positions among the ids
    ids: Any
    values: dict[str, Any]  # of the nodes, by role
    notes: Sequence[str]  # on the nodes


def match(edges: Table, content: Content, nodes: Table) -> Match:
    if content.names:
        nodes, ids, names, notes = fitting_names(edges.name, content.names, nodes)
        return _by_position(edges.noting(*notes), nodes, *in_one_kind(ids, names))
    if content.rows is not None:
        return _by_row(content.rows, edges, nodes)
    if "id" not in nodes.columns:
        return _by_number(edges, nodes)
    try:
        return _by_id(edges, nodes)
    except ValueError as error:
        if (mended := _mended(edges, nodes)) is None:
            guesses = "".join(f"; {note}" for note in guess_notes(nodes))
            raise ValueError(f"{error}{guesses}") from None
    return _by_id(*mended)


def _joined(edges: Table, ends: tuple[Any, Any], nodes: Table, node_ids: Any) -> Match:
    ids, values, notes = node_columns(nodes, node_ids)
    return Match(edges, numbered_ends(edges, ends, ids), ids, values, notes)


def _by_position(edges: Table, nodes: Table, node_ids: Any, names: Any) -> Match:
    """For edges that give positions in `names`."""
    sources, targets = (Coded(edges.columns[role], names) for role in ("source", "target"))
    return _joined(edges, (sources, targets), nodes, node_ids)


def _by_id(edges: Table, nodes: Table) -> Match:
    node_ids = nodes.ids("id")
    edges = without_unknown_header(edges, node_ids)
    sources, targets = edges.ids("source"), edges.ids("target")
    if not isinstance(sources, Coded):
        node_ids, sources, targets = in_one_kind(node_ids, sources, targets)
        return _joined(edges, (sources, targets), nodes, node_ids)
    names = sources.names
    if names is node_ids:
        (node_ids,) = in_one_kind(node_ids)
        ends = Coded(sources.codes, node_ids), Coded(targets.codes, node_ids)
        return _joined(edges, ends, nodes, node_ids)
    used = np.zeros(len(names), bool)
    used[sources.codes] = used[targets.codes] = True
    if not used.all():  # the words of a dropped header must not make integers text
        names = [name if kept else "0" for name, kept in zip(names, used, strict=True)]
    node_ids, names = in_one_kind(node_ids, names)
    ends = Coded(sources.codes, names), Coded(targets.codes, names)
    return _joined(edges, ends, nodes, node_ids)


def _mended(edges: Table, nodes: Table) -> tuple[Table, Table] | None:
    """Tables that match where these do not: by another column, or by reading 1e+05 as 100000."""
    try:
        edges = without_unknown_header(edges, [])
        wanted = set(map(id_text, _distinct_ends(edges)))
    except ValueError:
        return None
    present = set(map(id_text, as_list(nodes.columns["id"])))
    # Where most ids are found, the column is the right one, and the others are mistakes.
    others = id_choices(nodes) if 2 * len(wanted & present) < len(wanted) else ()
    for table in (nodes, *others):
        cells = as_list(table.columns["id"])
        texts = list(map(id_text, cells))
        if not wanted <= set(texts) or len(set(texts)) < len(set(map(str, cells))):
            continue
        if table is not nodes:
            table = table.noting(_matched_by(table, nodes))
        if not set(map(str, _distinct_ends(edges))) <= set(map(str, cells)):
            edges = with_whole_ids(edges).noting("ids written as floats read as integers")
            return edges, replace(table, columns={**table.columns, "id": texts})
        if table is not nodes:
            return edges, table
    return None


def _matched_by(table: Table, first: Table) -> str:
    note = (
        f"the edges name the nodes by {table.title('id')!r}, not by {first.title('id')!r} "
        f"({option('id')} overrides)"
    )
    named = plain(table.title("id")) in table.schema.aliases["id"]
    return note if named else Doubt(note)


def _distinct_ends(edges: Table) -> set[Any]:
    found: set[Any] = set()
    for ids in (edges.ids("source"), edges.ids("target")):
        if isinstance(ids, Coded):
            ids = [ids.names[code] for code in np.unique(ids.codes).tolist()]
        found.update(np.unique(ids).tolist() if isinstance(ids, np.ndarray) else ids)
    return found


def with_whole_ids(edges: Table) -> Table:
    sources, targets = edges.ids("source"), edges.ids("target")
    if isinstance(sources, Coded):
        names = list(map(id_text, sources.names))
        ends: list[Any] = [Coded(sources.codes, names), Coded(targets.codes, names)]
    else:
        ends = [
            ids if isinstance(ids, np.ndarray) else list(map(id_text, ids))
            for ids in (sources, targets)
        ]
    return replace(edges, columns={**edges.columns, "source": ends[0], "target": ends[1]})


def _by_number(edges: Table, nodes: Table) -> Match:
    """Opinions without ids belong to the nodes 0, 1, 2, … or 1, 2, 3, …"""
    size = len(nodes)
    edges = with_whole_ids(without_unknown_header(edges, []))
    ends = _distinct_ends(edges)
    whole = [int(end) for end in ends if _INTEGER.fullmatch(str(end))]
    low, high = min(whole, default=0), max(whole, default=0)
    fitting = [first for first in (0, 1) if first <= low and high < first + size]
    if len(fitting) != 1 or len(whole) < len(ends):
        if len(whole) < len(ends):
            cause = f"names its nodes, as in {first_few(sorted(map(str, ends)), len(ends), 3)}"
        elif fitting:
            cause = f"could number its nodes from 0 or from 1: it has neither 0 nor {size}"
        else:
            cause = f"numbers its nodes from {low} to {high}"
        raise ValueError(
            f"{nodes.name} has {counted(size, 'opinion')} and no ids, and {edges.name} {cause}; "
            "put a column of ids before the opinions"
        )
    first = fitting[0]
    like_header = id_text(next(iter(nodes.columns.values()))[0]) in ("0", str(size - 1))
    if high == first + size - 2 and like_header and not nodes.sheet.header_settled:
        raise ValueError(
            f"{nodes.name}: the first row could be an opinion, with the last node left without an "
            f"edge, or a header; say {option('node_header', False)}, or "
            f"{option('node_header', True)}"
        )
    nodes = replace(
        nodes.noting(f"opinions given in their order to the nodes {first} to {first + size - 1}"),
        columns={**nodes.columns, "id": np.arange(first, first + size)},
        roles={**nodes.roles, "id": -1},
    )
    return _by_id(edges, nodes)


def _by_row(rows: int, edges: Table, nodes: Table) -> Match:
    """Ids from 0 or from 1 are a matrix's row numbers. Any others name the rows in their order."""
    (ids,) = in_one_kind(nodes.ids("id") if "id" in nodes.columns else np.arange(len(nodes)))
    order = list(dict.fromkeys(as_list(ids)))
    if len(order) != rows:
        raise ValueError(
            f"{edges.name} has {rows:,} rows, but {nodes.name} has opinions for "
            f"{len(order):,} nodes"
        )
    numbers = ids if isinstance(ids, np.ndarray) else in_one_kind(list(map(id_text, ids)))[0]
    if isinstance(numbers, np.ndarray):
        first = int(numbers.min())
        if first in (0, 1) and np.array_equal(np.unique(numbers), np.arange(rows) + first):
            by_number = np.empty(rows, np.int64)
            by_number[numbers - first] = np.arange(len(ids))
            names = ids[by_number] if ids is numbers else [ids[row] for row in by_number]
            return _by_position(edges, nodes, ids, names)
    note = "rows named in the order of the node table"
    edges = edges.noting(Doubt(note) if out_of_order(as_labels(order)) else note)
    return _by_position(edges, nodes, ids, np.array(order) if ids is numbers else order)


def in_one_kind(*columns: Any) -> list[Any]:
    """All integers if each id is written as one, and otherwise all text."""
    integers = []
    for ids in columns:
        if not isinstance(ids, np.ndarray) and not all(map(_INTEGER.fullmatch, map(str, ids))):
            return [list(map(str, as_list(ids))) for ids in columns]
        integers.append(ids if isinstance(ids, np.ndarray) else list(map(int, ids)))
    try:
        return [np.asarray(ids, np.int64) for ids in integers]
    except OverflowError:
        return [as_list(ids) for ids in integers]


def without_unknown_header(table: Table, node_ids: Any) -> Table:
    """Two words that name no node, above edges that do, are the names of the columns."""
    if table.sheet.header_settled or len(table) < 2 or "weight" in table.columns:
        return table
    names = [str(label_at(table.columns[role], 0) or "") for role in ("source", "target")]
    if any(is_number(name) or not name for name in names):
        return table
    if not set(map(str, as_list(node_ids))).isdisjoint(names):
        return table
    note = (
        f"{names[0]!r} and {names[1]!r} taken as the header of the edges "
        f"({option('header', False)} overrides)"
    )
    return replace(
        table.noting(note),
        sheet=replace(table.sheet, header_settled=True),
        columns={role: column[1:] for role, column in table.columns.items()},
        place=lambda row: table.place(row + 1),
    )
