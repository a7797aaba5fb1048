"""Pairs of a network's nodes, from anything that lists edges."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fjsway._base.types import Ints, Labels

from .columns.ends import ends_of, in_one_kind, positions
from .columns.table import interpret
from .files import edge_table
from .frames import column_names, frame_sheet, unwrapped
from .schema import edge_schema
from .source import is_file


def node_pairs(given: Any, labels: Labels) -> tuple[Ints, Ints, Callable[[int], str]]:
    """The positions of the two ends, and where the user finds each pair."""
    if is_file(given):
        table = edge_table(given, labels)
    else:
        if column_names(given := unwrapped(given)) is None:
            rows = list(given) if np.iterable(given) else [given]
            if not all(
                isinstance(row, tuple | list | np.ndarray) and len(row) == 2 for row in rows
            ):
                raise ValueError("candidates must be pairs of nodes, a table or a file of edges")
            given = {end: [row[end] for row in rows] for end in (0, 1)}
        table = interpret(frame_sheet(given, "the candidates"), edge_schema(weight=False))
    ends = ends_of(table)
    names, labels = in_one_kind(ends.names, labels) if is_file(given) else (ends.names, labels)
    u, v = positions(table, ends.named(names), labels, "are not in the network")
    return u.astype(np.int64), v.astype(np.int64), table.place
