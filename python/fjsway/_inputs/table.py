"""Columns of cells, from a file or a data frame, and what they mean as ids, numbers or flags."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from .._types import Floats, Ints, Mask

_YES = {"1", "1.0", "true", "t", "yes", "y", "x"}
_NO = {"0", "0.0", "false", "f", "no", "n"}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or a decimal?


def plain(name: object) -> str:
    """A column name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


@dataclass(frozen=True)
class Schema:
    """The columns that a kind of table may have."""

    aliases: Mapping[str, Sequence[str]]  # by role; the first two roles are required
    positional: Sequence[str]  # the roles of the columns when there is no header
    chosen: Mapping[str, str | bool | None] = field(default_factory=dict)  # False: ignore the role

    def match(self, header: Sequence[object]) -> dict[str, list[int]]:
        """For each role that the header names, the columns with its best name."""
        names = [plain(name) for name in header]
        taken = {plain(name) for name in self.chosen.values() if isinstance(name, str)}
        found = {}
        for role, aliases in self.aliases.items():
            wanted = self.chosen.get(role)
            if wanted is False:
                continue
            free = [alias for alias in aliases if alias not in taken]
            for alias in [plain(wanted)] if isinstance(wanted, str) else free:
                if alias in names:
                    found[role] = [i for i, name in enumerate(names) if name == alias]
                    break
        return found

    def is_header(self, row: Sequence[object]) -> bool:
        return all(role in self.match(row) for role in self.positional[:2])

    def roles(self, where: str, header: Sequence[object] | None, width: int) -> dict[str, int]:
        """The column of each role."""
        found = self.match(header or [])
        listing = "no header"
        if header is not None:
            listing = "the columns " + ", ".join(repr(str(name)[:40]) for name in header[:12])
        for role, wanted in self.chosen.items():
            if isinstance(wanted, str) and role not in found:
                raise ValueError(f"{where}: no {role} column {wanted!r}; it has {listing}")
        for role, columns in found.items():
            if len(columns) > 1:
                raise ValueError(f"{where}: more than one {role} column; it has {listing}")
        roles = {role: columns[0] for role, columns in found.items()}

        if header is None:
            used = [role for role in self.positional if self.chosen.get(role) is not False]
            roles = dict(zip(used, range(width), strict=False))
        missing = [role for role in self.positional[:2] if role not in roles]
        spare = [column for column in range(width) if column not in roles.values()]
        if len(spare) == len(missing):  # nothing else that they could be
            return roles | dict(zip(missing, spare, strict=True))
        if missing:
            raise ValueError(
                f"{where}: no {missing[0]} column; it has {listing}. "
                f"Name it with {missing[0]}= or --{missing[0]}-column"
            )
        return roles


@dataclass(frozen=True)
class Coded:
    """A column of ids, as positions in a list that holds each of them once."""

    codes: Ints
    names: Any

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: int | slice) -> Any:
        if isinstance(rows, slice):
            return Coded(self.codes[rows], self.names)
        name = self.names[self.codes[rows]]
        return name.item() if isinstance(name, np.generic) else name


@dataclass(frozen=True)
class Table:
    """The columns that have a role. Each is a list of cells, an array of numbers, or Coded."""

    name: str
    columns: Mapping[str, Any]
    place: Callable[[int], str]  # where the user finds a row
    unused: Sequence[str] = ()  # names of the other columns
    header_settled: bool = True  # False: the first row may be a header with unknown names
    semicolons: bool = False  # which makes a comma in a number a decimal comma
    directed: bool | None = None  # as the file declares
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


def _text(cell: Any) -> str:
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    return "" if cell is None else str(cell).strip()
