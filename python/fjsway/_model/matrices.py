"""Matrices that the core can read as they lie in memory."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.types import Floats, Sparse
from fjsway._read.matrix import from_matrix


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
