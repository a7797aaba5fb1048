"""Which column of an edge table, if any, holds the weights."""

import re
from dataclasses import replace

import numpy as np

from fjsway._base.types import Floats
from fjsway._base.words import first_few
from fjsway._read.grids import WIDEST_EDGE_TABLE
from fjsway._read.notes import Doubt, option
from fjsway._read.schema import is_index, plain

from .numbers import numbers
from .table import Table

_NEVER_WEIGHTS = {"id", "label", "timeset", "key", "type", "start", "end"}
DATE = re.compile(r"\d\d?:\d\d|\d{4}[-/]\d\d[-/]\d\d|\d\d?[./]\d\d?[./]\d{4}")
_UNIX_TIMES = (3e8, 4.2e9)  # from 1979 to 2103, in seconds


def with_weights(table: Table) -> Table:
    """The table with its weights as numbers, or with a note on why it has none."""
    free = table.schema.chosen.get("weight") is None
    if "weight" not in table.columns:
        index = None if table.index is None else table.titles[table.index]
        others = [
            name
            for name in table.unused
            if plain(name) not in _NEVER_WEIGHTS and not is_index(name) and name != index
        ]
        if not (free and others):
            return table
        return table.noting(
            Doubt(
                f"read without weights, ignoring {first_few(others, len(others))} (name a column "
                f"with {option('weight')}, or say {option('weight', False)})"
            )
        )

    guessed = free and "weight" in table.guessed and len(table) > 0
    title = table.title("weight")
    if guessed and DATE.match(str(table.columns["weight"][0])):
        return table.without("weight").noting(f"{title!r} holds dates or times, not weights")
    weights = numbers(table, "weight")
    if guessed and like_times(weights):
        return table.without("weight").noting(
            Doubt(f"{title!r} read as times, not weights ({option('weight', title)} overrides)")
        )
    table = replace(table, columns={**table.columns, "weight": weights})
    if guessed and table.unused:
        note = f"took {title!r} as weight ({option('weight')} overrides)"
        if table.sheet.header is not None or table.sheet.directed is not None:
            return table.noting(note)
        if len(table.titles) > WIDEST_EDGE_TABLE:
            shape = f"{len(table):,} rows by {len(table.titles):,} columns"
            note += f"; if this is a matrix, it is not square, but {shape}, as a two-mode one is"
        return table.noting(Doubt(f"read as edges without their last cells: {note}"))
    return table


def like_times(values: Floats) -> bool:
    """Unix times in any usual unit, which unlike large weights are not all round or all equal."""
    low, high = values.min(), values.max()
    return any(
        _UNIX_TIMES[0] * unit <= low < high <= _UNIX_TIMES[1] * unit
        and bool(np.any(values % (1e5 * unit)))
        for unit in (1, 1e3, 1e6, 1e9)
    )
