"""Signs that the columns taken for the ends of the edges hold something else."""

import re
from collections.abc import Iterator
from itertools import chain, islice, product
from typing import Any

import numpy as np

from fjsway._base.words import first_few, is_number
from fjsway._read.grids import TWO_MODES
from fjsway._read.known import id_text
from fjsway._read.notes import Doubt, option

from .ends import Ends, ends_of
from .table import Table
from .weights import DATE, SAMPLE, like_dates, like_times

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~‐-―←-⇿]+")
# A spreadsheet keeps six digits of a number with twelve or more, and a float about sixteen.
_ROUNDED = re.compile(r"^\d(?:\.\d{1,5}[eE]\+1[1-5]|(?:\.\d+)?[eE]\+(?:1[6-9]|[2-9]\d))$", re.M)
_NUMERAL = re.compile(r"[+-]?[.,]?[0-9][0-9.,eE+-]*")
_BRACKETS = set("()[]{}<>',;:")
_NAME_THEM = "name the two columns, as in source='column 1', target='column 3'"


def checked_ends(table: Table) -> tuple[Table, Ends]:
    """The ends, and the table without its cells for them."""
    ends = ends_of(table)
    # Rows of zeros and ones with no header are no edges between the nodes 0 and 1.
    binary = isinstance(ends.names, np.ndarray) and len(ends.names) < 3 < len(table) - 1
    if binary and "weight" in table.guessed and set(ends.names.tolist()) <= {0, 1}:
        raise ValueError(
            f"{table.name}: looks like a matrix of {len(table):,} rows and {len(table.titles):,} "
            f"columns, which is not square. {TWO_MODES}; if these are edges after all, name the "
            f"third column with {option('weight', 'column 3')}"
        )
    for role in ("source", "target"):  # in place, so that their memory is free at once
        table.columns[role] = range(len(table))
    return table.noting(*_rounded_ids(ends.names)), ends


def _rounded_ids(names: Any) -> list[str]:
    """On ids that have lost digits, and so may have made one person of several."""
    if isinstance(names, np.ndarray):
        long = names[names >= 10**16]  # of which a spreadsheet stores fifteen digits
        example = len(long) > 3 and not np.any(long % 100) and str(long[0])
    else:
        joined = "\n".join(map(str, names))
        example = "+" in joined and (found := _ROUNDED.search(joined)) is not None and found[0]
    cause = f"ids such as {example} look rounded, as by a spreadsheet, which may have merged nodes"
    return [Doubt(f"{cause}; export them as text")] if example else []


def doubts(table: Table, ends: Ends) -> list[str]:
    """For edges whose ids no node table vouches for."""
    if not len(table):
        return []
    firsts = (end[:SAMPLE].tolist() for end in (ends.sources, ends.targets))
    sample = [[str(ends.names[code]) for code in codes] for codes in firsts]
    found = chain(_odd_names(table, ends.names, sample), _odd_columns(table, ends, sample))
    return [Doubt(cause) for cause in islice(found, 1)]


def _odd_names(table: Table, names: Any, sample: list[list[str]]) -> Iterator[str]:
    if isinstance(names, np.ndarray):
        return
    lines = "\n".join(["", *map(str, names), ""]).casefold()
    if "\ufeff" in lines:
        yield "a byte-order mark read as part of a name, as when a joined file repeats the header"
    if table.sheet.header and all(f"\n{end.casefold()}\n" in lines for end in table.end_titles):
        yield "the header's names read as nodes too, as when a joined file repeats the header"
    distinct = list(dict.fromkeys(chain(*sample)))
    for name in filter(_PUNCTUATION.fullmatch, distinct):
        yield f"{name!r} read as a node, though it is punctuation; {_NAME_THEM}"
    for (ids, others), at in product((sample, sample[::-1]), (0, -1)):
        marks = {name[at] for name in ids}
        if len(marks) == 1 < len(ids) and marks <= _BRACKETS - {others[0][at]}:
            yield f"{ids[0][at]!r} read as part of each name, as in {ids[0]!r}; remove it"
    numeric = 4 * sum(map(is_number, distinct)) > 3 * len(distinct)
    if numeric and (words := [name for name in map(str, names) if not _NUMERAL.fullmatch(name)]):
        yield f"{first_few(words, len(words))} read as nodes among ids that are numbers"
    for ids in (ids for ids in sample if all(map(is_number, ids))):
        for name in (name for name in ids if not id_text(name).lstrip("+-").isdecimal()):
            yield f"{name} read as a node, though it is no whole number; {_NAME_THEM}"


def _odd_columns(table: Table, ends: Ends, sample: list[list[str]]) -> Iterator[str]:
    if "source" not in table.guessed and "target" not in table.guessed:
        return
    sources, targets = sample
    apart = set(sources).isdisjoint(targets)
    if apart and _are_times(sources) != _are_times(targets):
        title = table.title("source" if _are_times(sources) else "target")
        yield f"{title!r} read as nodes, though it looks like times or dates; {_NAME_THEM}"
    third = table.columns["weight"] if "weight" in table.guessed else None
    if isinstance(third, np.ndarray):
        weights, heard = set(map(id_text, third[:SAMPLE].tolist())), set(targets)
        counting = any(sources == list(map(str, range(i, i + len(sources)))) for i in (0, 1))
        if (apart or counting) and 2 * len(weights & heard) >= max(len(weights), len(heard), 7):
            yield f"{table.title('weight')!r} read as weights, but looks like ids; {_NAME_THEM}"
    first = ends.sources[0], ends.targets[0]
    words = not (table.sheet.header_settled or is_number(sources[0]) or is_number(targets[0]))
    rest = (np.isin(end[1:], first).any() for end in (ends.sources, ends.targets))
    if words and len(table) > 1 and not any(rest):
        cause = f"{sources[0]!r} and {targets[0]!r} read as an edge, though they may be a header"
        yield f"{cause} ({option('header', True)})"


def _are_times(cells: list[str]) -> bool:
    if all(re.fullmatch(r"\d{8,19}(\.\d+)?", cell, re.ASCII) for cell in cells):
        return like_times(values := np.array(cells, np.float64)) or like_dates(values)
    return all(map(DATE.match, cells))
