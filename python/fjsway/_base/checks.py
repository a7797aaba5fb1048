"""Checks of single arguments. Each returns the value in its plain type."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np


def number(
    name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, strict: bool = False
) -> float:
    """A finite number in [low, high], or in (low, high) if `strict`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name} must be a number, not {value!r}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise ValueError(f"{name} must be finite, not {'NaN' if math.isnan(result) else result}")
    if low < result < high or (not strict and low <= result <= high):
        return result
    if high < math.inf:
        allowed = f"be {'strictly ' if strict else ''}between {low:g} and {high:g}"
    elif low == 0:
        allowed = "be positive" if strict else "not be negative"
    else:
        allowed = f"be {'above' if strict else 'at least'} {low:g}"
    raise ValueError(f"{name} must {allowed}, but is {result:g}")


def whole(name: str, value: Any, low: float = 0, high: float = math.inf) -> int:
    """A whole number in [low, high]."""
    if not number(name, value, low, high).is_integer():
        raise ValueError(f"{name} must be a whole number, not {value}")
    return int(value)


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    """One of the allowed words."""
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return value


def budget(value: Any) -> float:
    """A number that is not negative, or infinity."""
    return math.inf if isinstance(value, Real) and value == math.inf else number("budget", value, 0)


def effort(value: Any) -> float:
    return number("effort", value, 0, 1e9, strict=True)
