"""Any graph object, as an adjacency with labels."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._read.columns.edges import Edges, merge
from fjsway._read.frames import (
    as_matrix,
    column_names,
    edge_array_sheet,
    frame_grid,
    frame_sheet,
    has_own_index,
    has_twin_labels,
    unwrapped,
)
from fjsway._read.grids import either, find_matrix, half_empty, is_matrix
from fjsway._read.known import Known
from fjsway._read.listing import columns_of
from fjsway._read.matrix import SIGNED, matrix_entries, matrix_size
from fjsway._read.node_values import out_of_order
from fjsway._read.notes import Doubt
from fjsway._read.schema import NoColumnError, plain
from fjsway._read.sheet import Sheet
from fjsway._read.source import is_file
from fjsway._read.structure import SHAPES, GraphOptions, Structure

from .libraries import from_neighbours, lists_neighbours, reader_of
from .tables import from_edge_sheet, tuple_sheet
from .values import distinct, known_of


def structure_of(graph: Any, opinions: Any, options: GraphOptions) -> Structure:
    """Nodes that only the opinions name are added, where the graph has labels of its own."""
    if shape := options.format:
        if not isinstance(shape, str) or plain(shape) not in SHAPES:
            raise ValueError(f"format must be 'edgelist', 'matrix' or 'adjlist', not {shape!r}")
        options = replace(options, format=SHAPES[plain(shape)])
    graph, options = unwrapped(graph), replace(options, opinions=opinions)
    if sp.issparse(graph):
        return _from_matrix(graph, options, options.nodes)
    if reader := reader_of(graph):
        return reader(graph, options)
    if is_file(graph):
        raise ValueError("Network takes a graph object; use read_network for a file")
    if isinstance(graph, Iterator):
        graph = list(graph)
    known = known_of(opinions, options)
    if options.format == "adjlist" or lists_neighbours(graph, known, options):
        return from_neighbours(graph, options)
    if getattr(getattr(graph, "index", None), "nlevels", 1) == 2 and graph.ndim == 1:
        graph = graph.rename("weight").reset_index()  # a Series of counts, by source and target
    if column_names(graph) is not None:
        return _from_frame(graph, options, known)
    if sheet := _edge_sheet(graph, options, known):
        return from_edge_sheet(sheet, options)
    return _from_matrix(graph, options, options.nodes)


def _edge_sheet(graph: Any, options: GraphOptions, known: Known) -> Sheet | None:
    """Tuples are edges, and lists the rows of a matrix, unless their shape says otherwise."""
    if isinstance(graph, list | tuple | set) and (rows := list(graph)):
        if all(isinstance(edge, Mapping) for edge in rows):
            return frame_sheet(columns_of(rows), "the edges", blanks={"weight": 1})
        if options.format == "matrix" or not all(isinstance(row, tuple | list) for row in rows):
            return None
        widths, size = set(map(len, rows)), len(rows)
        if options.format or all(isinstance(row, tuple) for row in rows):
            square = not options.format and widths == {size} and size != 2
            matrix = square and _small_verdict(rows, known) is not False
            return None if matrix else tuple_sheet(rows, options)
        if len(widths) > 1 or widths == {size}:
            return None
        if widths <= {2, 3} and isinstance(rows[0][0], str):
            return tuple_sheet(rows, options)
        graph = np.array(rows, object)
    if not isinstance(graph, np.ndarray) or options.format == "matrix":
        return None
    array = graph if isinstance(graph, np.ma.MaskedArray) else np.asarray(graph)
    if options.format or len(set(array.shape)) < 2 or not array.size:
        return edge_array_sheet(array, "the edges", forced=True) if options.format else None
    # Zeros and ones alone, with a row or a column for each node, are a matrix cut short.
    cut = known.count in array.shape and np.isin(np.asarray(array, object), (0, 1)).all()
    return None if cut else edge_array_sheet(array, "the edges")


def _small_verdict(rows: Any, known: Known) -> bool | None:
    cells = np.array(rows, object)
    if cells.ndim != 2 or not all(isinstance(cell, int | float | np.number) for cell in cells.flat):
        return False
    return is_matrix("the graph", cells.astype(np.float64), known, [cells[:, :2]])


def _from_frame(frame: Any, options: GraphOptions, known: Known) -> Structure:
    names = column_names(frame) or []
    if options.format != "edgelist":
        if has_twin_labels(frame):
            cells, index = as_matrix(frame), frame.index.tolist()
            known = Known() if options.partial and (known.count or 0) < len(index) else known
            if options.format or names not in ([0, 1], [0, 1, 2]) or _no_edges(cells, known):
                return _from_matrix(cells, options, index)
        elif options.format or not options.schema.is_header(names):
            grid = frame_grid(frame, "the graph")
            if matrix := grid and find_matrix(grid, known, forced=bool(options.format)):
                labels = options.nodes if matrix.labels is None else matrix.labels
                found = _from_matrix(matrix.weights, options, labels)
                half = options.directed is None and matrix.gaps and half_empty(matrix.weights)
                return replace(found, notes=matrix.notes + ([Doubt(half)] if half else []))
            if options.format:
                raise ValueError("format='matrix', but the table is not square")
    try:
        return from_edge_sheet(frame_sheet(frame, "the edges"), options)
    except NoColumnError:
        if not has_own_index(frame) or not set(frame.index.names).isdisjoint(names):
            raise
    # The ends may be in the index, as after groupby, or the labels of a matrix's rows.
    return from_edge_sheet(frame_sheet(frame.reset_index(), "the edges"), options)


def _no_edges(cells: Any, known: Known) -> bool:
    """Whether a small square DataFrame without labels is a matrix."""
    size = len(cells)
    if known.count not in (size, None) or any(isinstance(cell, str) for cell in cells.flat):
        return False
    if size == 2 or _small_verdict(cells, known) or not known.has(cells[:, :2].flat):
        return True
    if len(set(cells[:, :2].flat)) == size and cells[:, 2].all():
        raise either("the graph", size)
    return True


def _from_matrix(matrix: Any, options: GraphOptions, nodes: Any) -> Structure:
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
