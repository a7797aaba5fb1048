"""Matrices that the core can read as they lie in memory."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.types import Floats, Sparse
from fjsway._read.matrix import from_matrix

# The relative difference that a few roundings leave between two ways to the same weight.
_ROUNDING = {"float64": 2.0**-49, "float32": 2.0**-20, "float16": 2.0**-9, "bfloat16": 2.0**-6}
_SAMPLED_ENTRIES = 32


def plain_floats(values: Any) -> Floats | None:
    """An array of real numbers as contiguous float64, copied only if it is not that already."""
    if type(values) not in (np.ndarray, np.matrix) or not np.can_cast(values.dtype, np.float64):
        return None
    return np.asarray(values, np.float64, order="C")


def raw_arrays(matrix: Any) -> list[Any] | None:
    """A dense matrix alone, or the three arrays of a CSR matrix. The core checks what they hold."""
    if isinstance(matrix, np.ndarray) or not sp.issparse(matrix) or matrix.format != "csr":
        return None if (dense := plain_floats(matrix)) is None else [dense]
    starts, columns, weights = matrix.indptr, matrix.indices, plain_floats(matrix.data)
    if weights is None or not type(starts) is type(columns) is np.ndarray:
        return None
    return [starts, columns, weights] if matrix.shape == (starts.size - 1,) * 2 else None


def checked_copy(matrix: Any, run: Run | None = None) -> Sparse:
    """What `from_matrix` gives, in one threaded pass where nothing needs mending."""
    arrays = raw_arrays(matrix)
    copy = arrays and _core.tidy_copy(arrays, run or Run())
    return sp.csr_array(copy, shape=matrix.shape) if copy else from_matrix(matrix)


def symmetrised(A: Sparse, dtype: Any = None) -> Sparse | None:
    """A sorted CSR matrix made symmetric, if it differs from that only by the rounding of a type.

    Files and frames come as doubles, so single precision is told by the values, unless the caller
    knows the `dtype`. Whole numbers are exact in any type.
    """
    kind = str(dtype).rpartition(".")[2]
    widest = max(_ROUNDING.get(kind, 0), _ROUNDING["float32"])
    for entry in range(0, A.nnz, A.nnz // _SAMPLED_ENTRIES + 1):  # most directed graphs end here
        row = A.indptr.searchsorted(A.indptr.dtype.type(entry), "right") - 1
        column = A.indices[entry]
        first, last = A.indptr[column : column + 2]
        twin = first + A.indices[first:last].searchsorted(row)
        if (
            twin == last
            or A.indices[twin] != row
            or abs(A.data[twin] - A.data[entry]) > widest * A.data[entry]
        ):
            return None
    if np.array_equal(A.data, np.rint(A.data)):
        return None
    with np.errstate(over="ignore"):
        single = np.array_equal(A.data, A.data.astype(np.float32))
    mirror = A.T.tocsr()
    if not (np.array_equal(A.indptr, mirror.indptr) and np.array_equal(A.indices, mirror.indices)):
        return None
    larger, gap = np.maximum(A.data, mirror.data), np.abs(A.data - mirror.data)
    if np.any(gap > (widest if single else _ROUNDING["float64"]) * larger):
        return None
    return sp.csr_array((larger - gap / 2, A.indices, A.indptr), shape=A.shape)
