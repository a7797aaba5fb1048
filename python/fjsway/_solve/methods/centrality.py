"""Nodes ranked by their place in the graph. Weights and self-loops play no part."""

import math

import numpy as np
import scipy.sparse as sp

from fjsway._base.extras import require
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Ints
from fjsway._model.network import Network

_BATCH_WORK = 1e7  # between looks at the clock; a fifth of it under a time limit


def by_listeners(net: Network) -> Ints:
    counts = net._graph.listeners()
    fewer = counts.max() - counts
    return np.argsort(fewer.astype(np.min_scalar_type(fewer.max())), kind="stable")  # by radix


def best_connected(net: Network) -> Ints:
    """The nodes that are not protected yet, in the order in which degree would protect them."""
    hubs = by_listeners(net)
    return hubs[~net.protected[hubs]]


def by_betweenness(net: Network, seed: int, run: Run) -> Ints:
    """Exact on small graphs, and from a seeded sample of sources on large ones."""
    igraph = require("igraph", "betweenness", "betweenness")
    entries = (net._adjacency if net.directed else sp.triu(net._adjacency)).tocoo()
    edges = np.column_stack([entries.row, entries.col])[entries.row != entries.col]
    graph = igraph.Graph(len(net), edges, directed=net.directed)

    per_source = len(edges) + len(net)
    wanted = max(tuning.betweenness_sources, int(tuning.betweenness_work / per_source))
    sources = np.random.default_rng(seed).permutation(len(net))[:wanted].tolist()
    batch = max(1, int(_BATCH_WORK / per_source / (1 if run.time_limit == math.inf else 5)))
    score = np.zeros(len(net))
    for begin in range(0, len(sources), batch):
        if run.overdue() or (begin and run.out_of_time()):
            break
        score += graph.betweenness(sources=sources[begin : begin + batch])
        run.report(begin, len(sources))
    # Rounded, so that the order of summation breaks no tie.
    return np.argsort(-np.round(score / (score.max() or 1), 12), kind="stable")
