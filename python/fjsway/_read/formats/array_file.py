"""What a file of named arrays holds: a matrix or edges, and perhaps the nodes' values."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base.limits import ROWS
from fjsway._base.words import first_few
from fjsway._read.frames import array_sheet, edge_array_sheet, frame_sheet
from fjsway._read.grids import Grid, find_matrix, half_empty
from fjsway._read.matrix import matrix_entries, matrix_size
from fjsway._read.notes import MAKE_UP, not_used, option
from fjsway._read.schema import Schema, plain
from fjsway._read.sheet import Content, Sheet

from .request import Request

_GRAPH_NAMES = ("adjacency", "W", "A", "arr_0", "Problem.A", "edges", "edge_index")


def matrix_sheet(request: Request, path: str, matrix: Any, first: int, **told: Any) -> Sheet:
    """`first` is the number that the format gives to the first row."""
    size, entries = matrix_size(matrix), matrix_entries(matrix).tocoo()
    if request.known.count is None:  # otherwise the rows are compared with the opinions
        ROWS.check(path, size, request.source.packed + entries.nnz)
    columns = {"source": entries.row, "target": entries.col, "weight": entries.data}

    def place(entry: int) -> str:
        return f"{path}, row {entries.row[entry] + first}, column {entries.col[entry] + first}"

    return frame_sheet(columns, path, place=place, rows=size, by_symmetry=True, **told)


def grid_content(request: Request, grid: Grid | None) -> Content | None:
    """None if the cells are no matrix."""
    if not grid or not (matrix := find_matrix(grid, request.known, request.shape == "matrix")):
        return None
    names = {} if matrix.labels is None else {"label": matrix.labels}
    hearsay = half_empty(matrix.weights)
    edges = matrix_sheet(request, grid.name, matrix.weights, 1, names=names, hearsay=hearsay)
    return Content(edges, notes=matrix.notes)


def array_content(request: Request, arrays: dict[str, Any], first: int = 0) -> Content:
    """An array that is None is of a kind that is not read."""
    path, part = request.path, request.source.member
    if part is not None and arrays.get(part) is None:
        held = first_few(arrays, len(arrays), 12)
        raise ValueError(f"{path}: no array {part!r}; it holds {held}")
    usable = {name: array for name, array in arrays.items() if array is not None}
    vectors = {
        name: array.ravel()
        for name, array in usable.items()
        if isinstance(array, np.ndarray) and array.size in array.shape
    }
    edges, nodes, used = None, None, set[str]()
    if request.edges and part is None and request.edges.is_header(list(vectors)):
        columns = _matching(request.edges, vectors)
        length, of_nodes = len(next(iter(columns.values()))), _matching(request.nodes, vectors)
        columns |= {n: v for n, v in vectors.items() if len(v) == length and n not in of_nodes}
        edges, used = frame_sheet(columns, path), set(columns)
    elif request.edges:
        used.add(name := part or _graph_name(path, usable))
        edges = _graph(request, usable[name], first)

    rest = {name: vector for name, vector in vectors.items() if name not in used}
    if request.edges is None and (part or len(usable) == 1):
        used.add(name := part or next(iter(usable)))
        if sp.issparse(array := usable[name]) or array.ndim not in (1, 2) or plain(name) == "id":
            raise ValueError(f"{path}: {name} holds neither opinions nor ids with opinions")
        nodes = frame_sheet(array, path) if array.dtype.names else array_sheet(array, path)
    elif request.nodes and "opinion" in request.nodes.match(list(rest)):
        columns = _matching(request.nodes, rest)
        nodes, used = frame_sheet(columns, path), used.union(columns)
    elif request.nodes and rest and "opinion" in request.nodes.required:
        raise ValueError(
            f"{path} holds no opinions: name their array with {option('opinion')} "
            f"(it has {first_few(rest, len(rest), 12)}), give a node file, or {MAKE_UP}"
        )
    return Content(edges, nodes, not_used("arrays", [name for name in arrays if name not in used]))


def _matching(schema: Schema | None, vectors: dict[str, Any]) -> dict[str, Any]:
    items, found = list(vectors.items()), schema.match(list(vectors)) if schema else {}
    return dict(items[i] for columns in found.values() for i in columns)


def _graph_name(path: str, arrays: dict[str, Any]) -> str:
    if named := [name for name in _GRAPH_NAMES if name in arrays]:
        return named[0]
    if parts := [name for name in arrays if name.endswith("indptr")]:
        raise ValueError(
            f"{path}: {parts[0]!r} is part of a sparse matrix that may be by rows or by columns; "
            "build it with scipy.sparse.csr_array or csc_array, and store it with save_npz"
        )
    tables = [
        name for name, array in arrays.items() if array.dtype.names or min(array.shape or [0]) > 1
    ]
    square = [name for name in tables if len(set(arrays[name].shape)) == 1]
    found = square or tables or list(arrays)
    if len(found) != 1:
        raise ValueError(
            f"{path}: expected one matrix, or arrays 'source' and 'target', but it holds "
            f"{first_few(arrays, len(arrays), 12) or 'no array of numbers'}"
            + (f"; name one like this: {path}/{found[0]}" if found else "")
        )
    return found[0]


def _graph(request: Request, array: Any, first: int) -> Sheet:
    if not sp.issparse(array) and request.shape != "matrix":
        forced = request.shape == "edgelist"
        if array.dtype.names:
            return frame_sheet(array, request.path)
        oblong = len(set(array.shape)) > 1
        if (forced or oblong) and (sheet := edge_array_sheet(array, request.path, forced)):
            return sheet
    return matrix_sheet(request, request.path, array, first)
