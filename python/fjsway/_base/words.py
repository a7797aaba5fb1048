"""Lists, counts and numbers as text."""

import re
from collections.abc import Hashable, Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import islice

_NUMBER = re.compile(r"[+\-−]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?|nan|[+-]?inf", re.IGNORECASE)


def first_few(labels: Iterable[Hashable], total: int, most: int = 5) -> str:
    """The first labels, and how many more there are."""
    shown = [repr(label)[:60] for label in islice(labels, most)]
    return ", ".join(shown) + (f" and {total - len(shown):,} more" if total > len(shown) else "")


def counted(count: float, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def people(count: float) -> str:
    return f"{count:,} {'person' if count == 1 else 'people'}"


def is_number(cell: str) -> bool:
    return len(cell) < 100 and _NUMBER.fullmatch(cell) is not None


def bound_text(value: float, digits: int, upper: bool) -> str:
    """A bound, rounded away from what it bounds so that it still holds."""
    outward = Context(digits, ROUND_CEILING if upper else ROUND_FLOOR)
    return f"{float(outward.create_decimal(repr(float(value)))):.{digits}g}"
