"""Gives a sheet's columns their roles, and reads their cells as ids or flags."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from fjsway._base.types import Mask
from fjsway._base.words import counted
from fjsway._read.grids import why_no_matrix
from fjsway._read.notes import option
from fjsway._read.schema import NoColumnError, Schema, is_index
from fjsway._read.sheet import Coded, Place, Sheet, Unusable, as_list

YES = {"1", "1.0", "true", "t", "yes", "y", "x"}
NO = {"0", "0.0", "false", "f", "no", "n"}


@dataclass(frozen=True)
class Table:
    """The columns that have a role. Each is a list of cells, an array of numbers, or Coded."""

    sheet: Sheet
    schema: Schema
    titles: Sequence[str]  # of all the sheet's columns
    index: int | None  # the column that labels the rows
    roles: Mapping[str, int]
    guessed: Sequence[str]  # the roles that no name gave
    columns: dict[str, Any]
    place: Place
    notes: Sequence[str] = ()

    @property
    def name(self) -> str:
        return self.sheet.name

    @property
    def unused(self) -> list[str]:
        """The titles of the sheet's columns that have no role."""
        used = {self.roles[role] for role in self.columns}
        return [title for i, title in enumerate(self.titles) if i not in used]

    @property
    def end_titles(self) -> list[str]:
        """What a header calls the source and the target, even one that gave no roles."""
        header = dict(enumerate(self.sheet.header or self.sheet.passed_header))
        return [str(header.get(self.roles[end], self.title(end))) for end in ("source", "target")]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def title(self, role: str) -> str:
        return self.titles[self.roles[role]]

    def noting(self, *notes: str) -> "Table":
        return replace(self, notes=[*self.notes, *notes])

    def without(self, *roles: str) -> "Table":
        return replace(self, columns={k: v for k, v in self.columns.items() if k not in roles})

    def fail(self, row: int, cause: str) -> NoReturn:
        raise ValueError(f"{self.place(row)}: {cause}")

    def ids(self, role: str) -> Any:
        """An integer array, or a list of labels."""
        cells = self.columns[role]
        if isinstance(cells, Coded):
            distinct = role == "id" and len(cells.names) == len(cells)  # and so in their order
            cells = cells.names if distinct else cells.tolist()
            if "" not in cells:
                return cells
        if isinstance(cells, np.ndarray):
            whole = cells.dtype.kind in "uf" and bool(np.all(np.abs(cells) < 2**53))
            if cells.dtype.kind == "i" or (whole and not np.any(cells % 1)):
                return cells.astype(np.int64, copy=False)
            cells = cells.tolist()
        kinds = set(map(type, cells))
        if kinds <= {str, int} and "" not in cells:
            return cells
        return [self._id(role, row, cell) for row, cell in enumerate(cells)]

    def _id(self, role: str, row: int, cell: Any) -> Any:
        if isinstance(cell, np.generic):
            cell = cell.item()
        try:
            hash(cell)
        except TypeError:
            self.fail(row, f"the {role} {cell!r} cannot name a node")
        if isinstance(cell, Unusable):
            self.fail(row, f"the {role} {cell.fault}")
        if cell is None or cell == "" or cell != cell:
            self.fail(row, f"the {role} is missing")
        whole = isinstance(cell, float) and cell.is_integer()
        if whole and abs(cell) >= 2**53:
            self.fail(row, f"the {role} {cell} is a float and has lost digits; store it as text")
        return int(cell) if whole else cell

    def distinct(self, role: str) -> tuple["Table", Any]:
        """A table with fewer of the column's repeated cells, and the index that restores them."""
        cells = self.columns[role]
        if not isinstance(cells, Coded):
            return self, slice(None)

        def place(code: int) -> str:
            return self.place(int(np.argmax(cells.codes == code)))

        return replace(self, columns={role: cells.names}, place=place), cells.codes

    def texts(self, role: str) -> list[str]:
        """A cell that is no text passes through its exact decimal form."""
        cells = self.columns[role]
        kinds = set(map(type, cells))
        if Unusable in kinds:
            row = next(row for row, cell in enumerate(cells) if isinstance(cell, Unusable))
            self.fail(row, f"the {role} {cells[row].fault}")
        return cells if kinds <= {str} else list(map(_text, cells))

    def flags(self, role: str) -> Mask:
        """Yes or no. A blank means no, where the column has no other word for it."""
        table, spread = self.distinct(role)
        words = [text.strip().casefold() for text in table.texts(role)]
        allowed = YES | NO | ({""} if NO.isdisjoint(words) else set())
        for row, word in enumerate(words):
            if word not in allowed:
                table.fail(row, f"{role} must be 1 or 0, true or false, or yes or no, not {word!r}")
        return np.array([word in YES for word in words], dtype=bool)[spread]


def interpret(sheet: Sheet, schema: Schema) -> Table:
    if sheet.id_column and not isinstance(schema.chosen.get("id"), str):
        schema = replace(schema, chosen={**schema.chosen, "id": sheet.id_column})
    headed, index = sheet.header is not None, sheet.index
    titles = [f"column {i + 1}" for i in range(sheet.width)]
    names = titles if sheet.header is None else sheet.header
    if index is None and headed and names and is_index(names[0]):
        index = 0
    try:
        roles, guessed = schema.roles(sheet.name, names, headed, index)
    except NoColumnError as error:
        raise error if schema.of_nodes else NoColumnError(_no_edge_list(sheet, error)) from None
    titles = [str(name) or title for name, title in zip(names, titles, strict=True)]
    columns = sheet.pick(roles)
    notes = sheet.notes
    for role in sheet.blanks.keys() & columns.keys():
        gaps = sum(cell is None for cell in columns[role])
        if role == "weight" and 0 < gaps < len(columns[role]):
            notes = [*notes, f"{counted(gaps, 'edge')} without a weight given weight 1"]
        columns[role] = [sheet.blanks[role] if cell is None else cell for cell in columns[role]]
    return Table(sheet, schema, titles, index, roles, guessed, columns, sheet.place, notes)


def _no_edge_list(sheet: Sheet, error: ValueError) -> str:
    """What else a table may be that has no columns for the ends of edges."""
    if sheet.header is None:
        fault = "no edge list, since a row has a single cell, and no format that is read"
        return f"{sheet.name}: {fault}"
    with suppress(ValueError):
        some = {"id": 0} | {f"cell {i}": i for i in range(1, min(sheet.width, 20))}
        left, *columns = map(as_list, sheet.pick(some).values())
        if cause := why_no_matrix(sheet.header, left, [c for cells in columns for c in cells[:99]]):
            return f"{sheet.name}: {cause}. If it lists edges, say source= and target="
    adjlist = option("format", "adjlist")
    return f"{error}; if each row lists a node and its neighbours, say {adjlist}"


def guess_notes(table: Table) -> list[str]:
    """On the required roles that went to columns with other names."""
    roles = [role for role in table.schema.positional[:2] if role in table.guessed]
    if table.sheet.header is None or not roles:
        return []
    taken = " and ".join(f"{table.title(role)!r} as {role}" for role in roles)
    return [f"took {taken} ({', '.join(map(option, roles))} overrides)"]


def _text(cell: Any) -> str:
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    return "" if cell is None else str(cell).strip()
