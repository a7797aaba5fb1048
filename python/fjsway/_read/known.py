"""What the opinions tell about the nodes. It decides between two readings of the edges."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

_FLOAT = re.compile(r"-?\d{1,20}(?:\.\d{0,40}(?:[eE][+-]?\d{1,3})?|[eE][+-]?\d{1,3})", re.ASCII)


def id_text(cell: Any) -> str:
    """A cell as text, with a whole number that was written as a float made an integer again."""
    text = "" if cell is None else str(cell).strip()
    if _FLOAT.fullmatch(text) and abs(value := Decimal(text)) < 2**53 and value == int(value):
        return str(int(value))
    return text


def ascending(ids: Any) -> Any:
    """The distinct integers of an array."""
    if np.all(ids[1:] > ids[:-1]):
        return ids
    ids = np.sort(ids)
    return ids[np.append(True, ids[1:] != ids[:-1])]


def count_distinct(ids: Any) -> int:
    if isinstance(ids, np.ndarray):
        return len(ascending(ids))
    return len(ids if isinstance(ids, range) else set(ids))


class Known:
    """`columns` gives whatever may hold the ids, the likeliest first. Without it, any id may be."""

    def __init__(
        self, columns: Callable[[], Sequence[Any]] | None = None, count: int | None = None
    ) -> None:
        self._columns, self._count = columns, count
        self.named = count is None  # False: the opinions have no ids

    @classmethod
    def numbered(cls, count: int) -> "Known":
        """Nodes without ids, which the edges may number from 0 or from 1."""
        return cls(lambda: [range(count + 1)], count)

    @cached_property
    def _ids(self) -> Sequence[Any]:
        return self._columns() if self._columns else []

    @cached_property
    def _texts(self) -> set[str]:
        lists = (ids for ids in self._ids if not _integers(ids))
        return {*chain.from_iterable(map(str.strip, map(str, ids)) for ids in lists)}

    @cached_property
    def _floats(self) -> set[str]:
        return set(map(id_text, filter(_FLOAT.fullmatch, self._texts)))

    @cached_property
    def count(self) -> int | None:
        if self._count is not None or not self._ids:
            return self._count
        return count_distinct(self._ids[0])

    def has(self, cells: Iterable[Any]) -> bool:
        """Whether every cell could name a node."""
        if not self._columns:
            return True
        rest = set(map(id_text, cells)) - self._texts
        if not all(re.fullmatch(r"0|-?[1-9][0-9]{0,18}", text) for text in rest):
            return False
        numbers = set(map(int, rest - self._floats if rest else ()))
        for ids in filter(_integers, self._ids):
            if isinstance(ids, range):
                numbers = {number for number in numbers if number not in ids}
            elif small := [number for number in numbers if abs(number) < 2**63]:
                numbers -= set(ids[np.isin(ids, small)].tolist())
        return not numbers


def _integers(ids: Any) -> bool:
    return isinstance(ids, range) or (isinstance(ids, np.ndarray) and ids.dtype.kind == "i")
