"""Edge tables: their columns, and the numbering of their nodes."""

from itertools import repeat
from typing import Any

import numpy as np

from fjsway._base.types import Ints, Labels
from fjsway._base.warning import warn
from fjsway._base.words import first_few
from fjsway._read.schema import Schema, plain
from fjsway._read.sheet import Coded

from .merge import Edges
from .table import Table

_NEVER_WEIGHTS = {"", "id", "label", "timeset", "key", "index", "unnamed0", "indexlevel0"}


def declared_direction(table: Table) -> bool | None:
    """What the file or Gephi's Type column says."""
    kinds = [plain(kind) for kind in set(map(str, table.columns.get("type", ())))]
    if "directed" in kinds and "undirected" in kinds:
        raise ValueError(
            f"{table.name}: directed and undirected edges are mixed; list both directions of "
            "each undirected edge, and read the graph as directed"
        )
    return True if "directed" in kinds else False if "undirected" in kinds else table.directed


def numbered_edges(table: Table, ends: tuple[Any, Any], labels: Any, schema: Schema) -> Edges:
    """The table's edges, with `ends` replaced by their positions among the distinct `labels`."""
    sources, targets = _positions(ends, labels)
    unknown = np.flatnonzero((sources < 0) | (targets < 0))
    if unknown.size:
        strangers = dict.fromkeys(
            label_at(end, row)
            for row in unknown[:100_000].tolist()
            for end, positions in zip(ends, (sources, targets), strict=True)
            if positions[row] < 0
        )
        table.fail(
            int(unknown[0]),
            f"these nodes have an edge but no opinion: {first_few(strangers, len(strangers))}",
        )
    weights = table.numbers("weight") if "weight" in table.columns else None
    others = [name for name in table.unused if plain(name) not in _NEVER_WEIGHTS]
    if weights is None and others and schema.chosen.get("weight") is None:
        warn(
            f"{table.name}: read without weights, ignoring {first_few(others, len(others))}; "
            "name a column with weight= or --weight-column, or say weight=False or --unweighted"
        )
    return Edges(sources, targets, weights, table.place)


def label_at(ids: Any, row: int) -> Any:
    return ids[row].item() if isinstance(ids, np.ndarray) else ids[row]


def as_labels(ids: Any) -> Labels:
    if not isinstance(ids, np.ndarray):
        return ids if isinstance(ids, range) else tuple(ids)
    return range(len(ids)) if np.array_equal(ids, np.arange(len(ids))) else tuple(ids.tolist())


def _positions(columns: tuple[Any, ...], labels: Any) -> list[Ints]:
    """The position of each id among the labels, or −1."""
    if isinstance(columns[0], Coded):  # all share their names
        (by_code,) = _positions((columns[0].names,), labels)
        return [by_code[ids.codes] for ids in columns]
    if not all(isinstance(ids, np.ndarray) for ids in (*columns, labels)):
        index = {label: i for i, label in enumerate(as_labels(labels))}
        lists = [ids.tolist() if isinstance(ids, np.ndarray) else ids for ids in columns]
        return [np.fromiter(map(index.get, ids, repeat(-1)), np.int64, len(ids)) for ids in lists]
    top = int(labels.max())
    if labels.min() >= 0 and top < 8 * len(labels):
        lookup = np.full(top + 2, -1, np.int32)  # the last entry catches both ends of the range
        lookup[labels] = np.arange(len(labels))
        return [lookup[np.clip(ids, -1, top + 1)] for ids in columns]
    order = np.argsort(labels)
    ascending = labels[order]
    found = []
    for ids in columns:
        by_id = np.argsort(ids)  # sorted look-ups stay in the cache
        slots = np.empty(len(ids), np.int64)
        slots[by_id] = np.searchsorted(ascending, ids[by_id]).clip(max=len(labels) - 1)
        found.append(np.where(ascending[slots] == ids, order[slots], -1))
    return found
