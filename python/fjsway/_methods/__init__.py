"""The table of methods. Each takes a Problem and returns an Outcome."""

from collections.abc import Callable
from dataclasses import dataclass

from .._problem import Outcome
from . import greedy


@dataclass(frozen=True)
class Method:
    solve: Callable[..., Outcome]
    norms: tuple[int, ...]  # those that it can honour, its default first
    options: tuple[str, ...] = ()


METHODS = {
    "greedy": Method(greedy.full, (0,)),
    "lazy-greedy": Method(greedy.lazy, (0,), ("phi",)),
}
