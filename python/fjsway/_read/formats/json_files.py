"""JSON: node-link graphs as NetworkX, D3, Cytoscape and Graphology write them, and tables."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np

from fjsway._base.limits import BLANKS
from fjsway._base.words import first_few
from fjsway._read.frames import frame_sheet
from fjsway._read.listing import columns_of, neighbour_edges
from fjsway._read.notes import Doubt, option
from fjsway._read.sheet import Content, Sheet, Unusable

from .array_file import array_content
from .graph_file import OWN_ID, GraphFile, graph_content
from .request import Request

_JSON = re.compile(r'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{])')
_ENDS = (("source", "from"), ("target", "to"))


def recognise(request: Request) -> bool:
    head = request.head()
    return bool(_JSON.match(head)) or (request.ends_in(".json") and head.lstrip()[:1] in "[{")


def read(request: Request) -> Content:
    path, text = request.path, request.text.whole()
    parsed = json.JSONDecoder(object_pairs_hook=_without_repeats).decode
    try:
        document = parsed(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" or "\n" in text[: error.pos].strip():
            raise
        # JSON Lines. Commas stand in for the ends of lines, so errors keep their line numbers.
        document = parsed("[" + re.sub(r"(?<=\S)(?=[ \t]*\n\s*\S)", ",", text) + "]")
    if isinstance(document, dict) and {"columns", "data"} <= document.keys():  # pandas' "split"
        rows = [dict(zip(document["columns"], row, strict=True)) for row in document["data"]]
        labels = zip(document.get("index", ()), rows, strict=False)
        document = [{"index": label} | row for label, row in labels] or rows
    inner = document
    for wrapper in ("elements", "graph"):
        if isinstance(inner, dict) and "nodes" not in inner and "nodes" in inner.get(wrapper, ()):
            inner = inner[wrapper]
    if isinstance(inner, dict) and isinstance(inner.get("nodes"), list | dict):
        return graph_content(request, _node_link(path, inner, document))

    if isinstance(document, list) and document and all(isinstance(r, dict) for r in document):
        return request.only(frame_sheet(columns_of(document), path, blanks={"weight": 1}))
    if isinstance(document, list):
        return array_content(request, {"the list": np.array(document, object)})
    if not isinstance(document, dict) or not document:
        raise ValueError(f"{path}: JSON, but neither a graph nor a table")
    if request.edges is None:
        return Content(nodes=_node_sheet(request, document))
    if request.edges.is_header(list(document)):
        return Content(frame_sheet(_columns(document), path))
    graph = GraphFile(path, (OWN_ID,), None, {node: {} for node in document})
    for node, other, record in neighbour_edges(path, document):
        graph.add(node, str(other), record)  # as text, like the keys
    keyed = 2 * sum(target in document for target in graph.targets) > len(graph.targets)
    vouched = request.known.count and request.known.has([*document, *graph.targets])
    if graph.targets and not (keyed or vouched or request.shape == "adjlist"):
        raise ValueError(
            f"{path}: JSON with the keys {first_few(document, len(document))}, which is neither a "
            "graph nor a table; write records, as by orient='records', or if each key is a node "
            f"with its neighbours, say {option('format', 'adjlist')}"
        )
    graph.notes.append("read as each node's neighbours")
    return graph_content(replace(request, nodes=None), graph, by_symmetry=True)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs) and (twice := [k for k, value in pairs if found[k] != value]):
        raise ValueError(f"the key {twice[0][:40]!r} has two different values")
    return found


def _columns(document: dict[str, Any]) -> dict[str, Any]:
    """Columns as lists, or by row label as pandas writes them."""
    if not all(isinstance(column, dict) for column in document.values()):
        return document
    rows = list(dict.fromkeys(row for column in document.values() for row in column))
    BLANKS.check("the columns", len(rows) * len(document), sum(map(len, document.values())))
    return {"": rows} | {name: list(map(column.get, rows)) for name, column in document.items()}


def _node_sheet(request: Request, document: dict[str, Any]) -> Sheet:
    values = list(document.values())
    if not any(isinstance(value, list | dict) for value in values):
        return frame_sheet({"id": list(document), "opinion": values}, request.path)
    if "opinion" in request.schema.match(list(document)) or isinstance(values[0], list):
        return frame_sheet(_columns(document), request.path)
    columns = {OWN_ID: list(document)} | columns_of(values)
    return frame_sheet(columns, request.path, id_column=OWN_ID)


def _node_link(path: str, inner: dict[str, Any], document: dict[str, Any]) -> GraphFile:
    declared = inner.get("directed", document.get("directed"))
    if isinstance(options := inner.get("options"), dict) and "type" in options:
        declared = options["type"] != "undirected"
    if declared not in (None, True, False):
        raise ValueError(f"{path}: directed must be true or false")
    graph = GraphFile(path, (OWN_ID, "name", "label"), None if declared is None else bool(declared))
    listed = inner["nodes"]
    if isinstance(listed, dict):
        listed = [{**record, "id": node} for node, record in listed.items()]
    records = [_flat(node) if isinstance(node, dict) else {"id": node} for node in listed]
    key = next((k for k in ("id", "key", "name") if all(k in record for record in records)), None)
    for position, record in enumerate(records):
        graph.declare(_label(record.pop(key)) if key else position, record)
        if "value" in record and "data" in listed[position] and record.get("name") is not None:
            del record["value"]  # NetworkX repeats the node there for Cytoscape

    lists = [name for name in ("links", "edges", "adjacency") if name in inner]
    if len(lists) != 1:
        raise ValueError(f"{path}: expected one list beside the nodes: links, edges or adjacency")
    links = inner[lists[0]]
    if lists == ["adjacency"]:
        rows = zip(graph.nodes, links, strict=True)
        links = [{**link, "source": u, "target": link.get("id")} for u, row in rows for link in row]
    for link in links:
        if not isinstance(link, dict):
            link = dict(zip(("source", "target", "weight")[: len(link)], link, strict=True))
        record = _flat(link)
        source, target = [_label(record.pop(a, record.pop(b, None))) for a, b in _ENDS]
        for incidental in ("key", "id"):
            record.pop(incidental, None)
        undirected = record.pop("undirected", False) is True
        graph.add(source, target, record, not undirected if declared else None)
    _resolve_ends(graph, by_name=key == "name")
    return graph


def _resolve_ends(graph: GraphFile, by_name: bool) -> None:
    """Links name their ends by id, or as D3 once did, by position."""
    ids, ends = list(graph.nodes), {*graph.sources, *graph.targets} - {None}
    by_text = {str(node): node for node in ids}
    exact, named = ends <= graph.nodes.keys(), all(str(end) in by_text for end in ends)
    placed = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    if (exact and not by_name) or not (named or placed):
        return
    by_place = placed and not exact and (by_name or not named)
    node_of = {end: ids[end] if by_place else by_text[str(end)] for end in ends}
    note = f"links read as {'positions in the list of nodes' if by_place else 'names of nodes'}"
    if placed and named and by_name and any(str(ids[end]) != str(end) for end in ends):
        graph.notes.append(Doubt(f"{note}, though they fit both as names and as positions"))
    elif by_place:
        graph.notes.append(note)
    graph.sources = list(map(node_of.get, graph.sources))
    graph.targets = list(map(node_of.get, graph.targets))


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    record = dict(item)
    for nested in ("data", "attributes", "metadata"):
        if isinstance(record.get(nested), dict):
            record = record.pop(nested) | record
    for key, value in record.items():
        if isinstance(value, list | dict) and key not in ("id", "source", "target"):
            record[key] = Unusable("is a list or an object, not a value")
    return record


def _label(value: Any) -> Any:
    """NetworkX writes a tuple as a list, and D3 may leave a whole node in a link."""
    if isinstance(value, dict):
        return _label(value.get("id"))
    return str(tuple(value)) if isinstance(value, list) else value
