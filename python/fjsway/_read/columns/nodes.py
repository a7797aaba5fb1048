"""Node tables: ids, opinions, and the optional columns."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fjsway._base.types import Floats
from fjsway._base.words import counted, first_few
from fjsway._read.known import Known
from fjsway._read.node_values import check_values, missing_code_notes
from fjsway._read.notes import Doubt, not_used, option
from fjsway._read.schema import plain

from .edges import as_labels, label_at
from .numbers import numbers
from .table import Table, guess_notes

_ANSWERS = (("yes", "no"), ("y", "n"), ("true", "false"), ("t", "f"))


def id_choices(table: Table) -> Iterator[Table]:
    """The table with each other column that could hold its ids, unless the user chose one."""
    if isinstance(table.schema.chosen.get("id"), str):
        return
    aliases = table.schema.aliases["id"]
    free = [i for i in range(len(table.titles)) if i not in table.roles.values()]
    named = [i for alias in aliases for i in free if plain(table.titles[i]) == alias]
    others = [i for i in free if i not in named and (i == table.index or "id" in table.guessed)]
    for column in named + (others if table.sheet.header else []):
        with suppress(ValueError):
            other = replace(
                table,
                roles={**table.roles, "id": column},
                guessed=[role for role in table.guessed if role != "id"],
                columns={**table.columns, **table.sheet.pick({"id": column})},
            )
            other.ids("id")
            yield other


def known_nodes(table: Table) -> Known:
    if "id" not in table.columns:
        return Known.numbered(len(table))

    def columns() -> list[Any]:
        found = [other.ids("id") for other in id_choices(table) if "id" not in table.guessed]
        if table.index not in (None, table.roles["id"]) and "id" in table.guessed:
            found.append(table.sheet.pick({"id": table.index or 0})["id"])
        try:
            return [table.ids("id"), *found]
        except ValueError:
            if found:
                return found
            raise

    return Known(columns)


def node_columns(table: Table, ids: Any) -> tuple[Any, dict[str, Any], list[str]]:
    """The distinct ids in their first order, the checked values of each role, and notes."""
    if not len(ids):
        raise ValueError(f"{table.name}: the graph is empty: it has no nodes")
    labels = as_labels(ids)
    values: dict[str, Any] = {}
    notes = [*table.notes, *guess_notes(table)]
    unnamed = [role for role in table.guessed if role not in ("id", "opinion")]
    for role in list(table.schema.aliases)[1:]:
        if role not in table.columns:
            continue
        try:
            values[role] = _values(table, role, labels, notes)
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
    if _all_differ(ids):
        return ids, values, notes

    first_row: dict[Any, int] = {}
    first = np.array([first_row.setdefault(label, row) for row, label in enumerate(labels)])
    for role, column in values.items():
        rows = np.flatnonzero(column != column[first]).tolist()
        if rows:
            clashing = dict.fromkeys(label_at(ids, row) for row in rows)
            table.fail(
                rows[0],
                f"these nodes have two different values of {role}: "
                + first_few(clashing, len(clashing)),
            )
    kept = list(first_row.values())
    notes.append(f"{counted(len(ids) - len(kept), 'repeated node')} counted once")
    distinct = ids[kept] if isinstance(ids, np.ndarray) else list(first_row)
    return distinct, {role: column[kept] for role, column in values.items()}, notes


def _all_differ(ids: Any) -> bool:
    if isinstance(ids, np.ndarray):
        return bool(np.diff(np.sort(ids)).all())
    return isinstance(ids, range) or len(set(ids)) == len(ids)


def _values(table: Table, role: str, labels: Any, notes: list[str]) -> Any:
    if role in ("voter", "protected"):
        return table.flags(role)
    values = _answers(table, notes) if role == "opinion" else None
    values = numbers(table, role) if values is None else values
    check_values(role, values, labels, table.place)
    return values


def _answers(table: Table, notes: list[str]) -> Floats | None:
    """Opinions that are yes or no, as 1 and 0."""
    first = table.columns["opinion"][0]
    word = first.strip().casefold() if isinstance(first, str) else None
    pair = next((pair for pair in _ANSWERS if word in pair), None)
    if pair is None:
        return None
    words = [text.strip().casefold() for text in table.texts("opinion")]
    for row, word in enumerate(words):
        if word not in pair:
            table.fail(row, f"the opinion {word[:40]!r} is neither {pair[0]} nor {pair[1]}")
    notes.append(f"the opinions {pair[0]} and {pair[1]} read as 1 and 0")
    return np.array([word == pair[0] for word in words], np.float64)
