"""The checksum by which results and checkpoints know their network."""

import hashlib
from typing import Any
from weakref import WeakKeyDictionary

from fjsway import _core

from .network import Network

# The edges are most of the work, and the networks that `replace` makes share them.
_of_edges: WeakKeyDictionary[_core.Graph, Any] = WeakKeyDictionary()


def fingerprint(net: Network) -> str:
    """Changes with anything that can change an answer. Labels cannot.

    Stored checkpoints and results hold it, so a network must keep the one that it has.
    """
    if (digest := _of_edges.get(net._graph)) is None:
        matrix = net._adjacency
        digest = hashlib.sha256(f"{len(net)} {net.self_weight!r} {net.directed}".encode())
        for indices in (matrix.indptr, matrix.indices):
            digest.update(indices.astype("<i4", copy=False).data)
        digest.update(matrix.data.astype("<f8", copy=False).data)
        _of_edges[net._graph] = digest
    digest = digest.copy()
    for name, values in net._record.arrays().items():
        if name in ("turnout", "districts"):  # or they could pass for each other, or for a range
            digest.update(name.encode())
        if name not in ("unscored", "no_turnout"):
            digest.update(values.astype("<f8", copy=False).data)
    if seats := net._record.seats:
        digest.update(repr(list(seats.values())).encode())
    return digest.hexdigest()
