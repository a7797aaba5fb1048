"""Parquet, read by PyArrow, and xlsx, read by openpyxl."""

import io
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from .._extras import require
from .._inputs.errors import check_size
from .._inputs.frames import frame_table
from .._inputs.table import Schema, Table
from .content import Content
from .files import FilePath, check_unpacked_size
from .layout import find_header, trimmed
from .xml_guard import refuse_entities

_SHEET_ROWS, _SHEET_COLUMNS = 1 << 20, 256
_EXCEL_DIGITS = 10**15


def read_parquet(path: FilePath, data: bytes, schema: Schema) -> Table:
    parquet = require("pyarrow.parquet", "tables", "reading Parquet")
    # From a copy in Arrow's own memory: its threads must not need the interpreter to free it.
    stream = require("pyarrow", "tables", "reading Parquet").BufferOutputStream()
    stream.write(data)
    file = parquet.ParquetFile(stream.getvalue())
    meta = file.metadata
    check_size(0, meta.num_rows)
    declared = sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
    check_unpacked_size(path, len(data), max(declared, meta.num_rows * meta.num_columns))
    table = file.read(use_threads=False)
    table.validate(full=True)
    return replace(
        frame_table(table, schema, str(path)), place=lambda row: f"{path}, row {row + 1}"
    )


def read_workbook(
    path: FilePath, data: bytes, edges: Schema | None, nodes: Schema | None
) -> Content:
    """Sheets are told apart by their headers, so one workbook can hold both tables."""
    sheets = _sheets(path, data)

    def table(schema: Schema, required: bool) -> Table | None:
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
        return _sheet_table(f"{path}, sheet {fitting[0]!r}", sheets[fitting[0]], schema)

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


def _sheet_table(name: str, rows: list[tuple[Any, ...]], schema: Schema) -> Table:
    text = _as_text(rows)
    header, skipped, width = find_header(text[:1000], schema)
    roles = schema.roles(name, header, width)
    filled = [number for number in range(skipped, len(rows)) if text[number]]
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
    unused = [title for i, title in enumerate(header or ()) if i not in roles.values()]
    return Table(
        name, columns, lambda row: f"{name}, row {filled[row] + 1}", unused, header is not None
    )
