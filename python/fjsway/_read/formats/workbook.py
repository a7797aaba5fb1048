"""The cells of an Excel workbook, read by openpyxl."""

import io
import re
import warnings
import zipfile
from typing import Any

from fjsway._base.extras import require
from fjsway._base.limits import BLANKS
from fjsway._read.sheet import Unusable

from .xml_guard import refuse_entities

_ROW_CELLS = 16  # even an empty row takes the memory of so many cells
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
            refuse_entities(path, part := archive.read(name))
            formulas |= name.startswith("xl/worksheets") and bool(_FORMULA.search(part))
        # XlsxWriter gives every formula the value 0, and asks for a calculation on loading.
        book = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        pending = re.search(rb'fullCalcOnLoad="(1|true)"', book) is not None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets: dict[str, Cells] = {sheet.title: [] for sheet in book.worksheets}
        cells = filled = 0
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # writers often get them wrong
            for row in map(list, sheet.iter_rows(values_only=True)):
                cells, filled = cells + len(row) + _ROW_CELLS, filled + len(row) - row.count(None)
                BLANKS.check(f"{path}, sheet {sheet.title!r}", cells, filled)
                sheets[sheet.title].append(row)
        if formulas:
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True).worksheets:
                _mark_formulas(sheets[sheet.title], sheet, book[sheet.title], pending)
    for name, rows in list(sheets.items()):
        columns = (i for row in rows for i, cell in enumerate(row) if cell is not None)
        if (margin := min(columns, default=None)) is None:
            del sheets[name]
        for row in rows if margin else ():
            del row[:margin]
    return sheets


def _mark_formulas(rows: Cells, written: Any, calculated: Any, pending: bool) -> None:
    """A formula whose result is the empty text has the type of text."""
    written.reset_dimensions()
    found = [
        (i, j, value.value, value.data_type)
        for i, pair in enumerate(zip(written.iter_rows(), calculated.iter_rows(), strict=True))
        for j, (formula, value) in enumerate(zip(*pair, strict=True))
        if formula.data_type == "f"
    ]
    placeholders = pending and all(value in (0, None) for _, _, value, _ in found)
    for i, j, value, kind in found:
        if placeholders or (value is None and kind not in ("s", "str")):
            rows[i][j] = _UNCALCULATED
