"""Names for the array types."""

from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Labels: TypeAlias = Sequence[Hashable]
Sparse: TypeAlias = Any  # scipy.sparse.csr_array; SciPy ships no annotations
