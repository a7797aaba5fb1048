"""The rows of a CSV, TSV or whitespace-separated table."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from fjsway._base.words import counted, is_number
from fjsway._read.formats.request import Request
from fjsway._read.notes import option
from fjsway._read.sheet import Sheet

from .plain_text import plain_columns
from .rows import WHITESPACE, is_comment, trimmed, without_remark
from .top import Top


def table_sheet(request: Request, text: str, separator: str, top: Top) -> Sheet:
    path, notes = request.path, list(top.notes)
    body = "".join(text.split("\n", top.skipped)[top.skipped :])

    def place(row: int) -> str:
        rows = enumerate(_rows(request, body, separator, top, []))
        return f"{path}, line {next(line for i, (line, _) in rows if i == row)}"

    def pick(roles: dict[str, int]) -> dict[str, Any]:
        columns = plain_columns(body, separator, top, roles, request.known)
        if columns is None:
            columns = {role: [] for role in roles}
            appends = [(columns[role].append, column) for role, column in roles.items()]
            for _, cells in _rows(request, body, separator, top, notes):
                for append, column in appends:
                    append(cells[column])
        return columns

    return Sheet(
        path,
        top.header,
        top.width,
        pick,
        place,
        header_settled=top.settled,
        like_pandas=top.like_pandas,
        semicolons=separator == ";",
        id_column=top.id_column,
        notes=notes,
    )


def _rows(
    request: Request, body: str, separator: str, top: Top, notes: list[str]
) -> Iterator[tuple[int, list[str]]]:
    """Each row of data with its line number, padded to the table's width."""
    if separator == WHITESPACE:
        body = body.replace("\t", " ")
    reader = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True)
    path, width, last_line = request.path, top.width, top.skipped
    unclosed, remarks = body.count('"') % 2 == 1, top.header is None and "#" in body
    repeated = top.header if top.header and not any(map(is_number, top.header)) else None
    # Without a header, cells past those that are read do no harm, unless they may be decimals.
    unweighted = request.schema.chosen.get("weight") is False
    ragged = top.header is None and (unweighted or (width > 2 and separator != ","))
    lines: list[str] = []
    commented = longer = 0
    try:
        for row in reader:
            line, last_line = last_line + 1, top.skipped + reader.line_num
            cells = trimmed(row)
            if not cells or cells == repeated:
                continue
            if cells[0][:1] in "#%" and is_comment(cells):
                lines = lines or body.split("\n")
                if len(cells) == 1 or not _is_row(request, lines[line - top.skipped - 1], cells):
                    commented += len(cells) == width > 1
                    continue
            if last_line > line and unclosed:
                raise ValueError(f"{path}, line {line}: a quotation mark is never closed")
            cells = without_remark(cells) if remarks else cells
            if len(cells) > width and not ragged:
                cure = f"; to read the first two alone, say {option('weight', False)}"
                raise ValueError(
                    f"{path}, line {line}: {len(cells)} cells, where the table has "
                    f"{counted(width, 'column')}{cure if request.edges and not top.header else ''}"
                )
            longer += len(cells) > width
            yield line, cells + [""] * (width - len(cells))
    except csv.Error as error:
        raise ValueError(f"{path}, line {last_line + 1}: {error}") from None
    if commented:
        notes.append(f"{counted(commented, 'row')} marked as a comment not used")
    if longer:
        notes.append(f"cells past column {width} not used in {counted(longer, 'row')}")


def _is_row(request: Request, line: str, cells: list[str]) -> bool:
    """Whether a line that starts like a comment is in quotation marks, or names two nodes."""
    known = request.known
    return line.lstrip(" ").startswith('"') or (known.count is not None and known.has(cells[:2]))
