"""Cells as numbers, with either decimal mark, and with or without groups of thousands."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fjsway._base.types import Floats
from fjsway._base.words import is_number
from fjsway._read.node_values import ANSWERS, from_words, no_score
from fjsway._read.notes import option

from .table import Table

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or a decimal?
# Two marks show which is which, and a space or an apostrophe is never a decimal mark.
_SPACES = " '’\u00a0\u202f"
_TELLING = re.compile(rf"[+\-−]?[1-9]\d{{0,2}}(?:([.,])\d{{3}}[.,]|([{_SPACES}])\d{{3}})")
_PLAINLY = "write numbers without thousands separators"


def numbers(table: Table, role: str) -> Floats:
    cells = table.columns[role]
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        return cells.astype(np.float64, copy=False)
    table, spread = table.distinct(role)
    return _parsed(table, role)[spread]


def with_gaps(table: Table, role: str, notes: list[str]) -> Floats:
    """With NaN for each cell that is missing. Opinions may be words."""
    cells, words = table.columns[role], table.schema.words if role == "opinion" else None
    numeric = isinstance(cells, list) and set(map(type, cells)) <= {int, float}
    if (numeric or isinstance(cells, np.ndarray)) and not words:
        return numbers(table, role)
    distinct, spread = table.distinct(role)
    texts = distinct.texts(role)
    values, rows = np.full(len(texts), np.nan), np.flatnonzero(~no_score(texts, words))
    if rows.size:
        cells = {role: [texts[row] for row in rows.tolist()]}
        filled = replace(distinct, columns=cells, place=lambda row: distinct.place(rows[row]))
        values[rows] = _opinions(filled, notes) if role == "opinion" else numbers(filled, role)
    return values[spread]


def _opinions(table: Table, notes: list[str]) -> Floats:
    """Numbers, yes and no as 1 and 0, or words that the user gives numbers."""
    texts, words = table.columns["opinion"], table.schema.words
    pair = next((pair for pair in ANSWERS if texts[0].strip().casefold() in pair), None)
    if pair and not words:
        notes.append(f"the opinions {pair[0]} and {pair[1]} read as 1 and 0")
        words = {pair[0]: 1, pair[1]: 0}
    elif not words and (not any(map(str.isalpha, texts[0])) or any(map(is_number, texts))):
        return numbers(table, "opinion")
    return from_words(texts, words, lambda row: f"{table.place(row)}: ")


def _parsed(table: Table, role: str) -> Floats:
    texts = table.texts(role)
    joined = "".join(texts)
    if "_" not in joined and not (table.sheet.semicolons and "." in joined):
        with suppress(ValueError):
            return np.fromiter(map(float, texts), np.float64, len(texts))
    texts = [text.strip() for text in texts]
    if telling := next(filter(None, map(_TELLING.match, texts)), None):
        texts = _without_groups(table, role, texts, telling[1] or telling[2])
    elif "," in joined:
        texts = _with_decimal_points(table, role, texts)
    elif table.sheet.semicolons and "." in joined:
        _refuse_grouped(table, role, texts, ".")
    return np.array([_number(table, role, row, text) for row, text in enumerate(texts)])


def _number(table: Table, role: str, row: int, text: str) -> float:
    try:
        return float(text.replace("_", "?").replace("−", "-"))
    except ValueError:
        cause = f"{table.texts(role)[row][:40]!r} is not a number" if text else "is missing"
        if role == "weight":
            cause += f"; to read without weights, say {option('weight', False)}"
        table.fail(row, f"the {role} {cause}")


def _without_groups(table: Table, role: str, texts: Sequence[str], group: str) -> list[str]:
    mark = {",": r"\.", ".": ","}.get(group, "[.,]")
    fitting = re.compile(rf"[+\-−]?[1-9]\d{{0,2}}(?:{re.escape(group)}\d{{3}})+(?:{mark}\d*)?")
    rows = [row for row, text in enumerate(texts) if group in text and not fitting.fullmatch(text)]
    fault = f"does not fit a column in which {group!r} groups thousands; {_PLAINLY}"
    _refuse(table, role, rows, fault)
    return [text.replace(group, "").replace(",", ".") for text in texts]


def _with_decimal_points(table: Table, role: str, texts: Sequence[str]) -> list[str]:
    grouped = [row for row, text in enumerate(texts) if "." in text and _GROUPED.fullmatch(text)]
    _refuse(table, role, grouped, f"is ambiguous in a column with commas; {_PLAINLY}")
    if not table.sheet.semicolons:
        _refuse_grouped(table, role, texts, ",")
    return [text.replace(",", ".") for text in texts]


def _refuse_grouped(table: Table, role: str, texts: Sequence[str], mark: str) -> None:
    """Fail unless some cell shows that the mark is a decimal mark."""
    marked = [row for row, text in enumerate(texts) if mark in text]
    if all(_GROUPED.fullmatch(texts[row]) for row in marked):
        cure = "remove the separator, or add a 0 after the decimals"
        _refuse(table, role, marked, f"may have a decimal mark or a thousands separator; {cure}")


def _refuse(table: Table, role: str, rows: list[int], fault: str) -> None:
    if rows:
        table.fail(rows[0], f"the {role} {table.texts(role)[rows[0]].strip()[:40]!r} {fault}")
