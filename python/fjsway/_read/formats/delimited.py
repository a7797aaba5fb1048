"""CSV, TSV and whitespace-separated files."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from fjsway._base.types import FilePath
from fjsway._read.sheet import Content, Sheet
from fjsway._read.source import decode

from .layout import WHITESPACE, Layout, find_layout, is_comment, trimmed
from .plain_text import plain_columns
from .request import Request

_KONECT = re.compile(r"\s*%\s*(a?sym)\b")


def read(request: Request) -> Content:
    path, schema = request.path, request.schema
    text, notes = decode(path, request.data, request.encoding)
    if not text.strip():
        raise ValueError(f"{path}: the file is empty")
    layout = find_layout(text, schema)
    body = "".join(text.split("\n", layout.skipped)[layout.skipped :])

    def place(row: int) -> str:
        rows = enumerate(_rows(path, body, layout))
        return f"{path}, line {next(line for i, (line, _) in rows if i == row)}"

    def pick(roles: dict[str, int]) -> dict[str, Any]:
        columns = plain_columns(body, layout, roles)
        if columns is None:
            columns = {role: [] for role in roles}
            appends = [(columns[role].append, column) for role, column in roles.items()]
            for _, cells in _rows(path, body, layout):
                for append, column in appends:
                    append(cells[column])
        return columns

    konect = _KONECT.match(text)
    if re.match(r"\s*#\s*Directed graph", text):  # SNAP writes that on undirected graphs too
        notes.append("the file calls itself directed, which counts only if you say so too")
    sheet = Sheet(
        str(path),
        layout.header,
        layout.width,
        pick,
        place,
        header_settled=layout.header is not None,
        header_guessed=layout.header is not None and not schema.is_header(layout.header),
        semicolons=layout.separator == ";",
        directed=konect[1] == "asym" if konect else None,
        notes=notes,
    )
    return request.only(sheet)


def _rows(path: FilePath, body: str, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """Each row of data with its line number, padded to the table's width."""
    if layout.separator == WHITESPACE:
        body = body.replace("\t", " ")
    reader = csv.reader(io.StringIO(body), delimiter=layout.separator, skipinitialspace=True)
    width, last_line = layout.width, layout.skipped
    unclosed = body.count('"') % 2 == 1
    try:
        for row in reader:
            line, last_line = last_line + 1, layout.skipped + reader.line_num
            cells = trimmed(row)
            if not cells or is_comment(cells) or cells == layout.header:
                continue
            if last_line > line and unclosed:
                raise ValueError(f"{path}, line {line}: a quotation mark is never closed")
            if len(cells) > width:
                raise ValueError(
                    f"{path}, line {line}: {len(cells)} cells, where the table has {width} columns"
                )
            yield line, cells + [""] * (width - len(cells))
    except csv.Error as error:
        raise ValueError(f"{path}, line {last_line + 1}: {error}") from None
