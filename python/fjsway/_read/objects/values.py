"""The nodes' labels, and their values where these come as a table, as pairs or as a view."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fjsway._base.types import Labels
from fjsway._base.words import first_few
from fjsway._read.columns.ends import as_labels
from fjsway._read.columns.nodes import node_columns, other_columns
from fjsway._read.columns.table import Table, interpret
from fjsway._read.frames import array_sheet, column_names, frame_sheet, node_frame_sheet, unwrapped
from fjsway._read.known import Known
from fjsway._read.listing import columns_of
from fjsway._read.mismatch import Columns
from fjsway._read.node_values import ByNode, by_label
from fjsway._read.schema import Schema, Words, node_schema
from fjsway._read.sheet import Sheet, as_list
from fjsway._read.structure import GraphOptions
from fjsway._record import DEFAULT_RESISTANCE


@dataclass(frozen=True)
class NodeArguments:
    values: dict[str, Any]  # by role
    notes: list[str]
    words: Words = None  # for the opinions, if they are still words
    other_ids: Columns = ()


def distinct(labels: Any) -> Labels:
    try:
        result = as_labels(labels.tolist() if hasattr(labels, "tolist") else labels)
        if isinstance(result, range) or len(set(result)) == len(result):
            return result
    except TypeError as error:
        raise ValueError(f"nodes must be a sequence of hashable labels: {error}") from None
    seen: dict[Hashable, int] = {}
    twice = {label for i, label in enumerate(result) if seen.setdefault(label, i) != i}
    raise ValueError(f"these labels name more than one node: {first_few(twice, len(twice))}")


def known_of(opinions: Any, options: GraphOptions) -> Known:
    if options.nodes is not None:
        return Known(lambda: [distinct(options.nodes)])
    if isinstance(opinions, Mapping) or hasattr(opinions, "iloc"):
        return Known(lambda: [list(getattr(opinions, "index", opinions))])
    if isinstance(opinions, list | tuple | np.ndarray) and np.iterable(opinions):
        size = opinions.size if isinstance(opinions, np.ndarray) else len(opinions)
        return Known(lambda: [range(size)], size)
    return Known()


def node_arguments(arguments: dict[str, Any], words: Words, partial: bool) -> NodeArguments:
    """The arguments by role, with views and tables turned into mappings.

    A table of opinions also gives the values that are left out, or named by their column.
    """
    given = {role: unwrapped(value) for role, value in arguments.items()}
    for role in ("resistance", "cost", "min_resistance", "max_resistance", "turnout", "district"):
        if role == "district" and isinstance(given[role], list | tuple):
            continue  # its pairs may be labels
        if sheet := _table_sheet(given[role], f"the {role}s"):
            known = node_schema({}).aliases
            aliases = {"id": known["id"], role: known.get(role, (role, f"{role}s"))}
            given[role] = _by_role(interpret(sheet, Schema(aliases, ("id", role))))[0][role]
    sheet = _table_sheet(given["opinion"], "the opinions")
    if sheet is None:
        return NodeArguments(given, [], words)
    chosen = {
        role: value if isinstance(value, str) and value in (sheet.header or ()) else False
        for role, value in given.items()
        if role != "opinion" and value is not None and value is not DEFAULT_RESISTANCE
    }
    table = interpret(sheet, node_schema(chosen, words, partial))
    if "id" in table.guessed and table.index is not None and _index_names_nodes(table):
        table = interpret(replace(sheet, id_column=table.titles[table.index]), table.schema)
    values, notes = _by_role(table)
    return NodeArguments(given | values, notes, None, other_columns(table))


def _by_role(table: Table) -> tuple[dict[str, Any], list[str]]:
    """Each column as a mapping, or as an array if the table has no ids, and notes."""
    labelled = "id" in table.columns
    ids, values, notes = node_columns(table, table.ids("id") if labelled else range(len(table)))
    if labelled:
        labels = as_list(ids)
        values = {r: ByNode(zip(labels, v.tolist(), strict=True)) for r, v in values.items()}
    return values, notes


def _index_names_nodes(table: Table) -> bool:
    """Whether the index is likelier to hold the ids than the one column that has no role."""
    index = table.sheet.pick({"id": table.index or 0})["id"]
    ids = as_list(table.ids("id"))
    numbers_only = isinstance(index, np.ndarray) and table.titles[0] == "index"
    return not numbers_only or len(set(ids)) < len(ids)


def node_sheet(nodes: Any) -> Sheet:
    """Any opinions in memory, to stand in for a file of nodes."""
    nodes, name = unwrapped(nodes), "the nodes"
    if sheet := _table_sheet(nodes, name):
        return sheet
    if (mapping := by_label("opinion", nodes)) is not None:
        return frame_sheet({"id": list(mapping), "opinion": list(mapping.values())}, name)
    if column_names(nodes) is not None:
        return node_frame_sheet(nodes, name)
    if not np.iterable(nodes):
        raise TypeError(f"nodes must be a file, a table, a mapping or an array, not {nodes!r}")
    return array_sheet(nodes if np.ma.is_masked(nodes) else np.asarray(nodes), name)


def _table_sheet(given: Any, name: str) -> Sheet | None:
    if isinstance(given, list | tuple):
        if len(given) < 2 or not all(isinstance(row, tuple) and len(row) == 2 for row in given):
            return None
        if not all(isinstance(row[1], Mapping) for row in given):
            return frame_sheet(dict(enumerate(map(list, zip(*given, strict=True)))), name)
        given = dict(given)
    if isinstance(given, Mapping):
        first: Any = next(iter(given.values()), None)
        if isinstance(first, Mapping) and all(isinstance(v, Mapping) for v in given.values()):
            columns = columns_of(list(given.values())) | {"node id": list(given)}
            return frame_sheet(columns, name, id_column="node id")
        if np.ndim(first) != 1 or not node_schema({}).match(list(given)):
            return None
    names = column_names(given)
    if names is None or (len(names) < 2 and hasattr(given, "iloc")):
        return None
    if hasattr(given, "iloc") and len(given) == 1 and not node_schema({}).match(names):
        return None  # one row, with a column for each node
    return node_frame_sheet(given, name)
