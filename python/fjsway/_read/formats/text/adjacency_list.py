"""Lines that give a node and then its neighbours."""

import re
from dataclasses import replace

from fjsway._base.words import is_number
from fjsway._read.decoded import TOP_LINES
from fjsway._read.formats.graph_file import OWN_ID, GraphFile, graph_content
from fjsway._read.formats.request import Request
from fjsway._read.notes import Doubt, option
from fjsway._read.sheet import Content

from .attribute_list import attributes
from .rows import WHITESPACE, cells_of, is_comment
from .top import names_no_node

_NETWORKX = re.compile(r"# GMT \w{3} \w{3} ")  # its second comment line
_COLON = re.compile(r"\s*([^\s:,;]+)\s*:(?:\s+|$)")
_BETWEEN = re.compile(r"[\s,;\[\]]+")
_HUB = 1 << 21  # neighbours; a longer line is more likely a table that lost its line endings
_NOTE = f"read as an adjacency list ({option('format', 'edgelist')} overrides)"


def marked(request: Request, lines: list[str]) -> bool:
    """Whether the name, NetworkX's comments, or a colon after each node says so."""
    body = [line for line in lines if line.strip() and not line.startswith(("#", "%"))]
    by_colons = bool(body) and all(map(_COLON.match, body))
    return request.ends_in(".adjlist") or any(map(_NETWORKX.match, lines[:3])) or by_colons


def unmarked(request: Request, separator: str, top: list[list[str]]) -> Content | Doubt | None:
    """The list, if each line starts with another node and holds nothing but nodes.

    Lines of one length are likelier to be edges with weights. They get a doubt at most.
    """
    known = request.known
    if len({row[0] for row in top}) < len(top) or max(map(len, top)) > (known.count or 0) + _HUB:
        return None
    if known.count is None and len(set(map(len, top))) == 1:
        return None
    if all(len(row) == 2 and not _BETWEEN.search(row[1]) for row in top):
        return None
    if known.count is not None and request.text.has_more_lines(known.count + TOP_LINES):
        return None
    rows = [cells for _, cells in _rows(request, separator)]
    widths = set(map(len, rows))
    if widths <= {2} or len({row[0] for row in rows}) < len(rows):
        return None
    if not known.has({cell for row in rows for cell in row}):
        return None
    if any(len(set(row[1:])) < len(row) - 1 for row in rows):
        return None
    weighable = all(is_number(row[2]) for row in rows if len(row) > 2)
    if not weighable or 1 in widths or (len(widths) > 1 and max(widths) > 3):
        content = read(request, separator)
        doubtful = known.count is None or (weighable and max(widths) < 4)
        return replace(content, notes=[Doubt(_NOTE)]) if doubtful else content
    arcs = {(row[0], other) for row in rows for other in row[1:]}
    if len(widths) > 1 or (len(rows) > 3 and arcs == {(v, u) for u, v in arcs}):
        raise ValueError(
            f"{request.path}: could be an adjacency list, or a list of edges with weights in the "
            f"third column; say {option('format', 'adjlist')}, or {option('format', 'edgelist')}"
        )
    if 3 < len(rows) == known.count and all(u != v for u, v in arcs):
        return Doubt(
            "read as edges with weights, though it could be an adjacency list "
            f"({option('format', 'adjlist')})"
        )
    return None


def read(request: Request, separator: str) -> Content:
    graph = GraphFile(request.path, (OWN_ID,), None, notes=[] if request.shape else [_NOTE])
    lines: list[int] = []
    if any(re.match(r"\S+\s\{", line) for line in request.text.top):
        _read_multiline(request, graph, lines)
    else:
        for line, (node, *others) in _rows(request, separator):
            graph.nodes.setdefault(node, {})
            for other in others:
                graph.add(node, other, {})
            lines += [line] * len(others)
    request = replace(request, nodes=None)
    return graph_content(request, graph, place=lambda row: f"{request.path}, line {lines[row]}")


def _rows(request: Request, separator: str) -> list[tuple[int, list[str]]]:
    rows: list[tuple[int, list[str]]] = []
    known = request.known
    for number, line in enumerate(request.text.lines(), 1):
        if colon := _COLON.match(line):
            cells = [colon[1], *_BETWEEN.split(line[colon.end() :])]
        else:
            cells = cells_of(line, separator)
            listed = separator != WHITESPACE and len(cells) == 2 and _BETWEEN.search(cells[1])
            if listed and not known.has(cells[1:]):  # all neighbours in one cell
                cells = [cells[0], *_BETWEEN.split(cells[1])]
        cells = list(filter(None, cells))
        if cells and not is_comment(cells) and not (cells[0][0] == "#" and not rows):
            rows.append((number, cells))
    first, *below = [cells for _, cells in rows[:TOP_LINES]] or [[]]
    unsaid = request.header is None and request.shape  # as above a survey's nominations
    return rows[1:] if request.header or (unsaid and names_no_node(first, below, known)) else rows


def _read_multiline(request: Request, graph: GraphFile, lines: list[int]) -> None:
    """NetworkX's other form: a node with its degree, and then a line for each neighbour."""
    node, left = "", 0
    for number, line in enumerate(request.text.lines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        name, rest = [*line.split(None, 1), ""][:2]
        if left:
            graph.add(node, name, attributes(f"{request.path}, line {number}", rest or "{}"))
            lines.append(number)
            left -= 1
        elif rest.strip().isdecimal():
            node, left = name, int(rest)
            graph.nodes.setdefault(node, {})
        else:
            raise ValueError(f"{request.path}, line {number}: expected a node and its degree")
    if left:
        raise ValueError(f"{request.path}: ends before the last neighbours of {node!r}")
