"""Which column of an edge table, if any, holds the weights."""

import re
from dataclasses import replace

import numpy as np

from fjsway._base.types import Floats
from fjsway._base.words import first_few
from fjsway._read.grids import WIDEST_EDGE_TABLE
from fjsway._read.notes import Doubt, option
from fjsway._read.schema import is_index, plain

from .ends import Pair
from .numbers import numbers
from .table import Table

_NEVER_WEIGHTS = {"id", "label", "timeset", "key", "type", "start", "end"}
DATE = re.compile(r"\d\d?:\d\d|\d{4}[-/]\d\d[-/]\d\d|\d\d?[./]\d\d?[./]\d{4}")
SAMPLE = 1000  # rows
_UNIX_TIMES = (3e8, 4.2e9)  # from 1979 to 2103, in seconds


def with_weights(table: Table, ends: Pair) -> Table:
    """The table with its weights as numbers, or with a note on why it has none."""
    free = table.schema.chosen.get("weight") is None
    if "weight" not in table.columns:
        index = None if table.index is None else table.titles[table.index]
        unindexed = (name for name in table.unused if name != index and not is_index(name))
        others = [name for name in unindexed if plain(name) not in _NEVER_WEIGHTS]
        if not (free and others):
            return table
        cause = f"read without weights, ignoring {first_few(others, len(others))}"
        cure = f"name a column with {option('weight')}, or say {option('weight', False)}"
        return table.noting(Doubt(f"{cause} ({cure})"))

    guessed = free and "weight" in table.guessed and len(table) > 0
    title = table.title("weight")
    if guessed and DATE.match(str(table.columns["weight"][0])):
        return table.without("weight").noting(f"{title!r} holds dates or times, not weights")
    weights = numbers(table, "weight")
    if guessed and like_times(weights):
        note = f"{title!r} read as times, not weights ({option('weight', title)} overrides)"
        return table.without("weight").noting(Doubt(note))
    table = replace(table, columns={**table.columns, "weight": weights})
    note = f"took {title!r} as weight ({option('weight')} overrides)"
    if guessed and (kind := "dates or years" if like_dates(weights) else _like_keys(weights, ends)):
        cause = f"took {title!r} as weight, though it looks like {kind}"
        table = table.noting(Doubt(f"{cause} ({option('weight', False)} overrides)"))
    if guessed and table.unused and table.sheet.header is None and table.sheet.directed is None:
        if len(table.titles) > WIDEST_EDGE_TABLE:
            shape = f"{len(table):,} rows by {len(table.titles):,} columns"
            note += f"; if this is a matrix, it is not square, but {shape}, as a two-mode one is"
        return table.noting(Doubt(f"read as edges without their last cells: {note}"))
    other_attribute = free and table.sheet.blanks and title != "weight"
    return table.noting(note) if guessed or other_attribute else table


def _like_keys(weights: Floats, ends: Pair) -> str:
    """A multigraph numbers the edges between each two nodes from 0."""
    pairs, keys = np.column_stack([end[:SAMPLE] for end in ends]), weights[:SAMPLE]
    if len(keys) < 2 or keys.min() != 0 or np.any(keys % 1):
        return ""
    firsts, distinct = (set(map(frozenset, some.tolist())) for some in (pairs[keys == 0], pairs))
    return "a multigraph's keys" if firsts == distinct else ""


def like_dates(values: Floats) -> bool:
    """Years from 1800 to 2099, alone or with more digits that mostly start with a month."""
    values = values[:SAMPLE]
    for unit in (1, 1e2, 1e4, 1e6, 1e8, 1e10):
        if 1800 * unit <= values.min() and values.max() < 2100 * unit and not np.any(values % 1):
            months = values // (unit / 100) % 100
            return unit == 1 or bool(np.mean((months >= 1) & (months <= 12)) > 0.8)
    return False


def like_times(values: Floats) -> bool:
    """Unix times in any usual unit, which unlike large weights are not all round or all equal."""
    low, high = values.min(), values.max()
    return any(
        _UNIX_TIMES[0] * unit <= low < high <= _UNIX_TIMES[1] * unit
        and bool(np.any(values % (1e5 * unit)))
        for unit in (1, 1e3, 1e6, 1e9)
    )
