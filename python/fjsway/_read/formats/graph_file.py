"""What a file of nodes and edges with attributes holds, as sheets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fjsway._base.words import first_few
from fjsway._read.frames import frame_sheet
from fjsway._read.listing import Record, columns_of, edge_sheet, numbered
from fjsway._read.node_values import DEFAULTS
from fjsway._read.notes import MAKE_UP, not_used, option
from fjsway._read.schema import plain
from fjsway._read.sheet import Content, Unusable

from .request import Request

OWN_ID = "node id"  # what the edges call a node; also "id", unless an attribute has that name
BOOLEANS = {"true": True, "false": False, "1": True, "0": False}
_INTEGER = re.compile(r"[+-]?\d{1,100}", re.ASCII)
_HEXADECIMAL = re.compile(r"-?0x[0-9a-f.]+p[+-]?[0-9]+")


@dataclass
class GraphFile:
    path: str
    naming: Sequence[str]  # what may name the nodes, the likeliest first
    directed: bool | None = False  # of the edges that do not say
    nodes: dict[Any, dict[str, Any]] = field(default_factory=dict)
    sources: list[Any] = field(default_factory=list)
    targets: list[Any] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    one_way: list[bool] = field(default_factory=list)  # where each edge has its own direction
    node_defaults: dict[str, Any] = field(default_factory=dict)
    edge_defaults: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def declare(self, node: Any, record: dict[str, Any]) -> None:
        if node is None or isinstance(node, Unusable):
            raise ValueError(f"{self.path}: node {len(self.nodes) + 1} has no id")
        if self.nodes.setdefault(node, record) is not record:
            raise ValueError(f"{self.path}: these nodes are declared twice: {node!r}")

    def add(self, source: Any, target: Any, record: Record, one_way: bool | None = None) -> None:
        self.sources.append(source)
        self.targets.append(target)
        self.records.append(record)
        if one_way is not None:
            self.one_way.append(one_way)


def number_or_text(text: str) -> Any:
    """A value that is declared a number. If it is none, that matters only where it is used."""
    try:
        if _HEXADECIMAL.fullmatch(text):  # as graph-tool writes floats
            return float.fromhex(text)
        return int(text) if _INTEGER.fullmatch(text) else float(text.replace("_", "?"))
    except (ValueError, OverflowError):
        return text


def one_way(path: str, word: Any, words: dict[str, bool]) -> bool:
    if (way := words.get(str(word).strip().lower())) is None:
        raise ValueError(f"{path}: {word!r:.40} is no direction, as {next(iter(words))!r} is")
    return way


def graph_content(request: Request, graph: GraphFile, **told: Any) -> Content:
    """`told` overrides fields of the sheet of edges."""
    path, sources, targets = request.path, graph.sources, graph.targets
    for number, pair in enumerate(zip(sources, targets, strict=True), 1):
        if None in pair:
            raise ValueError(f"{path}: edge {number} lacks a source or a target")
    ids, ends, records = numbered(graph.nodes, zip(sources, targets, graph.records, strict=True))
    if not ids:
        raise ValueError(f"{path}: the graph is empty: it has no nodes")
    attributes = columns_of([graph.nodes.get(node, {}) for node in ids], graph.node_defaults)
    own = OWN_ID if "id" in attributes else "id"
    names = _names(request, attributes | {own: ids}, graph.naming, own)
    naming, labels = next(iter(names.items()))

    def place(row: int) -> str:
        return f"{path}, edge from {sources[row]!r} to {targets[row]!r}"

    edges = None
    if request.edges:
        ways = set(graph.one_way)
        told = {"place": place, "directed": True in ways if ways else graph.directed} | told
        told["names"] = {naming: labels} if request.nodes else names
        two_way = ~np.array(graph.one_way) if len(ways) > 1 else None
        columns = columns_of(records, graph.edge_defaults)
        edges = edge_sheet(path, ends, columns, request.edges, two_way=two_way, **told)
    if request.nodes is None:  # a node file takes the place of the attributes
        idle = [name for name in attributes if name not in names]
        return Content(edges, notes=graph.notes + not_used("node attributes", idle))

    texts = list(map(str, labels))
    others = {
        name: cells
        for name, cells in attributes.items()
        if name != naming and (name not in names or list(map(str, cells)) != texts)
    }
    if "opinion" in request.nodes.required and "opinion" not in request.nodes.match(list(others)):
        raise ValueError(
            f"{path} holds no opinions: name their attribute with {option('opinion')} "
            f"(its nodes have {first_few(others, len(others)) or 'none'}), give a node file, or "
            + MAKE_UP
        )
    told = {"id_column": naming, "blanks": DEFAULTS, "place": lambda i: f"{path}, node {ids[i]!r}"}
    return Content(edges, frame_sheet({naming: labels} | others, path, **told), graph.notes)


def _names(
    request: Request, attributes: dict[str, list[Any]], naming: Sequence[str], own: str
) -> dict[str, list[Any]]:
    """The attributes that give each node a name of its own."""
    chosen = request.nodes.chosen.get("id") if request.nodes else None
    chosen = chosen if isinstance(chosen, str) else request.label
    keys = [chosen] if chosen else []
    for wanted in () if chosen else naming:
        # igraph keeps NetworkX's labels as _nx_name, which becomes igraphnxname in GML.
        fitting = [key for key in attributes if plain(key).removeprefix("igraph") == "nxname"]
        keys += [own] if wanted == OWN_ID else fitting if wanted == "_nx_name" else [wanted]
    names = {
        key: cells
        for key in keys
        if (cells := attributes.get(key))
        and all(isinstance(cell, str | int | float) and cell != "" for cell in cells)
        and len(set(map(str, cells))) == len(cells)
    }
    if not names:
        raise ValueError(
            f"{request.path}: the attribute {keys[0]!r} does not give each node its own name: "
            "one is empty, missing or repeated"
        )
    return names
