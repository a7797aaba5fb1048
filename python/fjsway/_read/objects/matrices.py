"""Adjacency matrices in memory."""

from typing import Any

import numpy as np

from fjsway._read.columns.merge import Edges, merge
from fjsway._read.matrix import SIGNED, matrix_entries, matrix_size
from fjsway._read.node_values import out_of_order
from fjsway._read.structure import GraphOptions, Structure

from .values import distinct


def from_adjacency(matrix: Any, options: GraphOptions, nodes: Any) -> Structure:
    size, opinions = matrix_size(matrix), options.opinions
    if options.source or options.target or isinstance(options.weight, str):
        raise ValueError("source, target and weight name columns, and a matrix has none")
    if options.format not in (None, "matrix"):
        raise ValueError(f"format={options.format!r}, but this graph can only be a matrix")
    # Before anything of that size is allocated.
    if hasattr(opinions, "__len__") and size > 10**6 and np.size(opinions) < size > len(opinions):
        raise ValueError(f"opinion has length {len(opinions):,}, but the graph has {size:,} nodes")
    labels = range(size) if nodes is None else distinct(nodes)
    if len(labels) != size:
        raise ValueError(f"nodes has length {len(labels):,}, but the graph has {size:,} nodes")
    try:
        adjacency = options.copy_matrix(matrix)
    except ValueError as error:
        if "is negative" not in str(error):
            raise
        if options.weight is not False:
            raise ValueError(f"{error}{SIGNED}") from None
        entries = matrix_entries(matrix)
        entries.data = np.abs(entries.data)
        adjacency = options.copy_matrix(entries)
    if options.weight is False:
        adjacency.data[:] = 1
    if options.directed is False:
        entries = adjacency.tocoo()
        edges = Edges(entries.row, entries.col, entries.data, lambda _: "the adjacency")
        adjacency = merge(edges, labels, False, options.mutual, options.weight is not False)[0]
    scrambled = nodes is not options.nodes and out_of_order(labels)
    return Structure(adjacency, labels, options.directed, scrambled=scrambled)
