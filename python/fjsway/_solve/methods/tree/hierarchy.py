"""Whether a graph is a hierarchy: a forest in which nodes listen to their children."""

import numpy as np

from fjsway._base.types import Ints, Labels, Sparse
from fjsway._base.words import first_few
from fjsway._model.network import Network


def _edges(adjacency: Sparse) -> tuple[Ints, Ints]:
    entries = adjacency.tocoo()
    between = entries.row != entries.col
    return entries.row[between], entries.col[between]


def _fault(listeners: Ints, speakers: Ints, labels: Labels) -> str | None:
    n = len(labels)
    crowded = np.flatnonzero(np.bincount(speakers, minlength=n) > 1)
    if crowded.size:
        first, second = listeners[speakers == crowded[0]][:2]
        return (
            f"node {labels[crowded[0]]!r} has two listeners, "
            f"{labels[first]!r} and {labels[second]!r}"
        )
    parent = np.full(n + 1, n)  # node n stands above every root
    parent[speakers] = listeners
    ancestor = parent
    for _ in range(n.bit_length()):
        ancestor = ancestor[ancestor]
    if ancestor.min() == n:
        return None
    cycle = [int(ancestor.min())]
    while parent[cycle[-1]] != cycle[0]:
        cycle.append(int(parent[cycle[-1]]))
    members = first_few((labels[node] for node in reversed(cycle)), len(cycle))
    return f"nodes {members} listen to each other in a cycle"


def is_hierarchy(net: Network) -> bool:
    adjacency, n = net._adjacency, len(net)
    return adjacency.nnz < 2 * n and _fault(*_edges(adjacency), range(n)) is None


def require_hierarchy(net: Network) -> None:
    adjacency, labels = net._adjacency, net.nodes
    listeners, speakers = _edges(adjacency)
    fault = _fault(listeners, speakers, labels)
    if fault is None:
        return
    if _fault(speakers, listeners, labels) is None:
        fault += "; reversing the edges would make it one (reverse=True, or --reverse)"
    elif (adjacency != adjacency.T).nnz == 0:
        fault += "; the graph is undirected, and a hierarchy must be read as directed"
    raise ValueError(f"the graph is no hierarchy: {fault}")
