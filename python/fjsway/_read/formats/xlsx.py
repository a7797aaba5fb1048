"""The tables and matrices in an Excel workbook."""

from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from fjsway._base.limits import REPEATS
from fjsway._read.decoded import TOP_LINES
from fjsway._read.grids import row_grid
from fjsway._read.notes import not_used
from fjsway._read.packed import zip_names
from fjsway._read.sheet import Content, Sheet, Unusable

from .array_file import grid_content
from .request import Request
from .text.top import find_top, named_header
from .workbook import Cells, sheets_of

_EXCEL_DIGITS = 10**15
_HEADER_ROWS = 20
_IDS = ("id", "source", "target")
_TAB = "\t"  # the separator of the text that a sheet is most like


def recognise(request: Request) -> bool:
    return any(name.startswith("xl/") for name in zip_names(request.source) or ())


def read(request: Request) -> Content:
    """Sheets are told apart by their headers, so one workbook can hold both tables."""
    sheets = sheets_of(request.path, request.source.data)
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
    schema = request.schema
    headed = [n for n, text in sheets.items() if named_header(text[:TOP_LINES], request, _TAB)]
    fitting = headed or (list(sheets) if required else [])
    if named is not None:
        fitting = [name for name in sheets if name == named]
    if len(fitting) > 1 or (required and not fitting):
        raise ValueError(
            f"{request.path}: expected one sheet headed {' and '.join(schema.required)}, "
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
