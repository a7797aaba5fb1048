"""What the opinions tell about the nodes. It decides between two readings of the edges."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache, cached_property
from itertools import chain, filterfalse
from typing import Any

import numpy as np

LONGEST_COMPOSED = 1000  # characters; the time to order stacked accents grows with their square
_FLOAT = re.compile(r"-?\d{1,20}(?:\.\d{0,40}(?:[eE][+-]?\d{1,3})?|[eE][+-]?\d{1,3})", re.ASCII)


def id_text(cell: Any) -> str:
    """A cell as text with its accents composed, or as an integer if it is a whole float."""
    text = "" if cell is None else str(cell).strip()
    if _FLOAT.fullmatch(text) and abs(value := Decimal(text)) < 2**53 and value == int(value):
        return str(int(value))
    return unicodedata.normalize("NFC", text) if len(text) < LONGEST_COMPOSED else text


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

    def __init__(self, columns: Callable[[], list[Any]] = list, count: int | None = None) -> None:
        self._ids, self._count = cache(columns), count
        self.named = count is None  # False: the opinions have no ids

    @cached_property
    def _texts(self) -> set[str]:
        lists = (ids for ids in self._ids() if not _integers(ids))
        return {*chain.from_iterable(map(str.strip, map(str, ids)) for ids in lists)}

    @cached_property
    def _respelled(self) -> set[str]:
        odd = chain(filter(_FLOAT.fullmatch, self._texts), filterfalse(str.isascii, self._texts))
        return set(map(id_text, odd))

    @cached_property
    def count(self) -> int | None:
        return count_distinct(self._ids()[0]) if self.named and self._ids() else self._count

    def has(self, cells: Iterable[Any]) -> bool:
        """Whether every cell could name a node."""
        if not self._ids():
            return True
        rest = {t for t in set(map(id_text, cells)) - self._texts if t not in self._respelled}
        if not all(re.fullmatch(r"0|-?[1-9][0-9]{0,18}", text) for text in rest):
            return False
        numbers = set(map(int, rest))
        for ids in filter(_integers, self._ids()):
            if isinstance(ids, range):
                numbers = {number for number in numbers if number not in ids}
            elif small := [number for number in numbers if abs(number) < 2**63]:
                numbers -= set(ids[np.isin(ids, small)].tolist())
        return not numbers


def _integers(ids: Any) -> bool:
    return isinstance(ids, range) or (isinstance(ids, np.ndarray) and ids.dtype.kind == "i")
