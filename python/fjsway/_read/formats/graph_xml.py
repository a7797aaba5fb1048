"""GraphML and GEXF, read by NetworkX."""

import codecs
import io
import re
from collections import Counter
from xml.etree import ElementTree

from fjsway._base.extras import require
from fjsway._base.words import first_few
from fjsway._read.sheet import Content
from fjsway._read.source import decode

from .graph_content import graph_content
from .request import Request
from .xml_guard import refuse_entities

_XML = re.compile(r"\s*<(\?xml|!DOCTYPE|!--|graphml|gexf)")


def recognise(request: Request) -> bool:
    return _XML.match(request.head()) is not None


def read(request: Request) -> Content:
    path, data = request.path, request.data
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
    return graph_content(request, graph, ways.pop() if ways else declared == "directed", naming)
