"""The top of a delimited file: its separator, comments, title and header."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass

from fjsway._base.words import is_number
from fjsway._read.schema import Schema

WHITESPACE = " "
MARKS = ("#", "%")
_SEPARATORS = ("\t", ";", ",", "|", WHITESPACE)
_MAX_TOP_LINES = 1000
_MAX_TITLE_LINES = 10
_MAX_LINE = 1 << 16


@dataclass(frozen=True)
class Layout:
    separator: str
    header: list[str] | None
    skipped: int  # lines before the first row of data
    width: int


def cells_of(line: str, separator: str) -> list[str]:
    """One line's cells, without blank ones at the end."""
    if separator == WHITESPACE:
        line = line.replace("\t", " ")
    row = next(csv.reader([line[:_MAX_LINE]], delimiter=separator, skipinitialspace=True), [])
    return trimmed(row)


def trimmed(row: Sequence[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_comment(cells: Sequence[str]) -> bool:
    """A name may start with # or %, so the mark must stand apart, or the line be a single cell."""
    first = cells[0]
    return first.startswith(MARKS) and (len(cells) == 1 or not first.lstrip("#%")[:1].strip())


def find_header(rows: Sequence[list[str]], schema: Schema) -> tuple[list[str] | None, int, int]:
    """The header if there is one, the rows before the data, and the number of columns."""
    titles = 0
    for number, cells in enumerate(rows):
        if not cells:
            continue
        marked = cells[0].startswith(MARKS)
        names = cells[1:] if marked and not cells[0].strip("#%") else cells
        below = next((row for row in rows[number + 1 :] if row), names)
        if schema.is_header(names) and (not marked or len(below) == len(names)):
            return names, number + 1, len(names)
        titles += not marked
        if titles > _MAX_TITLE_LINES or (len(cells) > 1 and all(map(is_number, cells))):
            break

    lengths = [len(cells) for cells in rows if cells and not is_comment(cells)]
    width = max(reversed(lengths), key=lengths.count, default=2)
    for number, cells in enumerate(rows):
        if not cells or is_comment(cells) or (cells[0].startswith(MARKS) and len(cells) != width):
            continue
        # Words above numbers are a header, under names that the schema does not know.
        below = next((row for row in rows[number + 1 :] if row), cells)
        numeric = [i for i, role in enumerate(schema.positional) if role in ("weight", "opinion")]
        worded = numeric[0] < len(cells) and not any(map(is_number, cells))
        if worded and (schema.match(cells) or any(map(is_number, below[numeric[0] :]))):
            return cells, number + 1, len(cells)
        return None, number, width
    return None, len(rows), width


def find_layout(text: str, schema: Schema) -> Layout:
    lines = text[: 1 << 20].split("\n")[:_MAX_TOP_LINES]
    sample = [line for line in lines if line.strip() and not line.lstrip().startswith(MARKS)]
    sample = sample[:50] or [line for line in lines if line.strip()][-50:]

    def splits(separator: str) -> bool:
        rows = [cells_of(line, separator) for line in sample]
        filled = [row for row in rows if row]
        return 2 * sum(len(row) > 1 for row in filled) > len(filled)

    def heads(separator: str) -> bool:
        return any(schema.is_header(cells_of(line, separator)) for line in sample[:12])

    present = [s for s in _SEPARATORS if s == WHITESPACE or any(s in line for line in sample)]
    separator = next(filter(heads, present), None) or next(filter(splits, present), present[0])
    return Layout(separator, *find_header([cells_of(line, separator) for line in lines], schema))
