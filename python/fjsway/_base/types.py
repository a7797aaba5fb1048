"""Names for the types that every layer passes round."""

import os
from collections.abc import Hashable, Iterable, Sequence
from pathlib import PurePath
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Labels: TypeAlias = Sequence[Hashable]
Sparse: TypeAlias = Any  # scipy.sparse.csr_array; SciPy ships no annotations
FilePath: TypeAlias = str | os.PathLike[str]


def at_home(path: FilePath) -> str:
    """With a first folder ~ as the home folder, unless a folder here has that very name."""
    literal = len(parts := PurePath(path).parts) < 2 or os.path.isdir(parts[0])
    return os.fspath(path) if literal else os.path.expanduser(path)


def same_labels(first: Labels, second: Labels) -> bool:
    """A range and a tuple can hold the same."""
    return first == second or list(first) == list(second)


def named(names: Iterable[Hashable], codes: Ints) -> tuple[Hashable, ...]:
    """The name at each position, or None for −1."""
    return tuple(map([*names, None].__getitem__, codes.tolist()))


def frozen(array: Any) -> Any:
    array.setflags(write=False)
    return array
