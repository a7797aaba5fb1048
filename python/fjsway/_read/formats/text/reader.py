"""Tells what a text file's rows are: those of a table, a matrix or an adjacency list."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fjsway._base.types import Floats
from fjsway._base.words import is_number
from fjsway._read.formats import refused
from fjsway._read.formats.array_file import grid_content
from fjsway._read.formats.request import Request
from fjsway._read.frames import frame_sheet
from fjsway._read.grids import Grid, find_matrix, numbers_of
from fjsway._read.notes import Doubt, option
from fjsway._read.sheet import Content

from . import adjacency_list
from .comments import with_declarations
from .delimited import table_sheet
from .rows import MARKS, TOP_LINES, cells_of, find_separator, is_comment, top_lines
from .top import find_top, named_header

_NO_ROW = re.compile(r"\n(?=[ \t]*+[\n#%])")
_DAMAGED_MATRIX = Doubt(
    f"read as edges, though it is square like a matrix with gaps ({option('format', 'matrix')})"
)


def read(request: Request) -> Content:
    text, notes = request.text()
    if not text or text.isspace():
        raise ValueError(f"{request.path}: the file is empty")
    content = _content(request, text)
    if content.edges and not content.by_symmetry:
        content = replace(content, edges=with_declarations(content.edges, top_lines(text)))
    return replace(content, notes=[*notes, *content.notes])


def _content(request: Request, text: str) -> Content:
    lines = top_lines(text)
    separator = find_separator(lines, request)
    rows = [cells_of(line, separator) for line in lines]
    data = [row for row in rows if row and not is_comment(row)]

    def count(skipped: int) -> int:
        rest = f"\n{''.join(text.split(chr(10), skipped)[skipped:])}\n"
        return rest.count("\n") - 1 - len(_NO_ROW.findall(rest))

    if request.edges is None:
        one_row = len(data) == 1 < len(data[0]) and all(map(is_number, data[0]))
        if one_row and (len(data[0]) > 3 or not data[0][0].isdecimal()):  # of opinions alone
            return Content(nodes=frame_sheet({0: data[0]}, request.path))
        top = find_top(rows, request, separator, count)
        return Content(nodes=table_sheet(request, text, separator, top))

    declared = any(re.match(r"\s*%\s*(a?sym|bip)\b", line) for line in lines[:1])
    named = any(isinstance(name, str) for name in request.edges.chosen.values())
    open_question = data and not (request.shape or declared or named)
    open_question = open_question and not named_header(rows, request, separator)
    if request.shape == "adjlist" or (open_question and adjacency_list.marked(request, lines)):
        return adjacency_list.read(request, text, separator)
    grid = None
    if request.shape == "matrix" or open_question:
        grid = _grid(request, text, separator, data)
        if matrix := grid and find_matrix(grid, request.known, forced=not open_question):
            return grid_content(request.path, matrix)
    top = find_top(rows, request, separator, count)
    if open_question and top.header is None:
        _refuse_other_formats(request, data, count)
        counts_skipped = top.notes and rows[top.skipped :][:1] != data[:1]
        found = None if counts_skipped else adjacency_list.unmarked(request, text, separator, data)
        if isinstance(found, Content):
            return found
        if grid and len(grid.top) == len(grid.left) == request.known.count and top.width > 4:
            found = _DAMAGED_MATRIX
        top = replace(top, notes=(*top.notes, found)) if found else top
    return Content(table_sheet(request, text, separator, top))


def _grid(request: Request, text: str, separator: str, data: list[list[str]]) -> Grid | None:
    """The cells, if there are about as many rows as columns."""
    width = max(map(len, data), default=0)
    if request.shape is None and (width < 2 or len(data) > width + 2):
        return None
    if request.shape is None and text.count("\n") > 2 * width + TOP_LINES:
        return None
    lines = [line for line in text.split("\n") if line.strip(" \t,;")]
    lines = [line for line in lines if not line.lstrip().startswith((*MARKS, "sep="))]
    if not lines:
        return None
    top = cells_of(lines[0], separator)
    if len(top) == 1 < width - 1 < len(lines) - 1 and (
        top[0] == str(len(lines) - 1) or not (is_number(top[0]) or request.known.has(top))
    ):  # a line of counts, or a title
        lines = lines[1:]
        top = cells_of(lines[0], separator)
    shortened = len(top) == width - 1 and len(lines) == width  # R leaves the corner out
    top = ["", *top] if shortened else top + [""] * (width - len(top))
    left = [top[0], *((cells_of(line[:4096], separator) or [""])[0] for line in lines[1:])]

    def block(skipped_rows: int, skipped_columns: int) -> Floats:
        cells = np.empty((len(lines) - skipped_rows, width - skipped_columns))
        for row, line in enumerate(lines[skipped_rows:]):
            found = cells_of(line, separator)[skipped_columns:]
            if len(found) > cells.shape[1]:
                raise ValueError(f"row {row + 1} is longer than those above it")
            cells[row] = numbers_of(found, cells.shape[1], row)
        return cells

    return Grid(request.path, top, left, block, request.header)


def _refuse_other_formats(
    request: Request, data: list[list[str]], count: Callable[[int], int]
) -> None:
    """SIF and METIS have no mark of their own."""
    known, links = request.known, [row for row in data if len(row) > 2]
    relations = {row[1] for row in links}
    if links and all(len(row) != 2 for row in data) and not any(map(is_number, relations)):
        ends = [cell for row in links[1:] or links for cell in (row[0], *row[2:])]
        unknown = known.count and not any(known.has([word]) for word in list(relations)[:20])
        if request.ends_in(".sif") or (unknown and known.has(ends)):
            raise refused.refusal(request, refused.SIF)
    first = data[0]
    if 2 <= len(first) <= 4 and all(cell.isdecimal() and len(cell) < 19 for cell in first):
        ragged = len({len(row) for row in data[1:]}) > 1
        if request.ends_in(".metis") or (ragged and int(first[0]) == count(0) - 1 > 2):
            whole = len(data) == count(0)
            if not whole or sum(map(len, data[1:])) % (2 * int(first[1]) or 1) in (
                0,
                int(first[0]),
            ):
                raise refused.refusal(request, refused.METIS)
