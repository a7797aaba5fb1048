"""Tells an adjacency matrix from an edge table, in a file or in a data frame."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from fjsway._base.limits import BLANKS
from fjsway._base.types import Floats
from fjsway._base.words import first_few, is_number

from .known import Known, id_text
from .notes import Doubt, option
from .schema import is_numbering
from .sheet import Unusable

WIDEST_EDGE_TABLE = 4  # source, target, weight and time
TWO_MODES = (
    "A two-mode table, as of people by groups, is no adjacency: list its cells as edges, or "
    "project it on the people"
)


@dataclass(frozen=True)
class Grid:
    """Cells in rows and columns, of which the first of each may be labels."""

    name: str
    top: Sequence[Any]
    left: Sequence[Any]
    # The numbers past so many rows and columns, with NaN for a blank. Text is a ValueError.
    block: Callable[[int, int], Floats]
    headed: bool | None = None


@dataclass(frozen=True)
class Matrix:
    weights: Floats
    labels: Sequence[Any] | None
    notes: list[str]
    gaps: bool


@dataclass(frozen=True)
class _Reading:
    rows: int  # of labels: 0 or 1
    columns: int
    labels: Sequence[Any] | None
    order: list[int] | None = None  # of the columns, to bring them into that of the rows
    certain: bool = False


def row_grid(name: str, rows: Sequence[Any], cells: Any, width: int, headed: bool | None) -> Grid:
    """`cells` gives those of a row, which may stop short of the width."""

    def block(skipped_rows: int, skipped_columns: int) -> Floats:
        BLANKS.check("its rows", len(rows) * width, sum(map(len, rows)))
        values = np.empty((len(rows) - skipped_rows, width - skipped_columns))
        for i, row in enumerate(rows[skipped_rows:]):
            if len(found := cells(row)) > width:
                raise ValueError(f"row {i + 1} is longer than those above it")
            values[i] = numbers_of(found[skipped_columns:], values.shape[1], i)
        return values

    top = [*cells(rows[0]), *[""] * width][:width]
    return Grid(name, top, [(cells(row[:4096]) or [""])[0] for row in rows], block, headed)


def find_matrix(grid: Grid, known: Known, forced: bool = False) -> Matrix | None:
    """The matrix, or None for an edge table. What could be either is an error."""
    fault = ""
    for reading in _readings(grid, known, forced):
        try:
            weights = grid.block(reading.rows, reading.columns)
        except ValueError as error:
            if reading.certain:
                raise ValueError(f"{grid.name}: in this adjacency matrix, {error}") from None
            fault = fault or f", and {error}"
            continue
        weights = weights if reading.order is None else weights[:, reading.order]
        sure = forced or reading.certain
        blank = np.isnan(weights)
        gaps = np.array_equal(blank, np.tri(len(blank), k=-1).T) and len(blank) > WIDEST_EDGE_TABLE
        gaps_allowed = sure or gaps or (reading.rows and reading.columns)
        if not gaps_allowed and np.count_nonzero(blank) > np.count_nonzero(blank.diagonal()):
            continue
        weights = np.where(blank, 0, weights)
        ends = [weights[:, :2]]
        if reading.columns:
            ends.append(np.array([grid.left[reading.rows :], weights[:, 0]], object).T)
        verdict = sure or is_matrix(grid.name, weights, known, ends)
        if verdict is False:
            continue
        if not forced and known.count != len(weights) and _has_totals(weights):
            raise ValueError(
                f"{grid.name}: the last row and the last column of this matrix are totals; "
                f"remove them, or if they are a node's, say {option('format', 'matrix')}"
            )
        guess = f"read as an adjacency matrix ({option('format', 'edgelist')} overrides)"
        notes = [] if forced else [guess if verdict else Doubt(guess)]
        if blank.any():
            notes.append("blank cells of the matrix read as 0")
        return Matrix(weights, reading.labels, notes, bool(blank.any()))
    if forced:
        raise ValueError(
            f"{grid.name}: no square matrix, with or without labels: it has {len(grid.left):,} "
            f"rows and {len(grid.top):,} columns{fault}"
        )
    return None


def _has_totals(cells: Floats) -> bool:
    inner = cells[:-1, :-1]
    sums = np.allclose(inner.sum(0), cells[-1, :-1]) and np.allclose(inner.sum(1), cells[:-1, -1])
    return sums and len(inner) > 2 and bool(inner.any())


def half_empty(cells: Floats) -> str | None:
    """What to tell a user who names no direction, if one side of the diagonal holds nothing."""
    if len(cells) < WIDEST_EDGE_TABLE or np.tril(cells, -1).any() == np.triu(cells, 1).any():
        return None
    return (
        "one half of the matrix is empty, so every edge runs one way; if the other triangle "
        f"was left out, say {option('directed', False)}"
    )


def why_no_matrix(top: Sequence[Any], left: Sequence[Any], cells: Sequence[Any]) -> str | None:
    """For a table that has no columns of ids, but is like a matrix. `cells` are some of its own."""
    across, down = list(map(id_text, top[1:])), list(map(id_text, left))
    rows, columns = set(down), set(across)
    if 2 * len(rows & columns) > max(len(rows), len(columns), 2):
        lacking = {"column": sorted(rows - columns), "row": sorted(columns - rows)}
        faults = [f"no {k} is labelled {first_few(v, len(v))}" for k, v in lacking.items() if v]
        twice = [name for names in (across, down) for name, n in Counter(names).items() if n > 1]
        faults += [f"{name!r} is a label twice" for name in twice[:1]]
        cause = ", and ".join(faults) or "not every cell is a number"
        return f"looks like a matrix, but {cause}; make its labels agree, and remove any totals"
    texts = list(filter(None, map(id_text, cells)))
    marks = 3 * texts.count("0") > len(texts) or len(set(texts)) == 1
    if len(across) < 3 or not marks or not all(is_number(t) or t in "xX" for t in texts):
        return None
    return (
        f"looks like a matrix, but is not square with the same labels on both sides: it has "
        f"{len(down):,} rows, and the columns {first_few(top, len(top))}. {TWO_MODES}"
    )


def is_matrix(name: str, cells: Floats, known: Known, ends: Sequence[Any]) -> bool | None:
    """Whether square cells are a matrix; None: probably. `ends` are an edge table's readings."""
    size = len(cells)
    typical = not cells.diagonal().any() or (
        size > 2 and (np.array_equal(cells, cells.T) or bool(np.isin(cells, (0, 1)).all()))
    )
    if size > WIDEST_EDGE_TABLE and (typical or size == known.count):
        return True
    ids = ({id_text(cell) for cell in pair.flat} for pair in ends)
    listed = [found for found in ids if known.has(found)]
    whole = bool(np.all(cells[:, :2] % 1 == 0))
    if not listed or (known.count is None and not whole):
        return (typical or not whole) and (known.count in (size, None) or size > 2)
    if size == 2 or known.count not in (size, None):
        return False
    if not typical:
        return None if size > WIDEST_EDGE_TABLE else False
    if cells[:, 2].all() and any(len(found) >= size for found in listed):
        raise either(name, size)
    return True


def either(name: str, size: int) -> ValueError:
    return ValueError(
        f"{name}: could be a matrix of {size} nodes or a list of {size} edges; "
        f"say {option('format', 'matrix')}, or {option('format', 'edgelist')}"
    )


def _readings(grid: Grid, known: Known, forced: bool) -> Iterator[_Reading]:
    """The ways to take labels off the grid that leave a square."""
    top, left = list(map(id_text, grid.top)), list(map(id_text, grid.left))
    height, width = len(left), len(top)
    cornered = grid.headed or not is_number(top[0]) or width - 1 == known.count
    if height == width > 2 and grid.headed is not False and cornered and _distinct(left[1:]):
        across, down = top[1:], left[1:]
        labels = None if counts_rows(down) else grid.left[1:]
        certain = width > WIDEST_EDGE_TABLE + 2 and not top[0]
        if is_numbering(across):
            if across != down and set(across) == set(down):
                yield _Reading(1, 1, labels, [int(name) for name in down], certain=True)
            yield _Reading(1, 1, labels, certain=certain)
        elif set(across) == set(down):
            place = {name: column for column, name in enumerate(across)}
            certain |= not top[0] or not any(map(is_number, down))
            yield _Reading(1, 1, grid.left[1:], [place[name] for name in down], certain)
        elif all(map(_same_for_r, across, down)):
            yield _Reading(1, 1, grid.left[1:], certain=True)
    if height == width > 1 and not grid.headed:
        yield _Reading(0, 0, None)
    if height == width + 1 > 2 and grid.headed is not False and _distinct(top):
        if is_numbering(top):
            yield _Reading(1, 0, None)
        elif forced or _names_all(top, known):
            yield _Reading(1, 0, grid.top, certain=not any(map(is_number, top)) and width > 2)
    unheaded = not grid.headed or is_numbering(top)
    if height - bool(grid.headed) == width - 1 > 1 and unheaded:
        skip = int(bool(grid.headed))
        if _distinct(left[skip:]) and (forced or _names_all(left[skip:], known)):
            yield _Reading(skip, 1, grid.left[skip:])


def _distinct(names: Sequence[str]) -> bool:
    return len(set(names)) == len(names) and all(names)


def counts_rows(names: Sequence[str]) -> bool:
    return any(all(name == str(i) for i, name in enumerate(names, first)) for first in (0, 1))


def _names_all(names: Sequence[str], known: Known) -> bool:
    if known.count is None:
        return len(names) > WIDEST_EDGE_TABLE
    words = not known.named and not any(map(is_number, names))
    return len(names) == known.count and (words or known.has(names))


def _same_for_r(column: str, row: str) -> bool:
    """R makes a column's name a variable's: 7 becomes X7, and a space a point."""
    return column in (row, dotted := re.sub(r"[^\w.]", ".", row), f"X{dotted}")


def numbers_of(cells: Sequence[Any], width: int, row: int, line: str = "row") -> Floats:
    """One row or column of a grid's block. The diagonal may be struck out."""
    values = np.full(width, np.nan)
    with suppress(TypeError, ValueError):
        values[: len(cells)] = cells
        whole = not np.isnan(values[: len(cells)]).any()
        if whole and not (isinstance(cells, list) and "_" in "".join(map(str, cells))):
            return values
    values[:] = np.nan
    for column, cell in ((i, cell) for i, cell in enumerate(cells) if cell is not None):
        if isinstance(cell, Unusable):
            raise ValueError(f"a cell {cell.fault}")
        text = str(cell).strip()
        if text.casefold() in ("true", "false"):
            values[column] = text.casefold() == "true"
        elif text and not (column == row and text.casefold() in ("-", "na", "nan", "x")):
            if not is_number(text) or re.fullmatch(r"nan|[1-9]\d{0,2},\d{3}", text.casefold()):
                raise ValueError(f"{text[:40]!r} in {line} {row + 1} is no plain number")
            values[column] = float(text.replace(",", ".").replace("−", "-"))
    return values
