"""The nodes of a graph that comes without a table of them."""

from typing import Any

import numpy as np

from fjsway._base.words import is_number
from fjsway._read.known import id_text
from fjsway._read.notes import Doubt, not_used, option
from fjsway._read.sheet import Coded, Content

from .edges import label_at, numbered_ends
from .matching import Match, in_one_kind, with_whole_ids, without_unknown_header
from .table import Table


def match_alone(edges: Table, content: Content) -> Match:
    """A matrix or a graph file has its own order. The ids of an edge list are sorted."""
    if content.names or content.rows is not None:
        naming, *others = content.names or ["id"]
        (ids,) = in_one_kind(content.names.get(naming, np.arange(content.rows or 0)))
        ends = edges.columns["source"], edges.columns["target"]
        idle = not_used("node attributes", [name for name in others if name != "id"])
        return Match(edges, ends, ids, {}, idle)
    if not len(edges):
        raise ValueError(f"{edges.name}: the graph is empty: it has no edges, and no node file")

    edges = _header_settled(edges)
    names = _names(edges)
    if not isinstance(names, np.ndarray):
        whole = in_one_kind(list(map(id_text, names)))[0]
        if isinstance(whole, np.ndarray) and not isinstance(in_one_kind(names)[0], np.ndarray):
            edges = with_whole_ids(edges).noting("ids written as floats read as integers")
            names = _names(edges)
    (ids,) = in_one_kind(names)
    ids = np.unique(ids) if isinstance(ids, np.ndarray) else sorted(set(ids))
    return Match(edges, numbered_ends(edges, _ends_like(edges, ids), ids), ids, {}, ())


def _names(edges: Table, first: int = 0) -> Any:
    """The distinct ids, from a row on."""
    sources, targets = edges.ids("source")[first:], edges.ids("target")[first:]
    if isinstance(sources, Coded):
        used = np.zeros(len(sources.names), bool)
        used[sources.codes] = used[targets.codes] = True
        return [name for name, kept in zip(sources.names, used, strict=True) if kept]
    if isinstance(sources, np.ndarray) and isinstance(targets, np.ndarray):
        both = np.sort(np.concatenate([sources, targets]))
        return both[np.append(True, both[1:] != both[:-1])]
    return list({*sources, *targets})


def _ends_like(edges: Table, ids: Any) -> tuple[Any, Any]:
    sources, targets = edges.ids("source"), edges.ids("target")
    if not isinstance(sources, Coded):
        return tuple(in_one_kind(ids, sources, targets)[1:])
    by_text = {str(label): label for label in ids}
    names: Any = [by_text.get(str(name), ids[0]) for name in sources.names]  # a header's are unused
    names = np.array(names) if isinstance(ids, np.ndarray) else names
    return Coded(sources.codes, names), Coded(targets.codes, names)


def _header_settled(edges: Table) -> Table:
    """Two words above numbers are a header. Above other words they could be an edge too."""
    if edges.sheet.header_settled or len(edges) < 2:
        return edges
    first = [str(label_at(edges.columns[role], 0) or "") for role in ("source", "target")]
    if any(map(is_number, first)):
        return edges
    rest = list(map(str, _names(edges, 1)))
    if all(map(is_number, rest)):
        return without_unknown_header(edges, [])
    if set(first).isdisjoint(rest):
        doubt = f"{first[0]!r} and {first[1]!r} read as an edge, though they may be a header"
        return edges.noting(Doubt(f"{doubt} ({option('header', True)})"))
    return edges
