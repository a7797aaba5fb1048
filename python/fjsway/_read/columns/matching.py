"""Finds which node of the node table each end of an edge is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fjsway._base.types import Ints
from fjsway._base.words import counted, first_few
from fjsway._read.known import ascending, id_text
from fjsway._read.node_values import out_of_order
from fjsway._read.notes import Doubt, option
from fjsway._read.schema import plain
from fjsway._read.sheet import Content, as_list

from .ends import Ends, as_labels, in_one_kind, positions
from .naming import fitting_names
from .nodes import id_choices, node_columns
from .plausible import checked_ends, doubts
from .table import Table, guess_notes

FLOAT_IDS = "ids written as floats read as integers"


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
    edges, ends = checked_ends(edges)
    if "id" not in nodes.columns:
        return _by_number(edges, ends, nodes)
    try:
        return _by_id(edges, ends, nodes)
    except ValueError as error:
        if (mended := _mended(edges, ends, nodes)) is None:
            guesses = "".join(f"; {note}" for note in guess_notes(nodes) + doubts(edges, ends))
            raise ValueError(f"{error}{guesses}") from None
    return _by_id(*mended)


def _joined(edges: Table, ends: Ends, nodes: Table, node_ids: Any) -> Match:
    ids, values, notes = node_columns(nodes, node_ids)
    return Match(edges, positions(edges, ends, ids), ids, values, notes)


def _by_position(edges: Table, nodes: Table, node_ids: Any, names: Any) -> Match:
    """For edges that give positions in `names`."""
    sources, targets = (np.array(edges.columns[role], np.int32) for role in ("source", "target"))
    ends = Ends(sources, targets, names)
    return _joined(edges, ends, nodes, node_ids)


def _by_id(edges: Table, ends: Ends, nodes: Table) -> Match:
    node_ids, names = in_one_kind(nodes.ids("id"), ends.names)
    return _joined(edges, ends.named(names), nodes, node_ids)


def _mended(edges: Table, ends: Ends, nodes: Table) -> tuple[Table, Ends, Table] | None:
    """What matches where these do not: by another column, or by reading 1e+05 as 100000."""
    names = as_list(ends.names)
    whole = list(map(id_text, names))
    wanted, present = set(whole), set(map(id_text, as_list(nodes.columns["id"])))
    # Where most ids are found, the column is the right one, and the others are mistakes.
    others = id_choices(nodes) if 2 * len(wanted & present) < len(wanted) else ()
    for table in (nodes, *others):
        cells = as_list(table.columns["id"])
        texts = list(map(id_text, cells))
        if not wanted <= set(texts) or len(set(texts)) < len(set(map(str, cells))):
            continue
        if table is not nodes:
            table = table.noting(_matched_by(table, nodes))
        if not set(map(str, names)) <= set(map(str, cells)):
            table = replace(table, columns={**table.columns, "id": texts})
            return edges.noting(FLOAT_IDS), ends.named(whole), table
        if table is not nodes:
            return edges, ends, table
    return None


def _matched_by(table: Table, first: Table) -> str:
    note = (
        f"the edges name the nodes by {table.title('id')!r}, not by {first.title('id')!r} "
        f"({option('id')} overrides)"
    )
    named = plain(table.title("id")) in table.schema.aliases["id"]
    return note if named else Doubt(note)


def _by_number(edges: Table, ends: Ends, nodes: Table) -> Match:
    """Opinions without ids belong to the nodes 0, 1, 2, … or 1, 2, 3, …"""
    size, names = len(nodes), ends.names
    (names,) = in_one_kind(names if isinstance(names, np.ndarray) else list(map(id_text, names)))
    numbered = isinstance(names, np.ndarray)
    low, high = (int(names.min()), int(names.max())) if numbered and len(names) else (0, 0)
    fitting = [first for first in (0, 1) if first <= low and high < first + size]
    if len(fitting) != 1 or not numbered:
        if not numbered:
            cause = f"names its nodes, as in {first_few(sorted(names), len(names), 3)}"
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
    return _by_id(edges, ends.named(names), nodes)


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
        if first in (0, 1) and np.array_equal(ascending(numbers), np.arange(rows) + first):
            by_number = np.empty(rows, np.int64)
            by_number[numbers - first] = np.arange(len(ids))
            names = ids[by_number] if ids is numbers else [ids[row] for row in by_number]
            return _by_position(edges, nodes, ids, names)
    note = "rows named in the order of the node table"
    edges = edges.noting(Doubt(note) if out_of_order(as_labels(order)) else note)
    return _by_position(edges, nodes, ids, np.array(order) if ids is numbers else order)
