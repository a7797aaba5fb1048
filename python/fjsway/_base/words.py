"""Lists, counts and numbers as text."""

import re
from collections.abc import Hashable, Iterable
from itertools import islice

_NUMBER = re.compile(r"[+\-−]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?|nan|[+-]?inf", re.IGNORECASE)


def first_few(labels: Iterable[Hashable], total: int, most: int = 5) -> str:
    """The first labels, and how many more there are."""
    shown = [repr(label)[:60] for label in islice(labels, most)]
    return ", ".join(shown) + (f" and {total - len(shown):,} more" if total > len(shown) else "")


def counted(count: float, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def is_number(cell: str) -> bool:
    return len(cell) < 100 and _NUMBER.fullmatch(cell) is not None
