"""Graphs that list their nodes and edges, each with attributes of its own, as sheets."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from fjsway._base.limits import BLANKS
from fjsway._base.words import is_number

from .frames import frame_sheet
from .schema import Schema, plain
from .sheet import Sheet, Unusable

Record = Mapping[Any, Any]
Edge = tuple[Any, Any, Record]  # the source, the target and the attributes


def as_record(value: Any) -> Record:
    """What follows the ends of an edge is its attributes, or its weight alone."""
    return value if isinstance(value, Mapping) else {"weight": value}


def numbered(nodes: Iterable[Any], edges: Iterable[Edge]) -> tuple[list[Any], Any, list[Record]]:
    """All nodes, with those that only edges name last; two rows of positions; and the records."""
    index = {node: i for i, node in enumerate(dict.fromkeys(nodes))}
    ends, records = list[int](), []
    for source, target, record in edges:
        ends += index.setdefault(source, len(index)), index.setdefault(target, len(index))
        records.append(record)
    return list(index), np.array(ends, np.int64).reshape(-1, 2).T, records


def columns_of(records: Sequence[Record], defaults: Record | None = None) -> dict[str, list[Any]]:
    """One column for each attribute, with its default or None where a record lacks it."""
    defaults = defaults or {}
    names = dict.fromkeys([*(name for record in records for name in record), *defaults])
    BLANKS.check("the attributes", len(records) * len(names), len(records) + sum(map(len, records)))
    return {
        str(name): [record.get(name, default) for record in records]
        for name, default in zip(names, map(defaults.get, names), strict=True)
    }


def put(record: dict[str, Any], name: str, value: Any, fault: str) -> None:
    """Set an attribute, unless to None. Two different values are an error only if it is used."""
    first = value if value is None else record.setdefault(name, value)
    if first is not value and first != value and not isinstance(first, Unusable):
        record[name] = Unusable(fault)


def edge_sheet(name: str, ends: Any, attributes: Record, schema: Schema, **told: Any) -> Sheet:
    """An edge that lacks the weight has weight 1. Only numbers are offered as other weights."""
    chosen = schema.chosen.get("weight")
    wanted = [plain(chosen)] if isinstance(chosen, str) else schema.aliases["weight"]
    exact = chosen if isinstance(chosen, str) else "weight"
    offered = {
        key: cells
        for key, cells in attributes.items()
        if key == exact
        or (plain(key) in wanted and exact not in attributes)
        or (_numeric(cells) and plain(key) not in (*wanted, *schema.aliases))
    }
    if isinstance(chosen, str) and not len(ends[0]):
        offered[chosen] = []
    hidden = [key for key in attributes if key not in offered]
    columns = offered | {"source": ends[0], "target": ends[1]}
    return frame_sheet(columns, name, blanks={"weight": 1}, hidden=hidden, **told)


def _numeric(cells: Iterable[Any]) -> bool:
    first = next((cell for cell in cells if cell is not None), None)
    if isinstance(first, str):
        return is_number(first.strip())
    return isinstance(first, Real) and not isinstance(first, bool)


def neighbour_edges(name: str, neighbours: Mapping[Hashable, Any]) -> Iterator[Edge]:
    """From a mapping of each node to its neighbours, or to their weights or attributes."""
    for node, others in neighbours.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise ValueError(f"{name}: the neighbours of {node!r} must be a list or a mapping")
        if not isinstance(others, Mapping):
            for other in others.tolist() if hasattr(others, "tolist") else others:
                paired = isinstance(other, list | tuple) and len(other) == 2
                if paired and not _is_key(other, neighbours):
                    yield node, other[0], {"weight": other[1]}
                else:
                    yield node, other, {}
            continue
        for other, value in others.items():
            record = as_record(value)
            if record and all(isinstance(inner, Mapping) for inner in record.values()):
                yield from ((node, other, keyed) for keyed in record.values())  # of a multigraph
            else:
                yield node, other, record


def _is_key(label: Any, mapping: Mapping[Hashable, Any]) -> bool:
    try:
        return label in mapping
    except TypeError:
        return False
