"""Excel workbooks, read by openpyxl."""

import io
import warnings
import zipfile
from typing import Any

from fjsway._base.extras import require
from fjsway._base.types import FilePath
from fjsway._read.schema import Schema
from fjsway._read.sheet import Content, Sheet

from .archive import members
from .layout import find_header, trimmed
from .request import Request
from .xml_guard import refuse_entities

_SHEET_ROWS, _SHEET_COLUMNS = 1 << 20, 256
_EXCEL_DIGITS = 10**15


def recognise(request: Request) -> bool:
    return any(name.startswith("xl/") for name in members(request) or ())


def read(request: Request) -> Content:
    """Sheets are told apart by their headers, so one workbook can hold both tables."""
    path, edges, nodes = request.path, request.edges, request.nodes
    sheets = _sheets(path, request.data)

    def table(schema: Schema, required: bool) -> Sheet | None:
        headed = [
            name
            for name, rows in sheets.items()
            if schema.is_header(find_header(_as_text(rows[:1000]), schema)[0] or ())
        ]
        fitting = headed or (list(sheets) if required else [])
        if len(fitting) > 1 or (required and not fitting):
            raise ValueError(
                f"{path}: expected one sheet headed {' and '.join(schema.positional[:2])}, "
                f"but found {len(headed)} among {', '.join(map(repr, sheets)) or 'no sheets'}"
            )
        if not fitting:
            return None
        return _sheet(f"{path}, sheet {fitting[0]!r}", sheets[fitting[0]], schema)

    return Content(
        table(edges, True) if edges else None, table(nodes, not edges) if nodes else None
    )


def _sheets(path: FilePath, data: bytes) -> dict[str, list[tuple[Any, ...]]]:
    openpyxl = require("openpyxl", "tables", "reading xlsx")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            refuse_entities(path, archive.read(name))
    sheets = {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # writers often get them wrong
            rows: list[tuple[Any, ...]] = []
            for row in sheet.iter_rows(values_only=True):
                if len(rows) == _SHEET_ROWS:
                    raise ValueError(f"{path}: a sheet has more than {_SHEET_ROWS:,} rows")
                rows.append(tuple(row[:_SHEET_COLUMNS]))
            if any(cell is not None for row in rows for cell in row):
                sheets[sheet.title] = rows
    # A table may start in any column.
    for name, rows in sheets.items():
        margin = min(i for row in rows for i, cell in enumerate(row) if cell is not None)
        sheets[name] = [row[margin:] for row in rows]
    return sheets


def _as_text(rows: list[tuple[Any, ...]]) -> list[list[str]]:
    return [trimmed(["" if cell is None else str(cell) for cell in row]) for row in rows]


def _sheet(name: str, rows: list[tuple[Any, ...]], schema: Schema) -> Sheet:
    text = _as_text(rows)
    header, skipped, width = find_header(text[:1000], schema)
    filled = [number for number in range(skipped, len(rows)) if text[number]]

    def pick(roles: dict[str, int]) -> dict[str, Any]:
        columns: dict[str, list[Any]] = {role: [] for role in roles}
        for number in filled:
            for role, column in roles.items():
                present = column < len(text[number])
                cell = rows[number][column] if present else None
                if role in ("id", "source", "target") and not isinstance(cell, str | None):
                    if not isinstance(cell, int | float) or abs(cell) >= _EXCEL_DIGITS:
                        raise ValueError(
                            f"{name}, row {number + 1}: a spreadsheet may have altered the {role} "
                            f"{cell}; store ids as text"
                        )
                    cell = int(cell) if cell == int(cell) else cell
                columns[role].append(text[number][column] if isinstance(cell, str) else cell)
        return columns

    return Sheet(
        name, header, width, pick, lambda row: f"{name}, row {filled[row] + 1}", header is not None
    )
