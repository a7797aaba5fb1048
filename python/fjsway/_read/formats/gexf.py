"""The elements of GEXF 1.0 to 1.3."""

from typing import Any
from xml.etree.ElementTree import Element

from fjsway._read.listing import put

from .graph_file import OWN_ID, GraphFile, one_way, typed

_WAYS = {"directed": True, "undirected": False, "mutual": False}
_WAYS |= {"dir": True, "simple": False, "sim": False, "double": False, "dou": False}  # of 1.0
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_CHANGING = "changes over time; export the graph at one moment, or leave this attribute out"


def parse(path: str, root: Element, element: Element) -> GraphFile:
    default = element.get("defaultedgetype", "undirected")
    default = "undirected" if default.strip().lower() == "mixed" else default
    graph = GraphFile(path, (OWN_ID, "label", "name", "id"), one_way(path, default, _WAYS))
    declared: dict[tuple[Any, Any], tuple[str, str | None]] = {}
    for group in element.iterfind("{*}attributes"):
        domain = group.get("class")
        defaults = graph.node_defaults if domain == "node" else graph.edge_defaults
        for attribute in group.iterfind("{*}attribute"):
            key, kind = attribute.get("id", ""), attribute.get("type")
            name = "weight" if (domain, key) == ("edge", "weight") else attribute.get("title", key)
            declared[domain, key] = name, kind
            if (value := typed(attribute.findtext("{*}default"), kind)) is not None:
                defaults[name] = value

    def record(domain: str, owner: Element) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for item in owner.iterfind("{*}attvalues/{*}attvalue"):
            key = item.get("for", item.get("id", ""))
            name, kind = declared.get((domain, key), (key, "double" if key == "weight" else None))
            if (value := typed(item.get("value"), kind)) is not None:
                put(values, name, value, _CHANGING)
        values.pop("networkx_key", None)
        return values | {key: owner.attrib[key] for key in ("label", "kind") if key in owner.attrib}

    for node in element.iterfind(".//{*}node"):
        graph.declare(node.get("id"), record("node", node))
    for edge in element.iterfind(".//{*}edge"):
        values = record("edge", edge)
        timed = any(_TIMES & item.attrib.keys() for item in edge.iterfind(".//{*}attvalue"))
        weight = typed(edge.get("weight"), "double")
        if weight is not None and not (timed and "weight" in values):
            values["weight"] = weight
        way = one_way(path, edge.get("type", default), _WAYS)
        graph.add(edge.get("source"), edge.get("target"), values, way)
    if any(_TIMES & item.attrib.keys() for item in element.iter() if item is not element):
        graph.notes.append("times not used: all nodes and edges count at once")
    return graph
