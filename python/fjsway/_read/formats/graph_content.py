"""A graph that NetworkX has read from a file, as sheets.

Each is handed over as a directed multigraph, whatever it declares. That way every edge arrives as
it was listed, and the same rules merge them as for any table.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from fjsway._base.words import first_few
from fjsway._read.frames import frame_sheet
from fjsway._read.sheet import Content

from .request import Request

_DEFAULTS = {"resistance": 0.5, "cost": 1, "voter": False, "protected": False}


def _columns(records: list[dict[str, Any]], defaults: dict[str, Any]) -> dict[str, list[Any]]:
    """NetworkX keeps a file's default values apart from the nodes and edges."""
    names = dict.fromkeys([*(name for record in records for name in record), *defaults])
    return {name: [record.get(name, defaults.get(name)) for record in records] for name in names}


def graph_content(request: Request, graph: Any, directed: bool, naming: tuple[str, ...]) -> Content:
    """`naming` lists the attributes that may name the nodes, the likeliest first."""
    path, nodes = request.path, request.nodes
    ids = list(graph)
    if not ids:
        raise ValueError(f"{path}: the graph is empty: it has no nodes")
    attributes = _columns([graph.nodes[node] for node in ids], graph.graph.get("node_default", {}))
    attributes["id"] = ids
    chosen = nodes.chosen.get("id") if nodes else None
    names = {
        name: attributes[name]
        for name in ([chosen] if isinstance(chosen, str) else naming)
        if None not in attributes.get(name, [None])
        and len(set(map(str, attributes[name]))) == len(ids)
    }
    if not names:
        raise ValueError(f"{path}: the attribute {chosen!r} does not give each node its own name")

    position = {node: i for i, node in enumerate(ids)}
    listed = list(graph.edges(data=True))
    columns: dict[str, Any] = _columns([e[2] for e in listed], graph.graph.get("edge_default", {}))
    for incidental in ("type", "networkx_key", "graphics"):
        columns.pop(incidental, None)
    for side, role in enumerate(("source", "target")):
        columns[role] = np.array([position[edge[side]] for edge in listed], np.int64)
    edge_sheet = replace(
        frame_sheet(columns, str(path)),
        blanks={"weight": 1},
        place=lambda row: f"{path}, edge from {listed[row][0]!r} to {listed[row][1]!r}",
        directed=directed,
    )

    if nodes is None:  # a node file takes the place of the attributes
        ignored = sorted(attributes.keys() & {"opinion", *_DEFAULTS})
        notes = [f"attributes not used: {first_few(ignored, len(ignored))}"] if ignored else []
        return Content(replace(edge_sheet, notes=notes), names=names)
    others = {name: cells for name, cells in attributes.items() if name not in (*naming, chosen)}
    if "opinion" not in nodes.match(list(others)):
        listing = first_few(others, len(others)) or "none"
        raise ValueError(
            f"{path} holds no opinions: name their attribute with opinion= or --opinion-column "
            f"(its nodes have {listing}), or give a node file"
        )
    node_sheet = replace(
        frame_sheet(others | {"id": next(iter(names.values()))}, str(path)),
        place=lambda row: f"{path}, node {ids[row]!r}",
        id_column="id",
        blanks=_DEFAULTS,
    )
    return Content(edge_sheet, node_sheet, names=names)
