"""The options that belong to some methods only."""

from collections.abc import Callable, Mapping
from typing import Any

from .. import _checks
from . import METHODS

_CHECKS: dict[str, Callable[[Any], Any]] = {
    "phi": lambda value: None if value is None else _checks.number("phi", value, 0, 1),
}


def checked_options(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options in their plain types. One that the method cannot honour is an error."""
    for name in options:
        if name not in _CHECKS:
            raise TypeError(f"unknown option {name!r}")
        if name not in METHODS[method].options:
            takers = " or ".join(repr(key) for key, m in METHODS.items() if name in m.options)
            raise ValueError(f"method {method!r} has no option {name!r}; it belongs to {takers}")
    return {name: _CHECKS[name](value) for name, value in options.items()}
