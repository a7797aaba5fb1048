"""How kernels are compiled: serial, without the GIL, and cached where a folder is writable."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    try:
        return numba.njit(nogil=True, cache=True)(function)
    except RuntimeError:  # nowhere to keep the cache
        return numba.njit(nogil=True)(function)
