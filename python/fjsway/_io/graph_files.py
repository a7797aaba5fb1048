"""GraphML, GEXF and GML, read by NetworkX.

Each is handed over as a directed multigraph, whatever it declares. That way every edge arrives as
it was listed, and the same rules merge them as for any table.
"""

import codecs
import io
import re
from collections import Counter
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

import numpy as np

from .._extras import require
from .._inputs.errors import first_few
from .._inputs.frames import frame_table
from .._inputs.table import Schema, Table
from .content import Content
from .files import FilePath, decode
from .xml_guard import refuse_entities

_DEFAULTS = {"resistance": 0.5, "cost": 1, "voter": False, "protected": False}
_GML_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|\b(?:directed|multigraph|key)\s+[^\s\[\]"]+|\bgraph\s*\[')


def read_xml(path: FilePath, data: bytes, edges: Schema, nodes: Schema | None) -> Content:
    networkx = require("networkx", "graphs", "reading GraphML or GEXF")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        # An editor that saves as UTF-16 leaves the declared encoding as it was.
        data = re.sub(r"^<\?xml[^>]*>", "", decode(path, data, None)[0]).encode()
    refuse_entities(path, data)
    root = ElementTree.fromstring(data)
    kind = root.tag.rpartition("}")[2]
    if kind not in ("graphml", "gexf"):
        raise ValueError(f"{path}: XML, but neither GraphML nor GEXF")
    graphs, listed = root.findall(".//{*}graph"), root.findall(".//{*}edge")
    if len(graphs) != 1:
        raise ValueError(f"{path}: holds {len(graphs)} graphs, where one is expected")
    ids = Counter(node.get("id") for node in root.iterfind(".//{*}node"))
    if twice := [name for name, count in ids.items() if count > 1]:
        raise ValueError(f"{path}: these nodes are declared twice: {first_few(twice, len(twice))}")

    default, own = ("edgedefault", "directed") if kind == "graphml" else ("defaultedgetype", "type")
    declared = graphs[0].get(default, "undirected")
    ways = {edge.attrib.pop(own, declared) in ("directed", "true", "1") for edge in listed}
    if len(ways) > 1:
        raise ValueError(f"{path}: directed and undirected edges are mixed")
    graphs[0].set(default, "directed")
    for number, edge in enumerate(listed):
        if None in (edge.get("source"), edge.get("target")):
            raise ValueError(f"{path}: edge {number + 1} lacks a source or a target")
        edge.set("id", str(number))  # NetworkX would merge edges that share an id

    stream = io.BytesIO(ElementTree.tostring(root))
    if kind == "graphml" and root.tag == kind:  # without its namespace
        root.set("xmlns", "http://graphml.graphdrawing.org/xmlns")
        stream = io.BytesIO(ElementTree.tostring(root))
    graph = networkx.read_gexf(stream) if kind == "gexf" else networkx.read_graphml(stream)
    if graph.number_of_edges() != len(listed):
        raise ValueError(
            f"{path}: only {graph.number_of_edges()} of {len(listed)} edges are usable"
        )
    # igraph numbers the nodes n0, n1, … and keeps their labels in an attribute.
    numbered = all(re.fullmatch(r"n\d+", str(node)) for node in graph)
    naming = ("name", "id", "label") if numbered else ("id", "label", "name")
    return _content(
        path, graph, ways.pop() if ways else declared == "directed", naming, edges, nodes
    )


def read_gml(
    path: FilePath, data: bytes, edges: Schema, nodes: Schema | None, encoding: str | None
) -> Content:
    networkx = require("networkx", "graphs", "reading GML")
    directed = False

    def rewritten(token: re.Match[str]) -> str:
        nonlocal directed
        if token[0].startswith(('"', "#")):
            return token[0]
        if token[0].endswith("["):
            return f"{token[0]} directed 1 multigraph 1 "
        directed |= token[0].split() == ["directed", "1"]
        return "\n" * token[0].count("\n")

    graph = networkx.parse_gml(
        _GML_TOKEN.sub(rewritten, decode(path, data, encoding)[0]), label=None
    )
    return _content(path, graph, directed, ("label", "name", "id"), edges, nodes)


def _columns(records: list[dict[str, Any]], defaults: dict[str, Any]) -> dict[str, list[Any]]:
    """NetworkX keeps a file's default values apart from the nodes and edges."""
    names = dict.fromkeys([*(name for record in records for name in record), *defaults])
    return {name: [record.get(name, defaults.get(name)) for record in records] for name in names}


def _filled(table: Table, defaults: dict[str, Any]) -> Table:
    columns = dict(table.columns)
    for role in defaults.keys() & columns.keys():
        columns[role] = [defaults[role] if cell is None else cell for cell in columns[role]]
    return replace(table, columns=columns)


def _content(
    path: FilePath,
    graph: Any,
    directed: bool,
    naming: tuple[str, ...],
    edges: Schema,
    nodes: Schema | None,
) -> Content:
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
    edge_table = replace(
        _filled(frame_table(columns, edges, str(path)), {"weight": 1}),
        place=lambda row: f"{path}, edge from {listed[row][0]!r} to {listed[row][1]!r}",
        directed=directed,
    )

    if nodes is None:  # a node file takes the place of the attributes
        ignored = sorted(attributes.keys() & {"opinion", *_DEFAULTS})
        notes = [f"attributes not used: {first_few(ignored, len(ignored))}"] if ignored else []
        return Content(replace(edge_table, notes=notes), names=names)
    others = {name: cells for name, cells in attributes.items() if name not in (*naming, chosen)}
    if "opinion" not in nodes.match(list(others)):
        listing = first_few(others, len(others)) or "none"
        raise ValueError(
            f"{path} holds no opinions: name their attribute with opinion= or --opinion-column "
            f"(its nodes have {listing}), or give a node file"
        )
    schema = replace(nodes, chosen={**nodes.chosen, "id": "id"})
    node_table = frame_table(others | {"id": next(iter(names.values()))}, schema, str(path))
    node_table = replace(_filled(node_table, _DEFAULTS), place=lambda r: f"{path}, node {ids[r]!r}")
    return Content(edge_table, node_table, names=names)
