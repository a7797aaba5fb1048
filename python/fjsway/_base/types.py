"""Names for the types that every layer passes round."""

import os
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Labels: TypeAlias = Sequence[Hashable]
Sparse: TypeAlias = Any  # scipy.sparse.csr_array; SciPy ships no annotations


FilePath: TypeAlias = str | os.PathLike[str]


def frozen(array: Any) -> Any:
    array.setflags(write=False)
    return array
