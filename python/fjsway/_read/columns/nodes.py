"""Node tables: ids, opinions, and the optional columns."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from fjsway._base.words import counted
from fjsway._read.known import Known, count_distinct, id_text
from fjsway._read.mismatch import Columns
from fjsway._read.node_values import check_values, missing_code_notes, two_values, unscored_cure
from fjsway._read.notes import Doubt, not_used, option
from fjsway._read.schema import plain
from fjsway._read.sheet import Unusable, as_list

from .ends import in_one_kind
from .numbers import numbers, with_gaps
from .table import Table, guess_notes

# Each column that is tried for the ids takes a pass over the file, so a wide table gets few.
_MAX_TRIED, _MAX_PASSED = 50, 10**6  # columns, and columns in all passes together


def id_choices(table: Table, every: bool = False) -> Iterator[tuple[Table, Any]]:
    """The table and its ids, and the same by each other likely column, or by `every` one."""
    with suppress(ValueError, KeyError):  # a blank or no ids, but another column may do
        yield table, table.ids("id")
    taken = set(table.roles.values())
    free = {i: plain(title) for i, title in enumerate(table.titles) if i not in taken}
    named = [i for alias in table.schema.aliases["id"] for i in free if free[i] == alias]
    others = [i for i in free if table.sheet.header and (i == table.index or "id" in table.guessed)]
    chosen = isinstance(table.schema.chosen.get("id"), str)
    tried = free if every else () if chosen else dict.fromkeys(named + others)
    for column in islice(tried, min(_MAX_TRIED, _MAX_PASSED // len(table.titles))):
        with suppress(ValueError):
            other = replace(
                table,
                roles={**table.roles, "id": column},
                guessed=[role for role in table.guessed if role != "id"],
                columns={**table.columns, **table.sheet.pick({"id": column})},
            )
            yield other, other.ids("id")


def other_columns(table: Table) -> Columns:
    """They are read only if ids turn out not to match."""
    return ((t.title("id"), as_list(ids)) for t, ids in id_choices(table, True) if t is not table)


def known_nodes(table: Table) -> Known:
    if "id" not in table.columns:
        return Known(lambda: [range(len(table) + 1)], len(table))  # from 0 or from 1

    def columns() -> list[Any]:
        guessed = "id" in table.guessed
        found = [ids for _, ids in islice(id_choices(table), 1 if guessed else None)]
        if guessed and table.index not in (None, table.roles["id"]):
            found.append(table.sheet.pick({"id": table.index or 0})["id"])
        return found or [table.ids("id")]

    return Known(columns)


def node_columns(table: Table, ids: Any) -> tuple[Any, dict[str, Any], list[str]]:
    """The distinct ids in their first order, the checked values of each role, and notes."""
    if not len(ids):
        raise ValueError(f"{table.name}: the graph is empty: it has no nodes")
    values: dict[str, Any] = {}
    notes = [*table.notes, *guess_notes(table)]
    unnamed = [role for role in table.guessed if role not in ("id", "opinion")]
    for role in list(table.schema.aliases)[1:]:
        if role not in table.columns:
            continue
        try:
            values[role] = _values(table, role, ids, notes)
        except ValueError:
            if role not in unnamed:
                raise
            table = table.without(*unnamed[unnamed.index(role) :])
    if unnamed and "opinion" in table.guessed:
        taken = ", ".join(f"{table.title(role)!r} as {role}" for role in values)
        example = option("opinion", table.title(unnamed[0]))
        notes.append(Doubt(f"took {taken} (name the columns, as in {example})"))
    elif taken := ", ".join(f"{table.title(r)!r} as {r}" for r in unnamed if r in values):
        notes.append(Doubt(f"took {taken} (a header, or the argument of that name, overrides)"))
    notes += missing_code_notes(values["opinion"]) if "opinion" in values else []
    notes += not_used("node columns", [*table.unused, *table.sheet.hidden])
    if ids is getattr(table.columns.get("id"), "names", None) or count_distinct(ids) == len(ids):
        return ids, values, notes

    labels = as_list(ids)
    first_row: dict[Any, int] = {}
    first = np.array([first_row.setdefault(label, row) for row, label in enumerate(labels)])
    for role, column in values.items():
        same = (column == column[first]) | ((column != column) & (column != column)[first])
        if rows := np.flatnonzero(~same).tolist():
            table.fail(rows[0], two_values(role, [labels[row] for row in rows]))
    kept = list(first_row.values())
    notes.append(f"{counted(len(ids) - len(kept), 'repeated node')} counted once")
    distinct = ids[kept] if isinstance(ids, np.ndarray) else list(first_row)
    return distinct, {role: column[kept] for role, column in values.items()}, notes


def _values(table: Table, role: str, labels: Any, notes: list[str]) -> Any:
    if role in ("voter", "protected"):
        return table.flags(role)
    if role in ("district", "group"):
        return _categories(table, role)
    optional = role in ("opinion", "turnout", "seats")
    values = with_gaps(table, role, notes) if optional else numbers(table, role)
    gaps = np.isnan(values) & optional
    check_values(role, np.where(gaps, 0, values), labels, table.place)
    if role == "opinion" and not table.schema.partial and (rows := np.flatnonzero(gaps).tolist()):
        unscored = list(dict.fromkeys(map(as_list(labels).__getitem__, rows)))
        nan = str(table.columns[role][rows[0]]).lower() == "nan"
        cause = f"opinion NaN for node {unscored[0]!r}" if nan else "the opinion is missing"
        table.fail(rows[0], cause + unscored_cure(len(unscored), unscored))
    return values


def _categories(table: Table, role: str) -> Any:
    """Integers if all that are not blank are whole numbers, and otherwise as they are."""
    distinct, spread = table.distinct(role)
    cells = as_list(distinct.columns[role])
    if Unusable in set(map(type, cells)):
        distinct.texts(role)
    if isinstance(spread, np.ndarray):  # of a text file, whose cells have no type
        (whole,) = in_one_kind([id_text(cell) or "0" for cell in cells])
        if isinstance(whole, np.ndarray):
            cells = [cell and number for cell, number in zip(cells, whole.tolist(), strict=True)]
    return np.fromiter(cells, object, len(cells))[spread]
