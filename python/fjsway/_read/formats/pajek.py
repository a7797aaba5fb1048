"""Pajek's networks, and its vectors and partitions as opinions."""

import re
from dataclasses import replace
from typing import Any

from fjsway._base.words import is_number
from fjsway._read.frames import frame_sheet
from fjsway._read.notes import not_used
from fjsway._read.sheet import Content

from .graph_file import OWN_ID, GraphFile, graph_content
from .request import Request

_START = re.compile(r"\s*+(?>%[^\n]*+\s*+)*+\*(vertices|network|vector|partition)\b", re.IGNORECASE)
_CELL = re.compile(r'"([^"]*)"|(\S+)')
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_UNLISTED_NODES = 1_000_000  # may be declared beyond those that the file or the opinions name

Lines = list[tuple[int, list[str]]]


def recognise(request: Request) -> bool:
    return _START.match(request.head()) is not None


def read(request: Request) -> Content:
    path, (text, notes) = request.path, request.text()
    sections = _sections(path, text)
    kinds = [cells[0].lower() for _, cells, _ in sections]
    if "*vertices" not in kinds or kinds.count("*network") > 1:
        raise ValueError(f"{path}: a Pajek file must hold one network, with a line *Vertices")
    first = kinds.index("*vertices")
    line, cells, lines = sections[first]
    if len(cells) < 2 or not cells[1].isdecimal():
        raise ValueError(f"{path}, line {line}: *Vertices lacks their number")
    size = int(cells[1])
    if request.edges is None and all(len(cells) == 1 for _, cells in lines):
        if len(lines) != size:
            raise ValueError(f"{path}: declares {size:,} values, and holds {len(lines):,}")
        sheet = frame_sheet({0: [cells[0] for _, cells in lines]}, path)
        return Content(nodes=replace(sheet, place=lambda row: f"{path}, line {lines[row][0]}"))
    if size > len(text) + (request.known.count or 0) + _UNLISTED_NODES:
        raise ValueError(f"{path}: declares a size that the file does not hold")

    graph = GraphFile(("label", OWN_ID), notes=notes)
    listed = GraphFile(())
    for line, cells in lines:
        listed.declare(path, _vertex(path, line, cells[0], size), _attributes(cells[1:]))
    labelled = any("label" in record for record in listed.nodes.values())
    for node in range(1, size + 1):  # a vertex without a label goes by its number
        graph.nodes[node] = ({"label": str(node)} if labelled else {}) | listed.nodes.get(node, {})
    for number, (_, cells, lines) in enumerate(sections[first + 1 :], first + 1):
        if kinds[number] not in ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"):
            graph.notes += not_used("sections", [" ".join(s[1]) for s in sections[number:]])
            if {"*arcs", "*edges", "*arcslist", "*edgeslist"} & set(kinds[number:]):
                raise ValueError(f"{path}: unknown section {cells[0][:40]!r} among the edges")
            break
        if len(cells) > 1 and cells[1].startswith(":"):
            graph.notes.append("all relations read as one")
        _add_edges(path, graph, kinds[number], lines)
    content = graph_content(request, graph)
    if "*matrix" in kinds and content.edges and not {"*arcs", "*edges"} & set(kinds):
        return replace(content, edges=replace(content.edges, directed=None), by_symmetry=True)
    return content


def _sections(path: str, text: str) -> list[tuple[int, list[str], Lines]]:
    sections: list[tuple[int, list[str], Lines]] = []
    for number, line in enumerate(text.split("\n"), 1):
        cells = [a or b for a, b in _CELL.findall(line)] if '"' in line else line.split()
        if not cells or line.lstrip().startswith("%"):
            continue
        if line.lstrip().startswith("*"):
            sections.append((number, cells, []))
        elif not sections:
            raise ValueError(f"{path}, line {number}: expected *Vertices")
        else:
            sections[-1][2].append((number, cells))
    return sections


def _vertex(path: str, line: int, cell: str, size: int) -> int:
    if not (cell.isdecimal() and len(cell) < 20 and 1 <= int(cell) <= size):
        raise ValueError(f"{path}, line {line}: {cell[:40]!r} is no vertex from 1 to {size:,}")
    return int(cell)


def _attributes(cells: list[str]) -> dict[str, Any]:
    """A label, coordinates and a shape, as far as they are given, and then names with values."""
    if not cells:
        return {}
    rest = cells[1:]
    drawn = next((i for i, cell in enumerate(rest) if not is_number(cell)), len(rest))
    drawn += drawn < len(rest) and rest[drawn].lower() in _SHAPES
    return ({"drawing": True} if drawn else {}) | _pairs(rest[drawn:]) | {"label": cells[0]}


def _pairs(cells: list[str]) -> dict[str, Any]:
    timed = [cell for cell in cells if cell.startswith("[")]
    rest = [cell for cell in cells if not cell.startswith("[")]
    pairs = dict(zip(rest[0::2], [*rest[1::2], None], strict=False))
    return pairs | {"time": timed[0]} if timed else pairs


def _add_edges(path: str, graph: GraphFile, kind: str, lines: Lines) -> None:
    size, one_way = len(graph.nodes), not kind.startswith("*edges")
    if kind == "*matrix":
        entries = [cell for _, cells in lines for cell in cells]
        if len(entries) != size * size:
            raise ValueError(f"{path}: *Matrix has {len(entries):,} entries, not {size * size:,}")
        for at, cell in enumerate(entries):
            if cell.strip("0.") or "0" not in cell:
                graph.edges.add(at // size + 1, at % size + 1, {"weight": cell}, True)
        return
    for line, cells in lines:
        if cells[0].endswith(":"):  # the number of a relation
            cells = cells[1:] or [""]
            graph.notes.append("all relations read as one")
        source = _vertex(path, line, cells[0], size)
        if kind.endswith("list"):
            for cell in cells[1:]:
                graph.edges.add(source, _vertex(path, line, cell, size), {}, one_way)
            continue
        target = _vertex(path, line, cells[1] if len(cells) > 1 else "", size)
        weighted = len(cells) > 2 and (is_number(cells[2]) or not cells[2][:1].isalpha())
        weighted = weighted and not cells[2].startswith("[")
        record = _pairs(cells[2 + weighted :]) | ({"weight": cells[2]} if weighted else {})
        graph.edges.add(source, target, record, one_way)
