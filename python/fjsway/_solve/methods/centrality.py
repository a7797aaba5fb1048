"""Nodes ranked by their place in the graph. Weights and self-loops play no part."""

import numpy as np
import scipy.sparse as sp

from fjsway._base.extras import require
from fjsway._base.run import Run
from fjsway._base.types import Ints
from fjsway._model.network import Network

_EXACT_WORK = 3e8  # sources × edges, a few seconds
_LEAST_SOURCES = 32
_BATCH_WORK = 1e7  # between looks at the clock


def by_listeners(net: Network) -> Ints:
    adjacency = net._adjacency
    listeners = np.bincount(adjacency.indices, minlength=len(net)) - (adjacency.diagonal() > 0)
    return np.argsort(-listeners, kind="stable")


def by_betweenness(net: Network, seed: int, run: Run) -> Ints:
    """Exact on small graphs, and from a seeded sample of sources on large ones."""
    igraph = require("igraph", "betweenness", "betweenness")
    entries = (net._adjacency if net.directed else sp.triu(net._adjacency)).tocoo()
    edges = np.column_stack([entries.row, entries.col])[entries.row != entries.col]
    graph = igraph.Graph(len(net), edges.tolist(), directed=net.directed)

    per_source = len(edges) + len(net)
    wanted = max(_LEAST_SOURCES, int(_EXACT_WORK / per_source))
    sources = np.random.default_rng(seed).permutation(len(net))[:wanted].tolist()
    batch = max(1, int(_BATCH_WORK / per_source))
    score = np.zeros(len(net))
    for begin in range(0, len(sources), batch):
        score += graph.betweenness(sources=sources[begin : begin + batch])
        run.report(begin, len(sources))
        if run.out_of_time():
            break
    # Rounded, so that the order of summation breaks no tie.
    return np.argsort(-np.round(score / (score.max() or 1), 12), kind="stable")
