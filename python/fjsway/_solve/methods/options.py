"""The options that belong to some methods only."""

from collections.abc import Callable, Mapping
from typing import Any

from fjsway._base import checks

from .continuous.ascent import OPTIMIZERS
from .table import METHODS

_CHECKS: dict[str, Callable[[Any], Any]] = {
    "effort": lambda value: None if value is None else checks.effort(value),
    "exhaustive": bool,
    "screen": lambda value: None if value is None else bool(value),
    "phi": lambda value: None if value is None else checks.number("phi", value, 0, 1),
    "c": lambda value: None if value is None else checks.number("c", value, 0, strict=True),
    "tau": lambda value: None if value is None else checks.number("tau", value, 0, strict=True),
    "optimizer": lambda value: checks.choice("optimizer", value, OPTIMIZERS),
    "steps": lambda value: checks.whole("steps", value, 1),
    "step_size": lambda value: checks.number("step_size", value, 0, 1e6, strict=True),
    "memory_limit": lambda value: int(checks.number("memory_limit", value, 1, 2**60)),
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
