"""Whether a graph is a hierarchy: a forest in which nodes listen to their children."""

import numpy as np

from fjsway._base.types import Labels, Sparse
from fjsway._base.words import first_few
from fjsway._model.network import Network


def _fault(adjacency: Sparse, labels: Labels) -> str | None:
    n, entries = len(labels), adjacency.tocoo()
    between = entries.row != entries.col
    listeners, speakers = entries.row[between], entries.col[between]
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
    return adjacency.nnz < 2 * n and _fault(adjacency, range(n)) is None


def require_hierarchy(net: Network) -> None:
    adjacency, labels = net._adjacency, net.nodes
    if (fault := _fault(adjacency, labels)) is None:
        return
    if _fault(adjacency.T, labels) is None:
        fault += "; reversing the edges would make it one (reverse=True, or --reverse)"
    elif (adjacency != adjacency.T).nnz == 0:
        fault += "; the graph is undirected, and a hierarchy must be read as directed"
    raise ValueError(f"the graph is no hierarchy: {fault}")
