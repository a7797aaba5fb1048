"""The two ends of each edge, as codes for the distinct ids, and their places among the nodes."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np

from fjsway import _core
from fjsway._base.run import current_run
from fjsway._base.types import Ints, Labels
from fjsway._read.mismatch import Columns, unlisted_doubts, unmatched
from fjsway._read.node_values import unscored_cure
from fjsway._read.sheet import Coded, as_list

from .table import Table

NO_OPINION = "have an edge but no opinion"
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")

Pair = tuple[Ints, Ints]  # the positions of the sources, and those of the targets


@dataclass(frozen=True)
class Ends:
    sources: Ints
    targets: Ints
    names: Any  # by code: an array of integers, or a list


def ends_of(table: Table) -> Ends:
    sources, targets = table.columns["source"], table.columns["target"]
    if isinstance(sources, Coded) and "" not in sources.names:
        return Ends(sources.codes, targets.codes, sources.names)
    columns = [table.ids("source"), table.ids("target")]
    if all(isinstance(ids, np.ndarray) for ids in columns):
        codes, names = _core.number_ids(columns, current_run())
        return Ends(codes[0], codes[1], names)
    index: dict[Any, int] = {}
    coded = ([index.setdefault(end, len(index)) for end in as_list(ids)] for ids in columns)
    sources, targets = (np.array(codes, np.int32) for codes in coded)
    return Ends(sources, targets, list(index))


def located(
    table: Table, ends: Ends, labels: Any, by_code: Ints, others: Columns = (), add: bool = False
) -> tuple[Table, Pair, Any]:
    """The table with any doubt, the positions of its ends, and the labels. It uses up the codes.

    `by_code` has the `places` of the names. Those without one are an error, or with `add` follow
    the labels.
    """
    if (absent := by_code < 0).any():
        names, labels, header = as_list(ends.names), as_list(labels), table.end_titles
        if not add:
            row = int(np.argmax(absent[ends.sources] | absent[ends.targets]))
            first = names[ends.sources[row]], names[ends.targets[row]]
            few, why = unmatched(dict.fromkeys([*first, *names]), labels, others, header)
            table.fail(row, f"these nodes {NO_OPINION}: {few}{why}{unscored_cure(absent.sum())}")
        table = table.noting(*unlisted_doubts(names, labels, others, header))
        added, by_code = dict[Any, int](), by_code.copy()
        for code in np.flatnonzero(absent).tolist():
            by_code[code] = added.setdefault(names[code], len(labels) + len(added))
        labels = [*labels, *added]
    run = current_run()
    pair = _core.recode(ends.sources, by_code, run), _core.recode(ends.targets, by_code, run)
    return table, pair, labels


def places(names: Any, labels: Any) -> Ints:
    """The position of each name among the labels, or −1."""
    if isinstance(names, np.ndarray) and isinstance(labels, np.ndarray):
        (of_labels, of_names), distinct = _core.number_ids([labels, names], current_run())
        lookup = np.full(len(distinct), -1, np.int32)
        lookup[of_labels] = np.arange(len(labels), dtype=np.int32)
        return lookup[of_names]
    if _all_text(names) and _all_text(labels):
        with suppress(TypeError, ValueError):  # half of a surrogate pair, or a label twice
            return _core.find_names(names, labels)
    index = dict(zip(as_list(labels), range(len(labels)), strict=True))
    return np.fromiter(map(index.get, as_list(names), repeat(-1)), np.int32, len(names))


def in_one_kind(*columns: Any) -> list[Any]:
    """All integers if each id is written as one, and otherwise all text."""
    integers = []
    for ids in columns:
        if not isinstance(ids, np.ndarray) and not all(map(_INTEGER.fullmatch, map(str, ids))):
            return [ids if _all_text(ids) else list(map(str, as_list(ids))) for ids in columns]
        integers.append(ids if isinstance(ids, np.ndarray) else list(map(int, ids)))
    try:
        return [np.asarray(ids, np.int64) for ids in integers]
    except OverflowError:
        return [as_list(ids) for ids in integers]


def _all_text(ids: Any) -> bool:
    return isinstance(ids, list) and set(map(type, ids)) == {str}


def as_labels(ids: Any) -> Labels:
    if not isinstance(ids, np.ndarray):
        return ids if isinstance(ids, range) else tuple(ids)
    return range(len(ids)) if np.array_equal(ids, np.arange(len(ids))) else tuple(ids.tolist())
