"""What a command takes from its flags, and what it hands back."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .arguments import METHOD_OPTIONS

_SETTINGS = (
    *("threshold", "method", "norm", "direction", "quantile", "seed", "time_limit"),
    *("solver", "threads", *METHOD_OPTIONS),
)


@dataclass(frozen=True)
class Answer:
    text: str
    facts: Callable[[], dict[str, Any]]  # for --json
    save: Callable[[str], None]  # for --out


def settings_of(args: Namespace) -> dict[str, Any]:
    """The flags that are arguments of flip and shift."""
    given = {name: getattr(args, name, None) for name in _SETTINGS}
    return {name: value for name, value in given.items() if value is not None}
