"""Dense and sparse adjacency matrices."""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base.limits import check_size
from fjsway._base.types import Floats, Sparse

from .frames import as_matrix, unwrapped

SIGNED = (
    "; the model has no signed edges: drop them, or count all edges alike with weight=False or "
    "--unweighted"
)


def real_array(name: str, values: Any) -> Floats:
    """A float64 copy. Text, complex numbers and masked entries are refused, not converted."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(unwrapped(values))
        if array.dtype == object and not any(isinstance(v, str | bytes) for v in array.flat):
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:  # the last is PyTorch's
        raise ValueError(f"{name} must hold real numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        kind = "text" if array.dtype.kind in "OSUT" else array.dtype.name
        raise ValueError(f"{name} must hold real numbers, not {kind}")
    with np.errstate(over="ignore"):
        return np.array(array, dtype=np.float64, order="C")


def weight_fault(weights: Floats) -> tuple[int, str] | None:
    """The first weight that is not allowed, and what is wrong with it."""
    if weights.size == 0 or (weights.min() >= 0 and weights.max() < math.inf):
        return None
    entry = int(np.argmax(~((weights >= 0) & (weights < math.inf))))
    value = weights[entry]
    fault = "NaN" if np.isnan(value) else f"negative ({value:g})" if value < 0 else "infinite"
    return entry, fault


def matrix_size(matrix: Any) -> int:
    """The number of nodes, from the shape alone."""
    try:
        shape = matrix.shape if hasattr(matrix, "shape") else np.shape(matrix)
    except ValueError:
        raise ValueError("the rows of the adjacency differ in length") from None
    if 0 in shape:
        raise ValueError("the graph is empty: it has no nodes")
    if not shape:
        kind = f"{type(matrix).__module__.split('.')[0]}.{type(matrix).__name__}"
        raise ValueError(
            f"{kind} is no kind of graph that is read; pass a square matrix, or a list of its "
            "edges, as from iterEdges() in NetworKit, edge_list() in rustworkx, get_edges() in "
            "graph-tool, or edge_index in PyTorch Geometric"
        )
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"the adjacency must be a square matrix, but the {type(matrix).__name__} given has "
            f"shape {tuple(shape)}; pass edges as a list of tuples or a table"
        )
    check_size(shape[0], 0)
    return int(shape[0])


def matrix_entries(matrix: Any) -> Sparse:
    """A sparse float copy whose indices are sound. Its weights are not yet checked."""
    size = matrix_size(matrix := as_matrix(matrix))
    if not sp.issparse(matrix):
        return sp.coo_array(real_array("the adjacency", matrix))
    try:
        return _sound_copy(matrix, size)
    except (TypeError, ValueError, IndexError, OverflowError) as error:
        raise ValueError(f"malformed sparse matrix: {error}") from None


def from_matrix(matrix: Any) -> Sparse:
    """A sorted CSR copy with positive weights. Repeated entries add up, as they do in SciPy."""
    copy = matrix_entries(matrix)
    if fault := weight_fault(copy.data.ravel()):
        entries = copy.tocoo()
        entry, cause = weight_fault(entries.data) or fault
        raise ValueError(
            f"the weight at row {entries.row[entry]}, column {entries.col[entry]} is {cause}"
        )
    result = copy.tocsr()
    result.sum_duplicates()
    result.eliminate_zeros()
    return result


def _sound_copy(matrix: Any, size: int) -> Sparse:
    """SciPy's conversions trust their indices, so these are checked before any conversion."""
    shape = (size, size)
    if matrix.format == "lil":
        lengths = [len(row) for row in matrix.rows]
        if len(lengths) != size or lengths != [len(row) for row in matrix.data]:
            raise ValueError("its rows and its data differ in length")
    if matrix.format in ("lil", "dok"):
        return _sound_copy(matrix.tocsr() if matrix.format == "lil" else matrix.tocoo(), size)

    check_size(size, np.size(matrix.data))
    data = real_array("its data", matrix.data)
    if matrix.format == "dia":
        return sp.dia_array((data, _indices(matrix.offsets)), shape=shape).tocoo()
    if matrix.format == "coo":
        return sp.coo_array((data, (_indices(matrix.row), _indices(matrix.col))), shape=shape)

    indices, starts = _indices(matrix.indices), _indices(matrix.indptr)
    if np.any(starts[1:] < starts[:-1]):
        raise ValueError("indptr must not decrease")
    build = {"csr": sp.csr_array, "csc": sp.csc_array, "bsr": sp.bsr_array}[matrix.format]
    copy = build((data, indices, starts), shape=shape)
    copy.check_format(full_check=True)
    return copy


def _indices(values: Any) -> Any:
    array = np.array(values)
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise ValueError("its indices must be flat arrays of integers")
    return array
