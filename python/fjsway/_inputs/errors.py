"""Wording and limits that every kind of input shares."""

import sys
import warnings
from collections.abc import Hashable, Iterable
from itertools import islice
from pathlib import Path

MAX_NODES = 500_000_000
MAX_ENTRIES = 2**31 - 1  # of the adjacency: the core's indices have 32 bits


class InputWarning(UserWarning):
    """The input was read, but perhaps not as it was meant."""


def warn(message: str) -> None:
    """Issue an InputWarning at the user's own line."""
    package = str(Path(__file__).parent.parent)
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def first_few(labels: Iterable[Hashable], total: int, most: int = 5) -> str:
    """The first labels, and how many more there are."""
    shown = [repr(label)[:60] for label in islice(labels, most)]
    return ", ".join(shown) + (f" and {total - len(shown):,} more" if total > len(shown) else "")


def counted(count: float, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_size(nodes: int, entries: int) -> None:
    """Refuse a graph by its declared size, before anything is allocated for it."""
    if nodes > MAX_NODES:
        raise ValueError(f"the graph has {nodes:,} nodes, and the limit is {MAX_NODES:,}")
    if entries > MAX_ENTRIES:
        raise ValueError(
            f"the adjacency has {entries:,} entries, and the limit is {MAX_ENTRIES:,} "
            "(an undirected edge counts twice)"
        )
