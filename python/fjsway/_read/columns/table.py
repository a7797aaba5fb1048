"""Gives a sheet's columns their roles, and reads their cells as ids, numbers or flags."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from fjsway._base.types import Floats, Mask
from fjsway._read.schema import Schema
from fjsway._read.sheet import Coded, Sheet

_YES = {"1", "1.0", "true", "t", "yes", "y", "x"}
_NO = {"0", "0.0", "false", "f", "no", "n"}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or a decimal?


@dataclass(frozen=True)
class Table:
    """The columns that have a role. Each is a list of cells, an array of numbers, or Coded."""

    name: str
    columns: Mapping[str, Any]
    place: Callable[[int], str]  # where the user finds a row
    unused: Sequence[str] = ()  # names of the other columns
    # These three are the sheet's.
    header_settled: bool = True
    semicolons: bool = False
    directed: bool | None = None
    notes: Sequence[str] = ()

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def fail(self, row: int, cause: str) -> NoReturn:
        raise ValueError(f"{self.place(row)}: {cause}")

    def ids(self, role: str) -> Any:
        """An integer array, a list of labels, or Coded."""
        cells = self.columns[role]
        if isinstance(cells, Coded):
            return cells
        if isinstance(cells, np.ndarray):
            if cells.dtype.kind == "i":
                return cells.astype(np.int64, copy=False)
            cells = cells.tolist()
        kinds = set(map(type, cells))
        if kinds <= {str, int} and "" not in cells:
            return cells
        return [self._id(role, row, cell) for row, cell in enumerate(cells)]

    def _id(self, role: str, row: int, cell: Any) -> Any:
        if isinstance(cell, np.generic):
            cell = cell.item()
        if cell is None or cell == "" or cell != cell:
            self.fail(row, f"the {role} is missing")
        if isinstance(cell, float) and cell.is_integer():
            if abs(cell) >= 2**53:
                self.fail(
                    row, f"the {role} {cell} is a float and has lost digits; store it as text"
                )
            return int(cell)
        try:
            hash(cell)
        except TypeError:
            self.fail(row, f"the {role} {cell!r} cannot name a node")
        return cell

    def numbers(self, role: str) -> Floats:
        cells = self.columns[role]
        if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
            return cells.astype(np.float64)
        # A cell that is no text passes through its exact decimal form.
        texts = cells if set(map(type, cells)) <= {str} else [_text(cell) for cell in cells]
        joined = "".join(texts)
        if "," in joined:
            texts = self._with_decimal_points(role, texts)
        elif self.semicolons and "." in joined:
            self._refuse_grouped(role, [(i, t) for i, t in enumerate(texts) if "." in t])
        if "_" not in joined:
            try:
                return np.fromiter(map(float, texts), np.float64, len(texts))
            except ValueError:
                pass
        return np.array([self._number(role, row, text) for row, text in enumerate(texts)])

    def _number(self, role: str, row: int, text: str) -> float:
        try:
            return float(text.replace("_", "?").replace("−", "-"))
        except ValueError:
            shown = _text(self.columns[role][row])[:40]
            self.fail(row, f"the {role} {f'{shown!r} is not a number' if text else 'is missing'}")

    def _with_decimal_points(self, role: str, texts: Sequence[str]) -> list[str]:
        for row, text in enumerate(texts):
            if "." in text and ("," in text or _GROUPED.fullmatch(text)):
                self.fail(
                    row,
                    f"the {role} {text!r} is ambiguous in a column with commas; "
                    "write numbers without thousands separators",
                )
        if not self.semicolons:
            self._refuse_grouped(role, [(i, t) for i, t in enumerate(texts) if "," in t])
        return [text.replace(",", ".") for text in texts]

    def _refuse_grouped(self, role: str, marked: list[tuple[int, str]]) -> None:
        """Fail unless some cell shows that the mark in these cells is a decimal mark."""
        if all(_GROUPED.fullmatch(text) for _, text in marked):
            row, text = marked[0]
            self.fail(
                row,
                f"the {role} {text!r} may have a decimal mark or a thousands separator; "
                "remove the separator, or add a 0 after the decimals",
            )

    def flags(self, role: str) -> Mask:
        """Yes or no. A blank means no, where the column has no other word for it."""
        words = [_text(cell).casefold() for cell in self.columns[role]]
        allowed = _YES | _NO | ({""} if _NO.isdisjoint(words) else set())
        for row, word in enumerate(words):
            if word not in allowed:
                self.fail(row, f"{role} must be 1 or 0, true or false, or yes or no, not {word!r}")
        return np.array([word in _YES for word in words], dtype=bool)


def interpret(sheet: Sheet, schema: Schema) -> Table:
    if sheet.id_column:
        schema = replace(schema, chosen={**schema.chosen, "id": sheet.id_column})
    header, notes = sheet.header or (), list(sheet.notes)
    roles = schema.roles(sheet.name, sheet.header, sheet.width)
    columns = sheet.pick(roles)
    for role in sheet.blanks.keys() & columns.keys():
        columns[role] = [sheet.blanks[role] if cell is None else cell for cell in columns[role]]
    if sheet.header_guessed:
        taken = (f"{header[roles[role]]!r} as {role}" for role in schema.positional[:2])
        notes.append(f"took the columns {' and '.join(taken)}")
    unused = [str(name) for i, name in enumerate(header) if i not in roles.values()]
    return Table(
        sheet.name,
        columns,
        sheet.place,
        unused if sheet.all_columns_meant else (),
        sheet.header_settled,
        sheet.semicolons,
        sheet.directed,
        notes,
    )


def _text(cell: Any) -> str:
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    return "" if cell is None else str(cell).strip()
