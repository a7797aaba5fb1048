"""Graphs that list their nodes and edges, each with attributes of its own, as sheets."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

from fjsway._base.limits import BLANKS
from fjsway._base.words import is_number

from .frames import frame_sheet
from .schema import Schema, plain
from .sheet import Sheet, Unusable

Record = Mapping[Any, Any]


@dataclass
class Listing:
    """Edges in the order of the file, with the attributes of each."""

    sources: list[Any] = field(default_factory=list)
    targets: list[Any] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    one_way: list[bool] = field(default_factory=list)  # where each edge has its own direction

    def add(self, source: Any, target: Any, record: Record, one_way: bool | None = None) -> None:
        self.sources.append(source)
        self.targets.append(target)
        self.records.append(record)
        if one_way is not None:
            self.one_way.append(one_way)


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
    """Set an attribute. Two different values are an error only if the attribute is used."""
    first = record.setdefault(name, value)
    if first is not value and first != value and not isinstance(first, Unusable):
        record[name] = Unusable(fault)


def edge_sheet(
    name: str,
    ends: tuple[Any, Any],
    attributes: Mapping[str, list[Any]],
    schema: Schema,
    place: Callable[[int], str],
) -> Sheet:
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
    return replace(
        frame_sheet(offered | {"source": ends[0], "target": ends[1]}, name),
        place=place,
        blanks={"weight": 1},
        hidden=[key for key in attributes if key not in offered],
    )


def _numeric(cells: Iterable[Any]) -> bool:
    first = next((cell for cell in cells if cell is not None), None)
    if isinstance(first, str):
        return is_number(first.strip())
    return isinstance(first, Real) and not isinstance(first, bool)


def neighbour_listing(name: str, neighbours: Mapping[Hashable, Any]) -> Listing:
    """From a mapping of each node to its neighbours, or to their weights or attributes."""
    listing = Listing()
    for node, others in neighbours.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise ValueError(f"{name}: the neighbours of {node!r} must be a list or a mapping")
        if not isinstance(others, Mapping):
            for other in others.tolist() if hasattr(others, "tolist") else others:
                paired = isinstance(other, list | tuple) and len(other) == 2
                if paired and (isinstance(other, list) or not _is_key(other, neighbours)):
                    listing.add(node, other[0], {"weight": other[1]})
                else:
                    listing.add(node, other, {})
            continue
        for other, value in others.items():
            if not isinstance(value, Mapping):
                listing.add(node, other, {"weight": value})
            elif value and all(isinstance(inner, Mapping) for inner in value.values()):
                for parallel in value.values():  # of a multigraph
                    listing.add(node, other, parallel)
            else:
                listing.add(node, other, value)
    return listing


def _is_key(label: Any, mapping: Mapping[Hashable, Any]) -> bool:
    try:
        return label in mapping
    except TypeError:
        return False
