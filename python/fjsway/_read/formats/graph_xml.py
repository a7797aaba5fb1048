"""GraphML and GEXF, in any of their namespaces. Only the values that are used must be sound."""

import re
from xml.etree import ElementTree

from fjsway._read.decoded import Text
from fjsway._read.sheet import Content

from . import gexf, graphml
from .graph_file import graph_content
from .request import Request
from .xml_guard import refuse_entities

_XML = re.compile(r"\s*<(\?xml|!DOCTYPE|!--|(\w+:)?(graphml|gexf))")
_DECLARED = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")
_KINDS = {"graphml": graphml.parse, "gexf": gexf.parse}


def recognise(request: Request) -> bool:
    return _XML.match(request.head()) is not None


def read(request: Request) -> Content:
    path, declared = request.path, _DECLARED.match(request.head())
    # An editor that saves in another encoding leaves the declaration as it was, so bytes that show
    # their encoding outrank it.
    named = declared[1] if declared and not re.match("(?i)utf-?(16|32)", declared[1]) else None
    text = Text(request.source, request.encoding, named or "utf-8").whole()
    data = re.sub(r"^\s*(<\?xml[^>]*>)?", "", text).encode()
    refuse_entities(path, data)
    root = ElementTree.fromstring(data)
    kind = root.tag.rpartition("}")[2]
    if kind not in _KINDS:
        raise ValueError(f"{path}: XML of the kind {kind!r:.40}; export it as GraphML or GEXF")
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1:
        raise ValueError(f"{path}: holds {len(graphs)} graphs, where one is expected")
    return graph_content(request, _KINDS[kind](path, root, graphs[0]))
