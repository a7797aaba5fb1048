"""The cells of an Excel workbook, read by openpyxl."""

import io
import re
import warnings
import zipfile
from typing import Any

from fjsway._base.extras import require
from fjsway._read.sheet import Unusable

from .xml_guard import refuse_entities

_MAX_ROWS, _MAX_COLUMNS, _MAX_CELLS = 1 << 20, 1 << 14, 1 << 28
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_UNCALCULATED = Unusable(
    "is a formula that was never calculated; open the workbook in a spreadsheet program and save it"
)

Cells = list[list[Any]]


def sheets_of(path: str, data: bytes) -> dict[str, Cells]:
    """The sheets that are not empty, each from its first filled column."""
    openpyxl = require("openpyxl", "tables", "reading xlsx")
    formulas = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            part = archive.read(name)
            refuse_entities(path, part)
            formulas = formulas or (
                name.startswith("xl/worksheets") and bool(_FORMULA.search(part))
            )
        # XlsxWriter gives every formula the value 0, and asks for a calculation on loading.
        book = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        pending = re.search(rb'fullCalcOnLoad="(1|true)"', book) is not None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {sheet.title: _cells(path, sheet) for sheet in book.worksheets}
        if formulas:
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True).worksheets:
                _mark_formulas(sheets[sheet.title], sheet, book[sheet.title], pending)
    filled = {}
    for name, rows in sheets.items():
        columns = (i for row in rows for i, cell in enumerate(row) if cell is not None)
        if (margin := min(columns, default=None)) is not None:
            filled[name] = [row[margin:] for row in rows]
    return filled


def _cells(path: str, sheet: Any) -> Cells:
    sheet.reset_dimensions()  # writers often get them wrong
    rows: Cells = []
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        rows.append(list(row[:_MAX_COLUMNS]))
        cells += len(rows[-1])
        if len(rows) > _MAX_ROWS or cells > _MAX_CELLS:
            raise ValueError(
                f"{path}: a sheet has more than {_MAX_ROWS:,} rows or {_MAX_CELLS:,} cells"
            )
    return rows


def _mark_formulas(rows: Cells, written: Any, calculated: Any, pending: bool) -> None:
    """A formula whose result is the empty text has the type of text."""
    written.reset_dimensions()
    found = [
        (i, j, value.value, value.data_type)
        for i, pair in enumerate(zip(written.iter_rows(), calculated.iter_rows(), strict=True))
        for j, (formula, value) in enumerate(zip(*pair, strict=True))
        if formula.data_type == "f" and j < _MAX_COLUMNS
    ]
    placeholders = pending and all(value in (0, None) for _, _, value, _ in found)
    for i, j, value, kind in found:
        if placeholders or (value is None and kind not in ("s", "str")):
            rows[i][j] = _UNCALCULATED
