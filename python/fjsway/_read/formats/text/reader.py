"""Tells what a text file's rows are: those of a table, a matrix or an adjacency list."""

import re
from dataclasses import replace
from functools import partial

from fjsway._base.limits import COLUMNS
from fjsway._base.words import is_number
from fjsway._read.decoded import TOP_LINES
from fjsway._read.formats import refused
from fjsway._read.formats.array_file import grid_content
from fjsway._read.formats.request import Request
from fjsway._read.frames import frame_sheet
from fjsway._read.grids import Grid, row_grid
from fjsway._read.notes import Doubt, option
from fjsway._read.sheet import Content

from . import adjacency_list
from .delimited import Delimited
from .rows import MARKS, cells_of, find_separator, is_comment
from .top import find_top, named_header, with_declarations

_ROW = re.compile(rb"(?<![^\r\n])[ \t]*+[^\s#%]")
_DAMAGED_MATRIX = Doubt(
    f"read as edges, though it is square like a matrix with gaps ({option('format', 'matrix')})"
)


def read(request: Request) -> Content:
    lines = request.text.top
    if not "".join(lines).strip() and not any(map(str.strip, request.text.lines())):
        raise ValueError(f"{request.path}: the file is empty")
    content = _content(request, lines)
    if content.edges and not content.edges.by_symmetry:
        content = replace(content, edges=with_declarations(content.edges, lines))
    return content


def _content(request: Request, lines: list[str]) -> Content:
    separator = find_separator(lines, request)
    rows = [cells_of(line, separator) for line in lines]
    data = [row for row in rows if row and not is_comment(row)]
    count = partial(_count_rows, request)
    if request.edges is None:
        one_row = len(data) == 1 < len(data[0]) and all(map(is_number, data[0]))
        if one_row and (len(data[0]) > 3 or not data[0][0].isdecimal()):  # of opinions alone
            return Content(nodes=frame_sheet({0: data[0]}, request.path))
        top = find_top(rows, request, separator, count)
        return Content(nodes=Delimited(request, separator, top).sheet())

    declared = any(re.match(r"\s*%\s*(a?sym|bip)\b", line) for line in lines[:1])
    named = any(isinstance(name, str) for name in request.edges.chosen.values())
    open_question = data and not (request.shape or declared or named)
    open_question = open_question and not named_header(rows, request, separator)
    if request.shape == "adjlist" or (open_question and adjacency_list.marked(request, lines)):
        return adjacency_list.read(request, separator)
    grid = None
    if (width := max(map(len, data), default=0)) > COLUMNS.free:  # only a hub's line may be so
        found = adjacency_list.unmarked(request, separator, data) if open_question else None
        if isinstance(found, Content):
            return found
        COLUMNS.check(request.path, width)
    if request.shape == "matrix" or open_question:
        grid = _grid(request, separator, len(data), width)
        if content := grid_content(request, grid):
            return content
    top = find_top(rows, request, separator, count)
    if open_question and top.header is None:
        _refuse_other_formats(request, data)
        counts_skipped = top.notes and rows[top.skipped :][:1] != data[:1]
        found = None if counts_skipped else adjacency_list.unmarked(request, separator, data)
        if isinstance(found, Content):
            return found
        if grid and len(grid.top) == len(grid.left) == request.known.count and top.width > 4:
            found = _DAMAGED_MATRIX
        top = replace(top, notes=(*top.notes, found)) if found else top
    return Content(Delimited(request, separator, top).sheet())


def _count_rows(request: Request, skipped: int) -> int:
    """The rows of data past so many lines."""
    above = _ROW.subn(b"", "\n".join(request.text.top[:skipped]).encode())[1]
    return sum(_ROW.subn(b"", block)[1] for block, _ in request.text.blocks()) - above


def _grid(request: Request, separator: str, height: int, width: int) -> Grid | None:
    """The cells, if there are about as many rows as columns."""
    oblong = width < 2 or height > width + 2
    if request.shape is None and (oblong or request.text.has_more_lines(2 * width + TOP_LINES)):
        return None
    lines = [line for line in request.text.lines() if line.strip(" \t,;")]
    lines = [line for line in lines if not line.lstrip().startswith((*MARKS, "sep="))]
    if not lines:
        return None
    cells = partial(cells_of, separator=separator)
    top = cells(lines[0])
    if len(top) == 1 < width - 1 < len(lines) - 1 and (
        top[0] == str(len(lines) - 1) or not (is_number(top[0]) or request.known.has(top))
    ):  # a line of counts, or a title
        lines = lines[1:]
    if len(cells(lines[0])) == width - 1 and len(lines) == width:  # R leaves the corner out
        lines[0] = f'""{separator}{lines[0]}'
    return row_grid(request.path, lines, cells, width, request.header)


def _refuse_other_formats(request: Request, data: list[list[str]]) -> None:
    """SIF, LGL and METIS have no mark of their own."""
    known, links = request.known, [row for row in data if len(row) > 2]
    relations = {row[1] for row in links}
    if links and all(len(row) != 2 for row in data) and not any(map(is_number, relations)):
        ends = [cell for row in links[1:] or links for cell in (row[0], *row[2:])]
        unknown = known.count and not any(known.has([word]) for word in list(relations)[:20])
        worded = any(map(str.isalpha, "".join(relations)))
        if request.ends_in(".sif") or (worded and unknown and known.has(ends)):
            raise refused.refusal(request, refused.SIF)
    lines = [line.split() for line in request.text.top if line.strip()]
    heads = [row[1] for row in lines if len(row) == 2 and row[0] == "#"]
    if lines[0][0] == "#" and all(len(row) < 3 for row in lines) and len(heads) > 1:
        listed = {row[0] for row in lines}
        if request.ends_in(".lgl") or (known.has(heads) if known.count else listed & set(heads)):
            raise refused.refusal(request, refused.LGL)
    first, *rest = [row for row in lines if not is_comment(row)] or [[]]
    if 2 <= len(first) <= 4 and all(cell.isdecimal() and len(cell) < 19 for cell in first):
        nodes, entries = int(first[0]), 2 * int(first[1])
        counted = len(set(map(len, rest))) > 1 and nodes == _count_rows(request, 0) - 1 > 2
        fitting = len(rest) < nodes or sum(map(len, rest)) % (entries or 1) in (0, nodes)
        if request.ends_in(".metis") or (counted and fitting):
            raise refused.refusal(request, refused.METIS)
