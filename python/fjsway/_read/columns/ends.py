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
from fjsway._base.words import first_few
from fjsway._read.notes import other_kind
from fjsway._read.sheet import Coded, as_list

from .table import Table

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


@dataclass(frozen=True)
class Ends:
    sources: Ints
    targets: Ints
    names: Any  # by code: an array of integers, or a list

    def named(self, names: Any) -> "Ends":
        return Ends(self.sources, self.targets, names)


def ends_of(table: Table) -> Ends:
    sources, targets = table.columns["source"], table.columns["target"]
    if isinstance(sources, Coded) and "" not in sources.names:
        return Ends(sources.codes, targets.codes, sources.names)
    columns = [table.ids("source"), table.ids("target")]
    if all(isinstance(ids, np.ndarray) for ids in columns):
        codes, names = _core.number_ids(columns, current_run())
        return Ends(codes[0], codes[1], names)
    index: dict[Any, int] = {}
    codes = [
        np.array([index.setdefault(end, len(index)) for end in as_list(ids)], np.int32)
        for ids in columns
    ]
    return Ends(codes[0], codes[1], list(index))


def positions(
    table: Table, ends: Ends, labels: Any, fault: str = "have an edge but no opinion"
) -> tuple[Ints, Ints]:
    """Of the sources and the targets, among the distinct `labels`. It uses up the codes."""
    by_code = _places(ends.names, labels)
    if by_code.min(initial=0) < 0:
        rows = np.flatnonzero((by_code < 0)[ends.sources] | (by_code < 0)[ends.targets])
        codes = np.column_stack([ends.sources[rows], ends.targets[rows]])[:100_000].ravel()
        names = as_list(ends.names)
        strangers = dict.fromkeys(names[code] for code in codes[by_code[codes] < 0].tolist())
        table.fail(
            int(rows[0]),
            f"these nodes {fault}: {first_few(strangers, len(strangers))}"
            + (other_kind(strangers, as_labels(labels)) or _off_by_one(ends.names, labels)),
        )
    run = current_run()
    return _core.recode(ends.sources, by_code, run), _core.recode(ends.targets, by_code, run)


def _places(names: Any, labels: Any) -> Ints:
    """The position of each name among the labels, or −1."""
    if isinstance(names, np.ndarray) and isinstance(labels, np.ndarray):
        (of_labels, of_names), distinct = _core.number_ids([labels, names], current_run())
        lookup = np.full(len(distinct), -1, np.int32)
        lookup[of_labels] = np.arange(len(labels), dtype=np.int32)
        return lookup[of_names]
    if _all_text(names) and _all_text(labels):
        with suppress(TypeError):  # half of a surrogate pair has no UTF-8
            return _core.find_names(names, labels)
    index = dict(zip(as_list(labels), range(len(labels)), strict=True))
    return np.fromiter(map(index.get, as_list(names), repeat(-1)), np.int32, len(names))


def _off_by_one(names: Any, labels: Any) -> str:
    if isinstance(names, np.ndarray) and isinstance(labels, np.ndarray):
        first, other = int(names.min()), int(labels.min())
        if {first, other} == {0, 1} and np.isin(names - first + other, labels).all():
            return f". The edges seem to count from {first}, and the opinions from {other}"
    return ""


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
