"""How kernels are compiled: serial, without the GIL, and cached where that works."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache, NullCache

from fjsway._base.run import announce

F = TypeVar("F", bound=Callable[..., Any])
# No fastmath, which would order each sum by the width of the CPU's vectors. Hot loops index their
# arrays and choose by `a if a > b else b`, because iteration, `max` and `min` compile to branches.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_SOURCES = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()


class _FunctionCache(FunctionCache):  # type: ignore[misc]
    """Numba watches only a kernel's own file, but its code includes helpers from the others."""

    def _index_key(self, *entry: Any) -> Any:
        return super()._index_key(*entry), _SOURCES


class _Cache:
    """Numba's cache, but a full disk or a damaged file only costs one compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        try:
            self._files = _FunctionCache(function)
        except (RuntimeError, OSError):  # nowhere to keep it
            self._files = NullCache()

    def load_overload(self, *key: Any) -> Any:
        try:
            if (found := self._files.load_overload(*key)) is not None:
                return found
        except Exception:  # saving reads the index first, so a damaged one would stay for ever
            with suppress(Exception):
                self._files.flush()
        announce("compiling kernels for a few seconds")
        return None

    def save_overload(self, *entry: Any) -> None:
        with suppress(Exception):
            self._files.save_overload(*entry)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._files, name)


def kernel(function: F) -> F:
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = _Cache(function)  # Numba has no public way to choose a cache
    return compiled
