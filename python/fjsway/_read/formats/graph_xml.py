"""GraphML and GEXF, in any of their namespaces. Only the values that are used must be sound."""

import codecs
import re
from xml.etree import ElementTree

from fjsway._read.sheet import Content

from . import gexf, graphml
from .graph_file import graph_content
from .request import Request
from .xml_guard import refuse_entities

_XML = re.compile(r"\s*<(\?xml|!DOCTYPE|!--|(\w+:)?(graphml|gexf))")
_KINDS = {"graphml": graphml.parse, "gexf": gexf.parse}


def recognise(request: Request) -> bool:
    return _XML.match(request.head()) is not None


def read(request: Request) -> Content:
    path, data = request.path, request.data
    if request.source.encoding or data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        # An editor that saves as UTF-16 leaves the declared encoding as it was.
        data = re.sub(r"^\s*<\?xml[^>]*>", "", request.text()[0]).encode()
    data = data.lstrip()
    refuse_entities(path, data)
    root = ElementTree.fromstring(data)
    kind = root.tag.rpartition("}")[2]
    if kind not in _KINDS:
        raise ValueError(f"{path}: XML, but neither GraphML nor GEXF")
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1:
        raise ValueError(f"{path}: holds {len(graphs)} graphs, where one is expected")
    return graph_content(request, _KINDS[kind](path, root, graphs[0]))
