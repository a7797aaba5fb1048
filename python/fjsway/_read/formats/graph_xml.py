"""GraphML and GEXF, in any of their namespaces. Only the values that are used must be sound."""

import re
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from fjsway._read.decoded import Text
from fjsway._read.listing import put
from fjsway._read.sheet import Content, Unusable

from .graph_file import BOOLEANS, OWN_ID, GraphFile, graph_content, number_or_text, one_way
from .refused import refuse_entities
from .request import Request, starting

_DECLARED = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")
_NUMERIC = re.compile(r"int|(big)?integer|long|short|byte|float|double|bigdecimal")
_GRAPHML_WAYS = {"directed": True, "undirected": False} | BOOLEANS
_GEXF_WAYS = {"directed": True, "undirected": False, "mutual": False}
_GEXF_WAYS |= {"dir": True, "simple": False, "sim": False, "double": False, "dou": False}  # of 1.0
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_CHANGING = "changes over time; export the graph at one moment, or leave this attribute out"

recognise = starting(r"\s*<(\?xml|!DOCTYPE|!--|(\w+:)?(graphml|gexf))")


def read(request: Request) -> Content:
    path, declared = request.path, _DECLARED.match(request.head())
    # An editor that saves in another encoding leaves the declaration as it was, so bytes that show
    # their encoding outrank it.
    named = declared[1] if declared and not re.match("(?i)utf-?(16|32)", declared[1]) else None
    text = Text(request.source, request.encoding, named or "utf-8").whole()
    data = re.sub(r"^\s*(<\?xml[^>]*>)?", "", text).encode()
    refuse_entities(path, data)
    root = fromstring(data)
    kind = root.tag.rpartition("}")[2]
    if kind not in ("graphml", "gexf"):
        raise ValueError(f"{path}: XML of the kind {kind!r:.40}; export it as GraphML or GEXF")
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1:
        raise ValueError(f"{path}: holds {len(graphs)} graphs, where one is expected")
    graph = _gexf(path, graphs[0]) if kind == "gexf" else _graphml(path, root, graphs[0])
    return graph_content(request, graph)


def _typed(text: str | None, kind: str | None) -> Any:
    """A value of a type that GraphML or GEXF declares."""
    if text is None or not text.strip():
        return None
    if kind == "boolean":
        return BOOLEANS.get(text.strip().lower(), text)
    return number_or_text(text.strip()) if kind and _NUMERIC.fullmatch(kind) else text


def _graphml(path: str, root: Element, element: Element) -> GraphFile:
    if element.find("{*}hyperedge") is not None:
        raise ValueError(f"{path}: holds a hyperedge; list its pairs as edges")

    directed = one_way(path, element.get("edgedefault", "undirected"), _GRAPHML_WAYS)
    graph = GraphFile(path, (OWN_ID, "id", "label", "name", "_nx_name"), directed)
    keys: dict[str | None, tuple[str, str | None]] = {}
    for key in root.iterfind("{*}key"):
        name = key.get("attr.name") or key.get("yfiles.type") or key.get("id", "")
        keys[key.get("id")] = name, key.get("attr.type")
        default = _typed(key.findtext("{*}default"), key.get("attr.type"))
        for domain, defaults in (("node", graph.node_defaults), ("edge", graph.edge_defaults)):
            if default is not None and key.get("for", "all") in (domain, "all"):
                defaults[name] = default

    def record(owner: Element) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for data in owner.iterfind("{*}data"):
            name, kind = keys.get(data.get("key"), (data.get("key", ""), None))
            value = Unusable("is a drawing, not a value") if len(data) else _typed(data.text, kind)
            put(values, name, value, "is given twice, with different values")
            if len(data) and (drawn := data.findtext(".//{*}NodeLabel")):  # by yEd
                values.setdefault("label", drawn)
        return values

    for node in element.iterfind(".//{*}node"):
        graph.declare(node.get("id"), record(node))
    for edge in element.iterfind(".//{*}edge"):
        way = one_way(path, edge.get("directed", directed), _GRAPHML_WAYS)
        graph.add(edge.get("source"), edge.get("target"), record(edge), way)
    # igraph numbers the nodes n0, n1, … and keeps their labels in an attribute.
    if all(re.fullmatch(r"n\d+", node) for node in graph.nodes):
        graph.naming = ("name", "_nx_name", "id", OWN_ID, "label")
    return graph


def _gexf(path: str, element: Element) -> GraphFile:
    default = element.get("defaultedgetype", "undirected")
    default = "undirected" if default.strip().lower() == "mixed" else default
    graph = GraphFile(path, (OWN_ID, "label", "name", "id"), one_way(path, default, _GEXF_WAYS))
    declared: dict[tuple[Any, Any], tuple[str, str | None]] = {}
    for group in element.iterfind("{*}attributes"):
        domain = group.get("class")
        defaults = graph.node_defaults if domain == "node" else graph.edge_defaults
        for attribute in group.iterfind("{*}attribute"):
            key, kind = attribute.get("id", ""), attribute.get("type")
            name = "weight" if (domain, key) == ("edge", "weight") else attribute.get("title", key)
            declared[domain, key] = name, kind
            if (value := _typed(attribute.findtext("{*}default"), kind)) is not None:
                defaults[name] = value

    def record(domain: str, owner: Element) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for item in owner.iterfind("{*}attvalues/{*}attvalue"):
            key = item.get("for", item.get("id", ""))
            name, kind = declared.get((domain, key), (key, "double" if key == "weight" else None))
            put(values, name, _typed(item.get("value"), kind), _CHANGING)
        values.pop("networkx_key", None)
        return values | {key: owner.attrib[key] for key in ("label", "kind") if key in owner.attrib}

    for node in element.iterfind(".//{*}node"):
        graph.declare(node.get("id"), record("node", node))
    for edge in element.iterfind(".//{*}edge"):
        values = record("edge", edge)
        timed = any(_TIMES & item.attrib.keys() for item in edge.iterfind(".//{*}attvalue"))
        weight = _typed(edge.get("weight"), "double")
        if weight is not None and not (timed and "weight" in values):
            values["weight"] = weight
        way = one_way(path, edge.get("type", default), _GEXF_WAYS)
        graph.add(edge.get("source"), edge.get("target"), values, way)
    if any(_TIMES & item.attrib.keys() for item in element.iter() if item is not element):
        graph.notes.append("times not used: all nodes and edges count at once")
    return graph
