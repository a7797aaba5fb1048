"""Pajek's networks, and its vectors and partitions as opinions."""

import re
from itertools import islice
from typing import Any

from fjsway._base.limits import VERTICES
from fjsway._base.words import is_number
from fjsway._read.frames import frame_sheet
from fjsway._read.notes import not_used
from fjsway._read.sheet import Content

from .graph_file import OWN_ID, GraphFile, graph_content
from .request import Request, starting

_CELL = re.compile(r'"([^"]*)"|(\S+)')
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_SHAPES |= {"circle", "star"}  # of SocNetV

Lines = list[tuple[int, list[str]]]
Sections = list[tuple[int, list[str], Lines]]
Vectors = dict[str, Lines]

recognise = starting(r"(?i)\s*+(?>%[^\n]*+\s*+)*+\*(vertices|network|vector|partition)\b")


def read(request: Request) -> Content:
    path, text = request.path, request.text.whole()
    sections, columns = _without_vectors(path, _sections(path, text), request.edges is None)
    kinds = [cells[0].lower() for _, cells, _ in sections]
    if request.edges is None and not sections and len(columns) == 1:
        (lines,) = columns.values()
        column, place = [cells[0] for _, cells in lines], lambda i: f"{path}, line {lines[i][0]}"
        return Content(nodes=frame_sheet({0: column}, path, place=place))
    if "*vertices" not in kinds or kinds.count("*network") > 1:
        raise ValueError(f"{path}: a Pajek file must hold one network, with a line *Vertices")
    first = kinds.index("*vertices")
    line, cells, lines = sections[first]
    size = _count(path, line, cells)
    # Of a two-mode network, whose matrix has a row for these, and a column for each of the others.
    rows = int(cells[2]) if len(cells) > 2 and cells[2].isdecimal() else 0
    VERTICES.check(path, size, len(text) + (request.known.count or 0))

    graph = GraphFile(path, ("label", OWN_ID))
    for line, cells in lines:
        graph.declare(_vertex(path, line, cells[0], size), _attributes(cells[1:]))
    listed, graph.nodes = graph.nodes, {}
    labelled = any("label" in record for record in listed.values())
    for node in range(1, size + 1):  # a vertex without a label goes by its number
        graph.nodes[node] = ({"label": str(node)} if labelled else {}) | listed.get(node, {})
    for name, values in columns.items():
        if len(values) != size:
            graph.notes += not_used("sections", [name])
            continue
        for record, (_, cells) in zip(graph.nodes.values(), values, strict=True):
            record[name] = cells[0]
    for number, (_, cells, lines) in enumerate(sections[first + 1 :], first + 1):
        if kinds[number] not in ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"):
            graph.notes += not_used("sections", [" ".join(s[1]) for s in sections[number:]])
            if {"*arcs", "*edges", "*arcslist", "*edgeslist"} & set(kinds[number:]):
                raise ValueError(f"{path}: unknown section {cells[0][:40]!r} among the edges")
            break
        if len(cells) > 1 and cells[1].startswith(":"):
            graph.notes.append("all relations read as one")
        _add_edges(path, graph, kinds[number], lines, rows)
    if "*matrix" in kinds and not rows and not {"*arcs", "*edges"} & set(kinds):
        return graph_content(request, graph, directed=None, by_symmetry=True)
    return graph_content(request, graph)


def _sections(path: str, text: str) -> Sections:
    sections: Sections = []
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


def _without_vectors(path: str, sections: Sections, alone: bool) -> tuple[Sections, Vectors]:
    """The network's sections, and the values of each partition and vector by its name."""
    rest: Sections = []
    columns: Vectors = {}
    bare = alone and len(sections) == 1 and all(len(cells) == 1 for _, cells in sections[0][2])
    title = ["vector"] if bare else []
    for line, cells, lines in sections:
        kind = cells[0].lower()
        if kind in ("*partition", "*vector"):
            title = cells[1:] or [kind[1:]]
        elif kind == "*vertices" and title:
            if len(lines) != (size := _count(path, line, cells)):
                raise ValueError(
                    f"{path}, line {line}: declares {size:,} values, and holds {len(lines):,}"
                )
            name = " ".join(title)
            columns[f"{name} {line}" if name in columns or name == "label" else name] = lines
            title = []
        else:
            rest.append((line, cells, lines))
    return rest, columns


def _count(path: str, line: int, cells: list[str]) -> int:
    if len(cells) < 2 or not cells[1].isdecimal():
        raise ValueError(f"{path}, line {line}: *Vertices lacks their number")
    return int(cells[1])


def _vertex(path: str, line: int, cell: str, size: int) -> int:
    if not (cell.isdecimal() and len(cell) < 20 and 1 <= int(cell) <= size):
        raise ValueError(f"{path}, line {line}: {cell[:40]!r} is no vertex from 1 to {size:,}")
    return int(cell)


def _attributes(cells: list[str]) -> dict[str, Any]:
    """A label, and then names with values."""
    if not cells:
        return {}
    rest, words = [], iter(cells[1:])
    for cell in words:  # coordinates and a shape may stand anywhere between the names
        if not is_number(cell) and cell.lower() not in _SHAPES:
            rest += [cell] if cell.startswith("[") else [cell, *islice(words, 1)]
    drawing = {"drawing": True} if len(rest) < len(cells) - 1 else {}
    return drawing | _pairs(rest) | {"label": cells[0]}


def _pairs(cells: list[str]) -> dict[str, Any]:
    timed = [cell for cell in cells if cell.startswith("[")]
    rest = [cell for cell in cells if not cell.startswith("[")]
    pairs = dict(zip(rest[0::2], [*rest[1::2], None], strict=False))
    return pairs | {"time": timed[0]} if timed else pairs


def _add_edges(path: str, graph: GraphFile, kind: str, lines: Lines, rows: int) -> None:
    size, one_way = len(graph.nodes), not kind.startswith("*edges")
    if kind == "*matrix":
        entries = [cell for _, cells in lines for cell in cells]
        rows = 0 if len(entries) == size * size else rows
        width, expected = size - rows, (rows or size) * (size - rows)
        if len(entries) != expected:
            raise ValueError(f"{path}: *Matrix has {len(entries):,} entries, not {expected:,}")
        for at, cell in enumerate(entries):
            if cell.strip("0.") or "0" not in cell:
                graph.add(at // width + 1, rows + at % width + 1, {"weight": cell}, not rows)
        return
    for line, cells in lines:
        if cells[0].endswith(":"):  # the number of a relation
            cells = cells[1:] or [""]
            graph.notes.append("all relations read as one")
        source = _vertex(path, line, cells[0], size)
        if kind.endswith("list"):
            for cell in cells[1:]:
                graph.add(source, _vertex(path, line, cell, size), {}, one_way)
            continue
        target = _vertex(path, line, cells[1] if len(cells) > 1 else "", size)
        weighted = len(cells) > 2 and (is_number(cells[2]) or not cells[2][:1].isalpha())
        weighted = weighted and not cells[2].startswith("[")
        record = _pairs(cells[2 + weighted :]) | ({"weight": cells[2]} if weighted else {})
        graph.add(source, target, record, one_way)
