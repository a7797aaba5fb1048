"""GML, read by NetworkX."""

import re
from pathlib import Path

from fjsway._base.extras import require
from fjsway._read.sheet import Content
from fjsway._read.source import decode

from .graph_content import graph_content
from .request import Request

_GML = re.compile(r"\s*(?:(?:#|Creator\b|Version\b)[^\n]*\n\s*){0,99}graph\s*\[")
_GML_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|\b(?:directed|multigraph|key)\s+[^\s\[\]"]+|\bgraph\s*\[')


def recognise(request: Request) -> bool:
    return bool(_GML.match(request.head())) or ".gml" in Path(request.path).suffixes[-2:]


def read(request: Request) -> Content:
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

    text = decode(request.path, request.data, request.encoding)[0]
    graph = networkx.parse_gml(_GML_TOKEN.sub(rewritten, text), label=None)
    return graph_content(request, graph, directed, ("label", "name", "id"))
