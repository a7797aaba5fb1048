"""GML, with the exponents, Inf and NaN that igraph writes."""

import html
import re
from typing import Any

from fjsway._read.listing import put
from fjsway._read.sheet import Content, Unusable

from .graph_file import BOOLEANS, OWN_ID, GraphFile, graph_content, number_or_text, one_way
from .request import Request, starting

# Some writers leave quotation marks inside a string as they are. The group is atomic because,
# in early Python 3.11, a possessive repeat of a plain group keeps what its failed last try took.
_TOKEN = re.compile(r'"(?>[^"]++|"(?![\s\]]|$))*+"|#[^\n]*|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.\-]*")
_ENTITY = re.compile(r"&#?\w{1,30};")
_MAX_DEPTH = 100

Pairs = list[tuple[str, Any]]

recognise = starting(r"\s*(?:(?:#|Creator\b|Version\b)[^\n]*\n\s*){0,99}graph\s*\[", ".gml")


def read(request: Request) -> Content:
    path, text = request.path, request.text.whole()
    graphs = [value for key, value in _parsed(text) if key == "graph" and isinstance(value, list)]
    if len(graphs) != 1:
        raise ValueError(f"{path}: holds {len(graphs)} graphs, where one is expected")
    declared = _record([pair for pair in graphs[0] if pair[0] == "directed"])
    directed = one_way(path, declared.get("directed", False), BOOLEANS)
    graph = GraphFile(path, ("label", "name", "_nx_name", OWN_ID), directed)
    for key, value in graphs[0]:
        if key in ("node", "edge") and not isinstance(value, list):
            raise ValueError(f"{path}: {key} {value!r} is no list in brackets")
        if key == "node":
            record = _record(value)
            graph.declare(record.pop("id", None), record)
    for record in (_record(value) for key, value in graphs[0] if key == "edge"):
        ends = record.pop("source", None), record.pop("target", None)
        if strangers := [end for end in ends if end is not None and end not in graph.nodes]:
            raise ValueError(f"{path}: an edge names {strangers[0]!r}, which is no node's id")
        record.pop("key", None)  # NetworkX's, among parallel edges
        graph.add(*ends, record, one_way(path, record.pop("directed", directed), BOOLEANS))
    return graph_content(request, graph)


def _record(pairs: Pairs) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        value = Unusable("is a list, not a value") if isinstance(value, list) else value
        put(record, key, value, "is given twice, with different values")
    return record


def _parsed(text: str) -> Pairs:
    stack: list[Pairs] = [[]]
    key: str | None = None
    for found in _TOKEN.finditer(text):
        token, fault = found[0], ""
        if token[0] == "#":
            continue
        if token == '"':
            fault = "a quotation mark is never closed"
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None:
            key, fault = token, "" if _KEY.fullmatch(token) else f"{token[:40]!r} is no key"
        elif token == "]":
            fault = f"{key!r} has no value"
        else:
            value = [] if token == "[" else _value(token)
            stack[-1].append((key, value))
            key = None
            if token == "[":
                stack.append(value)
                fault = "lists are nested too deeply" if len(stack) > _MAX_DEPTH else ""
        if fault:
            line = text.count("\n", 0, found.start()) + 1
            raise ValueError(f"line {line}: {fault}")
    if key is not None or len(stack) > 1:
        raise ValueError("the file ends before its lists do")
    return stack[0]


def _value(token: str) -> Any:
    if token[0] != '"':
        return number_or_text(token)
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
