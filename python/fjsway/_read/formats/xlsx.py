"""The tables and matrices in an Excel workbook."""

from dataclasses import replace
from typing import Any

from fjsway._read.decoded import TOP_LINES
from fjsway._read.grids import find_matrix, row_grid
from fjsway._read.notes import not_used
from fjsway._read.packed import zip_names
from fjsway._read.sheet import Content, Sheet, Unusable

from .array_file import grid_content
from .request import Request
from .text.top import find_top, named_header
from .workbook import Cells, sheets_of

_EXCEL_DIGITS = 10**15
_SEPARATOR = "\t"  # of the text that a sheet is most like


def recognise(request: Request) -> bool:
    return any(name.startswith("xl/") for name in zip_names(request.source) or ())


def read(request: Request) -> Content:
    """Sheets are told apart by their headers, so one workbook can hold both tables."""
    sheets = sheets_of(request.path, request.data)
    content, used = Content(), []
    if request.edges:
        asked = replace(request, nodes=None)
        used.append(_choose(asked, sheets, request.source.member, required=True))
        content = _edges(asked, f"{request.path}, sheet {used[0]!r}", sheets[used[0]])
    if request.nodes:
        alone = request.edges is None
        asked = replace(request, edges=None, header=request.header if alone else None)
        if name := _choose(asked, sheets, request.source.member if alone else None, alone):
            nodes = _sheet(asked, f"{request.path}, sheet {name!r}", sheets[name])
            content, used = replace(content, nodes=nodes), [*used, name]
    unused = not_used("sheets", [name for name in sheets if name not in used])
    return replace(content, notes=[*content.notes, *unused])


def _choose(request: Request, sheets: dict[str, Cells], named: str | None, required: bool) -> str:
    schema = request.schema
    tops = {name: _as_text(rows[:TOP_LINES]) for name, rows in sheets.items()}
    headed = [name for name, top in tops.items() if named_header(top, request, _SEPARATOR)]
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


def _as_text(rows: Cells) -> list[list[str]]:
    texts = [[_text(cell).strip() for cell in row] for row in rows]
    for cells in texts:
        while cells and not cells[-1]:
            cells.pop()
    return texts


def _text(cell: Any) -> str:
    return "" if cell is None else "=" if isinstance(cell, Unusable) else str(cell)


def _edges(request: Request, name: str, rows: Cells) -> Content:
    filled = [row for row in rows if any(cell is not None for cell in row)]
    width = max(map(len, _as_text(filled)))
    forced = request.shape == "matrix"
    open_question = request.shape is None and abs(len(filled) - width) <= 1
    if request.shape == "adjlist":
        raise ValueError(f"{name}: an adjacency list is read from text; save the sheet as CSV")
    if forced or (open_question and not named_header(_as_text(filled), request, _SEPARATOR)):
        grid = row_grid(name, filled, lambda row: row[:width], width, request.header)
        if matrix := find_matrix(grid, request.known, forced):
            return grid_content(name, matrix)
    return Content(_sheet(request, name, rows))


def _sheet(request: Request, name: str, rows: Cells) -> Sheet:
    text = _as_text(rows)
    top = find_top(text[:TOP_LINES], request, _SEPARATOR, lambda at: sum(map(bool, text[at:])))
    filled = [number for number in range(top.skipped, len(rows)) if text[number]]
    widest = max((len(text[number]) for number in filled), default=0)

    def pick(roles: dict[str, int]) -> dict[str, Any]:
        columns: dict[str, list[Any]] = {role: [] for role in roles}
        for number in filled:
            for role, column in roles.items():
                present = column < len(text[number])
                cell = rows[number][column] if present else None
                if role in ("id", "source", "target") and not isinstance(
                    cell, str | Unusable | None
                ):
                    if not isinstance(cell, int | float) or abs(cell) >= _EXCEL_DIGITS:
                        raise ValueError(
                            f"{name}, row {number + 1}: a spreadsheet may have altered the {role} "
                            f"{cell}; store ids as text"
                        )
                    cell = int(cell) if cell == int(cell) else cell
                columns[role].append(text[number][column] if isinstance(cell, str) else cell)
        return columns

    hidden = [f"column {column + 1}" for column in range(top.width, widest)]
    return top.sheet(name, pick, lambda i: f"{name}, row {filled[i] + 1}", top.notes, hidden=hidden)
