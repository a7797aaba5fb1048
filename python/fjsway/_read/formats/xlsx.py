"""The tables and matrices in an Excel workbook, whose cells openpyxl reads."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from fjsway._base.extras import require
from fjsway._base.limits import BLANKS, REPEATS
from fjsway._read.decoded import TOP_LINES
from fjsway._read.grids import row_grid
from fjsway._read.notes import not_used
from fjsway._read.packed import zip_names
from fjsway._read.sheet import Content, Sheet, Unusable

from .array_file import grid_content
from .refused import refuse_entities
from .request import Request
from .text.top import find_top, named_header

_EXCEL_DIGITS = 10**15
_HEADER_ROWS = 20
_IDS = ("id", "source", "target")
_TAB = "\t"  # the separator of the text that a sheet is most like
_ROW_CELLS = 16  # even an empty row takes the memory of so many cells
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_UNCALCULATED = Unusable(
    "is a formula that was never calculated; open the workbook in a spreadsheet program and save it"
)

Cells = list[list[Any]]


def recognise(request: Request) -> bool:
    return any(name.startswith("xl/") for name in zip_names(request.source) or ())


def read(request: Request) -> Content:
    """Sheets are told apart by their headers, so one workbook can hold both tables."""
    sheets = _sheets_of(request.path, request.source.data)
    texts = {name: _as_text(request, rows) for name, rows in sheets.items()}
    content, used = Content(), []
    if request.edges:
        asked = replace(request, nodes=None)
        used.append(name := _choose(asked, texts, request.source.member, required=True))
        content = _edges(asked, f"{request.path}, sheet {name!r}", sheets[name], texts[name])
    if request.nodes:
        alone = request.edges is None
        asked = replace(request, edges=None, header=request.header if alone else None)
        if name := _choose(asked, texts, request.source.member if alone else None, alone):
            nodes = _sheet(asked, f"{request.path}, sheet {name!r}", sheets[name], texts[name])
            content, used = replace(content, nodes=nodes), [*used, name]
    unused = not_used("sheets", [name for name in sheets if name not in used])
    return replace(content, notes=[*content.notes, *unused])


def _choose(request: Request, sheets: dict[str, Cells], named: str | None, required: bool) -> str:
    headed = [n for n, text in sheets.items() if named_header(text[:TOP_LINES], request, _TAB)]
    fitting = headed or (list(sheets) if required else [])
    if named is not None:
        fitting = [name for name in sheets if name == named]
    if len(fitting) > 1 or (required and not fitting):
        raise ValueError(
            f"{request.path}: expected one sheet headed {' and '.join(request.schema.required)}, "
            f"but found {len(headed)} among {', '.join(map(repr, sheets)) or 'no sheets'}; "
            f"name one like this: {request.path}/{next(iter(fitting or sheets), 'Sheet1')}"
        )
    return fitting[0] if fitting else ""


def _as_text(request: Request, rows: Cells) -> Cells:
    @lru_cache(1 << 16, typed=True)  # so that a shared string stays shared
    def text(cell: Any) -> str:
        return "=" if isinstance(cell, Unusable) else str(cell).strip()

    texts = [["" if cell is None else text(cell) for cell in row] for row in rows]
    for cells in texts:
        while cells and not cells[-1]:
            cells.pop()
    # These rows are searched for a header or a matrix, so each of their cells counts as used.
    searched = chain(*islice(filter(None, texts), max(map(len, texts)) + _HEADER_ROWS))
    REPEATS.check(request.path, sum(map(len, searched)), request.source.packed)
    return texts


def _edges(request: Request, name: str, rows: Cells, text: Cells) -> Content:
    filled, width = [row for row in rows if row.count(None) < len(row)], max(map(len, text))
    square = request.shape is None and abs(len(filled) - width) <= 1
    if request.shape == "adjlist":
        raise ValueError(f"{name}: an adjacency list is read from text; save the sheet as CSV")
    grid = None
    if request.shape == "matrix" or (square and not named_header(text, request, _TAB)):
        grid = row_grid(name, filled, lambda row: row[:width], width, request.header)
    return grid_content(request, grid) or Content(_sheet(request, name, rows, text))


def _sheet(request: Request, name: str, rows: Cells, text: Cells) -> Sheet:
    top = find_top(text[:TOP_LINES], request, _TAB, lambda at: sum(map(bool, text[at:])))
    filled = [number for number in range(top.skipped, len(rows)) if text[number]]
    widest = max((len(text[number]) for number in filled), default=0)

    def pick(roles: dict[str, int]) -> dict[str, Any]:
        columns: dict[str, list[Any]] = {role: [] for role in roles}
        for number in filled:
            for role, column in roles.items():
                cell = rows[number][column] if column < len(text[number]) else None
                if role in _IDS and not isinstance(cell, str | Unusable | None):
                    if not isinstance(cell, int | float) or abs(cell) >= _EXCEL_DIGITS:
                        raise ValueError(
                            f"{name}, row {number + 1}: a spreadsheet may have altered the {role} "
                            f"{cell}; store ids as text"
                        )
                    cell = int(cell) if cell == int(cell) else cell
                columns[role].append(text[number][column] if isinstance(cell, str) else cell)
        return columns

    hidden = [f"column {column + 1}" for column in range(top.width, widest)]
    told: Any = vars(top) | {"hidden": hidden}
    return Sheet(name=name, pick=pick, place=lambda i: f"{name}, row {filled[i] + 1}", **told)


def _sheets_of(path: str, data: bytes) -> dict[str, Cells]:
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
