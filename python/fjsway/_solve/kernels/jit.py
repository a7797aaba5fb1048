"""How kernels are compiled: serial, without the GIL, and cached where that works."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache

from fjsway._base.run import announce

F = TypeVar("F", bound=Callable[..., Any])
# No fastmath, which would order each sum by the width of the CPU's vectors. Hot loops index their
# arrays and choose by `a if a > b else b`, because iteration, `max` and `min` compile to branches.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_COMPILING = "compiling kernels for a few seconds"
_SOURCES = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()


class _Cache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, but a full disk or a damaged file only costs one compilation."""

    def _index_key(self, *entry: Any) -> Any:
        """Numba watches only a kernel's own file, but its code includes helpers from the others."""
        return super()._index_key(*entry), _SOURCES

    def load_overload(self, *key: Any) -> Any:
        try:
            if (found := super().load_overload(*key)) is not None:
                return found
        except Exception:  # saving reads the index first, so a damaged one would stay for ever
            with suppress(Exception):
                self.flush()
        announce(_COMPILING)
        return None

    def save_overload(self, *entry: Any) -> None:
        with suppress(Exception):
            super().save_overload(*entry)


def kernel(function: F) -> F:
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _Cache(function)  # Numba has no public way to choose a cache
    except (RuntimeError, OSError):  # nowhere to keep one, so its first call will compile it
        announce(_COMPILING)
    return compiled
