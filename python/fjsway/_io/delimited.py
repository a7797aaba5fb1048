"""CSV, TSV and whitespace-separated files, read by NumPy if all numbers and by csv otherwise."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._inputs.table import Schema, Table
from .files import FilePath, decode
from .layout import WHITESPACE, Layout, find_layout, is_comment, trimmed

_ID_ROLES = ("source", "target", "id")
_KONECT = re.compile(r"\s*%\s*(a?sym)\b")


def read_delimited(path: FilePath, data: bytes, schema: Schema, encoding: str | None) -> Table:
    text, notes = decode(path, data, encoding)
    if not text.strip():
        raise ValueError(f"{path}: the file is empty")
    layout = find_layout(text, schema)
    roles = schema.roles(str(path), layout.header, layout.width)
    body = "".join(text.split("\n", layout.skipped)[layout.skipped :])

    def place(row: int) -> str:
        rows = enumerate(_rows(path, body, layout))
        return f"{path}, line {next(line for i, (line, _) in rows if i == row)}"

    columns = _numeric_columns(body, layout, roles)
    if columns is None:
        columns = {role: [] for role in roles}
        appends = [(columns[role].append, column) for role, column in roles.items()]
        for _, cells in _rows(path, body, layout):
            for append, column in appends:
                append(cells[column])
    if layout.header and not schema.is_header(layout.header):
        taken = (f"{layout.header[roles[role]]!r} as {role}" for role in schema.positional[:2])
        notes.append(f"took the columns {' and '.join(taken)}")
    konect = _KONECT.match(text)
    if re.match(r"\s*#\s*Directed graph", text):  # SNAP writes that on undirected graphs too
        notes.append("the file calls itself directed, which counts only if you say so too")
    return Table(
        str(path),
        columns,
        place,
        unused=[name for i, name in enumerate(layout.header or ()) if i not in roles.values()],
        header_settled=layout.header is not None,
        semicolons=layout.separator == ";",
        directed=konect[1] == "asym" if konect else None,
        notes=notes,
    )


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


def _numeric_columns(body: str, layout: Layout, roles: dict[str, int]) -> dict[str, Any] | None:
    """The columns, if every id is a plain integer and every other cell a plain number."""
    if not body.isascii() or not body.strip():
        return None
    data = body.encode()
    decimals = b"" if layout.separator == ";" else b".eE-+"  # there a point may group thousands
    if data.translate(None, b"0123456789 \t\n" + layout.separator.encode() + decimals):
        return None
    # 007, +7 and -0 are names of their own.
    codes = np.frombuffer(b"\n" + data + b"\n", np.uint8)
    separating = np.zeros(256, bool)
    separating[list(b" \t\n" + layout.separator.encode())] = True
    leads = np.flatnonzero(separating[codes[:-2]] & (codes[1:-1] <= ord("0"))) + 1
    first, second = codes[leads], codes[leads + 1]
    digit = (second >= ord("0")) & (second <= ord("9"))
    if np.any(((first == ord("0")) & digit) | (first == ord("+")) | (first == ord("-"))):
        return None

    ids = {roles[role] for role in _ID_ROLES if role in roles}
    fields = [(str(i), np.int64 if i in ids else np.float64) for i in range(layout.width)]
    separator = None if layout.separator == WHITESPACE else layout.separator
    try:
        rows = np.loadtxt(io.BytesIO(data), fields, comments=None, delimiter=separator, ndmin=1)
    except ValueError:
        return None
    return {role: np.ascontiguousarray(rows[str(column)]) for role, column in roles.items()}
