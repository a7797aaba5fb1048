"""The nodes of a graph that comes without a table of them."""

import numpy as np

from fjsway._read.known import ascending, id_text
from fjsway._read.notes import not_used
from fjsway._read.sheet import Content

from .ends import in_one_kind, positions
from .matching import FLOAT_IDS, Match
from .plausible import checked_ends, doubts
from .table import Table


def match_alone(edges: Table, content: Content) -> Match:
    """A matrix or a graph file has its own order. The ids of an edge list are sorted."""
    if content.names or content.rows is not None:
        naming, *others = content.names or ["id"]
        (ids,) = in_one_kind(content.names.get(naming, np.arange(content.rows or 0)))
        pair = edges.columns["source"], edges.columns["target"]
        idle = not_used("node attributes", [name for name in others if name != "id"])
        return Match(edges, pair, ids, {}, idle)
    if not len(edges):
        raise ValueError(f"{edges.name}: the graph is empty: it has no edges, and no node file")

    edges, ends = checked_ends(edges)
    edges = edges.noting(*doubts(edges, ends))
    (names,) = in_one_kind(ends.names)
    if isinstance(names, list) and all(id_text(name).lstrip("-").isdecimal() for name in names):
        (whole,) = in_one_kind(list(map(id_text, names)))
        if isinstance(whole, np.ndarray):
            edges, names = edges.noting(FLOAT_IDS), whole
    ids = list(dict.fromkeys(sorted(names))) if isinstance(names, list) else ascending(names)
    return Match(edges, positions(edges, ends.named(names), ids), ids, {}, ())
