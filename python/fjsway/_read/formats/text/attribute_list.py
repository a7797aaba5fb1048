"""Edges with a dict of attributes after each, as networkx.write_edgelist writes them."""

import re
from functools import lru_cache
from typing import Any

from fjsway._read.formats.graph_file import GraphFile
from fjsway._read.formats.request import Request
from fjsway._read.listing import columns_of, edge_sheet
from fjsway._read.sheet import Content

from .top import with_declarations

_TOKEN = re.compile(r"""'(?>[^'\\]|\\.)*+'|"(?>[^"\\]|\\.)*+"|[^'"(){}\[\]<>,:]++|.""")
_WRAPPED = re.compile(r"(?:np\.\w+|Decimal)\((.*)\)")
_ONLY_WEIGHT = re.compile(r"\{'weight': ([\d.e+-]+)\}")


def recognise(request: Request) -> bool:
    lines = (line for line in request.head().split("\n") if line.strip()[:1] not in "#%")
    first = next(lines, "")
    found = re.search(r"([ \t,;|])\{(\}\s*$|'[^']*': )", first)
    wanted = request.edges is not None and request.shape in (None, "edgelist")
    return wanted and found is not None and found[1] in first[: found.start()]


def read(request: Request) -> Content:
    path, graph, lines = request.path, GraphFile(request.path, ()), []
    # Only a new text can be at fault, so the line at hand is the place of any error.
    parsed = lru_cache(1 << 12)(lambda written: attributes(f"{path}, line {number}", written))
    for number, line in enumerate(request.text.lines(), 1):
        if not line.strip() or (line.lstrip().startswith(("#", "%")) and not line.endswith("}")):
            continue
        start = line.find("{")
        separator = line[start - 1] if start > 0 else " "
        names = line[:start] if start > 0 else line
        ends = names.split() if separator == " " else names[:-1].split(separator)
        if len(ends) != 2:
            if line.startswith("# "):
                continue
            raise ValueError(
                f"{path}, line {number}: expected two nodes and a dict; names with spaces need "
                "another delimiter"
            )
        record = parsed(line[start:].rstrip()) if start > 0 else {}
        graph.add(ends[0].strip(), ends[1].strip(), record)
        lines.append(number)
    pair, rest = (graph.sources, graph.targets), columns_of(graph.records)
    sheet = edge_sheet(path, pair, rest, request.schema, place=lambda i: f"{path}, line {lines[i]}")
    return Content(with_declarations(sheet, request.text.top))


def attributes(where: str, written: str) -> dict[str, Any]:
    """The entries of a printed dict, as text. Nothing is evaluated, so any value may be there."""
    if weight := _ONLY_WEIGHT.fullmatch(written):
        return {"weight": weight[1]}
    written = written.strip()
    if written[:1] + written[-1:] != "{}":
        raise ValueError(f"{where}: the dict of attributes is not closed")
    record: dict[str, Any] = {}
    key, piece, depth = None, "", 0
    for token in [*_TOKEN.findall(written[1:-1]), ","]:
        if depth == 0 and token == ":" and key is None:
            key, piece = _unwrapped(piece), ""
        elif depth == 0 and token == "," and key is not None:
            record[key] = None if piece.strip() == "None" else _unwrapped(piece)
            key, piece = None, ""
        else:
            depth += (token in "([{<") - (token in ")]}>")
            piece += token
    if key is not None or piece.strip(" ,"):
        raise ValueError(f"{where}: {written[:60]!r} is no dict of attributes")
    return record


def _unwrapped(piece: str) -> str:
    text = piece.strip()
    text = wrapped[1] if (wrapped := _WRAPPED.fullmatch(text)) else text
    return text[1:-1] if text[:1] + text[-1:] in ("''", '""') and len(text) > 1 else text
