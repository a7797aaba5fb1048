"""How kernels are compiled: serial, without the GIL, and cached where a folder is writable."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])
# Reordering sums lets loops vectorise. Infinities keep their meaning.
_OPTIONS = {"nogil": True, "fastmath": {"reassoc", "nsz"}, "error_model": "numpy"}


def kernel(function: F) -> F:
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # nowhere to keep the cache
        return numba.njit(**_OPTIONS)(function)
