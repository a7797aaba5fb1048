"""The pairs that the caller offers, read as a network's edges would be."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fjsway._base.types import Ints, same_labels
from fjsway._base.warning import warn
from fjsway._model.advice import without_advice
from fjsway._model.network import Network
from fjsway._model.weights import entries
from fjsway._read.columns.ends import NO_OPINION, places
from fjsway._read.mismatch import unmatched
from fjsway._read.notes import Doubt
from fjsway._read.pairs import node_pairs
from fjsway._read.sheet import as_list
from fjsway._read.source import is_file
from fjsway._read.structure import Structure

from .plan import distinct, keys_of

_PAIRS = "candidates must be pairs of nodes, one to a row, as under the header source,target"
_STRANGERS = "are not in the network"


def listed(net: Network, candidates: Any, adding: bool) -> Ints | None:
    """None for all pairs that are no edge."""
    if candidates is None:
        return None if adding else distinct(keys_of(net, *net._adjacency.nonzero()))
    found = _read(net, candidates)
    listeners, speakers = found.adjacency.nonzero()
    node: Ints = np.arange(len(net))
    if not is_file(candidates) and not same_labels(found.labels, net.nodes):
        node = places(found.labels, net.nodes)
    u, v = node[listeners], node[speakers]
    if len(u) and min(u.min(), v.min()) < 0:
        few, why = unmatched([found.labels[i] for i in np.union1d(listeners, speakers)], net.nodes)
        raise ValueError(f"the candidates: these nodes {_STRANGERS}: {few}{why}")
    if len(u):
        present = entries(net._adjacency, u, v) > 0
        if (wrong := present | (u == v) if adding else ~present).any():
            place, *pair = _first_listed(found, listeners[wrong], speakers[wrong])
            a, b = node[pair].tolist()
            cause = "is an edge already" if net._adjacency[a, b] else "is a self-loop"
            cause = (
                f"{cause}, so it cannot be added"
                if adding
                else "is no edge, so it cannot be removed"
            )
            raise ValueError(f"{place}: {(net.nodes[a], net.nodes[b])!r} {cause}")
    return distinct(keys_of(net, u, v))


def _read(net: Network, candidates: Any) -> Structure:
    """With the reader's errors and warnings, in words that suit a call without its options."""
    try:
        found = node_pairs(candidates, net.nodes, net.directed)
    except ValueError as error:
        cause = _reworded(str(error))
        raise ValueError(cause if _STRANGERS in cause else f"{cause}; {_PAIRS}") from None
    for note in dict.fromkeys(found.notes):
        if isinstance(note, Doubt):
            warn(_reworded(note.where + note))
    for cause in _doubts(candidates, found):
        warn(f"{_reworded(cause)}; {_PAIRS}")
    return found


def _reworded(text: str) -> str:
    text = without_advice(text).replace(NO_OPINION, _STRANGERS)
    return re.sub(
        r"^the (edges|graph)\b", "the candidates", text.replace("have no opinion", _STRANGERS)
    )


def _doubts(given: Any, found: Structure) -> Iterator[str]:
    """On readings that may have made up pairs or lost some, since no summary will show them."""
    numbered = isinstance(given, Mapping) and list(given) in ([0, 1], [0, 1, 2])
    if (
        numbered
        and all(isinstance(row, list | tuple) for row in given.values())
        and len(set(map(len, given.values()))) == 1
    ):
        taken = "nodes with their partners" if found.listed[0].sheet.header else "columns"
        yield f"the keys of the candidates could be nodes or columns, and were read as {taken}"
    if found.listed is None:
        return
    table, (sources, _) = found.listed
    sheet = table.sheet
    if sheet.like_pandas:
        yield f"{table.name}: the first row read as the pair (0, 1), but may be pandas' header"
    ragged = any(note.startswith("cells past") for note in found.notes)
    if (
        sheet.header is None
        and (sheet.width > 2 or ragged)
        and len(set(sources.tolist())) == len(sources)
    ):
        third = set(map(str, as_list(sheet.pick({"id": 2})["id"]))) if sheet.width > 2 else set()
        if ragged or (len(third) >= min(2, len(sources)) and third <= set(map(str, found.labels))):
            yield f"{table.name}: cells past the second not used, though they may be more partners"


def _first_listed(found: Structure, u: Ints, v: Ints) -> tuple[str, int, int]:
    """Where the user finds the first of these pairs, and its ends."""
    if found.listed is None:
        return "the candidates", u[0], v[0]
    table, (sources, targets) = found.listed
    size = np.int64(len(found.labels))
    keys = u * size + v
    row = int(np.argmax(np.isin(sources * size + targets, keys)))
    if sources[row] * size + targets[row] not in keys:  # it is the way back of an undirected edge
        return "the candidates", u[0], v[0]
    return _reworded(table.place(row)), sources[row], targets[row]
