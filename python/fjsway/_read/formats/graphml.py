"""The elements of GraphML."""

import re
from typing import Any
from xml.etree.ElementTree import Element

from fjsway._read.listing import put
from fjsway._read.sheet import Unusable

from .graph_file import BOOLEANS, OWN_ID, GraphFile, one_way, typed

_WAYS = {"directed": True, "undirected": False} | BOOLEANS


def parse(path: str, root: Element, element: Element) -> GraphFile:
    if element.find("{*}hyperedge") is not None:
        raise ValueError(f"{path}: holds a hyperedge; list its pairs as edges")

    directed = one_way(path, element.get("edgedefault", "undirected"), _WAYS)
    graph = GraphFile(path, (OWN_ID, "id", "label", "name", "_nx_name"), directed)
    keys: dict[str | None, tuple[str, str | None]] = {}
    for key in root.iterfind("{*}key"):
        name = key.get("attr.name") or key.get("yfiles.type") or key.get("id", "")
        keys[key.get("id")] = name, key.get("attr.type")
        default = typed(key.findtext("{*}default"), key.get("attr.type"))
        for domain, defaults in (("node", graph.node_defaults), ("edge", graph.edge_defaults)):
            if default is not None and key.get("for", "all") in (domain, "all"):
                defaults[name] = default

    def record(owner: Element) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for data in owner.iterfind("{*}data"):
            name, kind = keys.get(data.get("key"), (data.get("key", ""), None))
            value = Unusable("is a drawing, not a value") if len(data) else typed(data.text, kind)
            if value is not None:
                put(values, name, value, "is given twice, with different values")
            if len(data) and (drawn := data.findtext(".//{*}NodeLabel")):  # by yEd
                values.setdefault("label", drawn)
        return values

    for node in element.iterfind(".//{*}node"):
        graph.declare(node.get("id"), record(node))
    for edge in element.iterfind(".//{*}edge"):
        way = one_way(path, edge.get("directed", directed), _WAYS)
        graph.add(edge.get("source"), edge.get("target"), record(edge), way)
    # igraph numbers the nodes n0, n1, … and keeps their labels in an attribute.
    if all(re.fullmatch(r"n\d+", node) for node in graph.nodes):
        graph.naming = ("name", "_nx_name", "id", OWN_ID, "label")
    return graph
