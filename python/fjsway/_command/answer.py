"""What a command takes from its flags, and what it hands back."""

import math
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from fjsway._analyse.defence.outcome import Defence
from fjsway._analyse.uncertainty.table import Assumptions
from fjsway._base.extras import require
from fjsway._base.write import atomic, spelled
from fjsway._results.result import Result, changes
from fjsway._results.rewiring import Rewiring

from .arguments import METHOD_OPTIONS

JSON_VERSION = 2
_SETTINGS = (
    *("threshold", "method", "norm", "direction", "quantile", "seed", "time_limit"),
    *("stooge", "extreme", "objective", "solver", "threads", *METHOD_OPTIONS),
)
# An infinite value of these is spelled out, because null would mean that it is absent.
_SPELLED = ("norm", "budget", "safety_margin", "cost", "low", "high", "defended", "by_degree")


@dataclass(frozen=True)
class Answer:
    text: str
    facts: Any  # for --json: a dict, or an object that `as_json` makes one of
    save: Callable[[str], None]  # for --out
    saved_as: str | None = None  # what the output calls that file, once it exists


def table_writer(out: str | None, draw: Callable[..., Any]) -> Callable[[Any, str], None]:
    """It draws if the name is a picture's. Ask before the work, since Matplotlib may be missing."""
    if (suffix := Path(out or "").suffix.lower()) not in (".png", ".svg", ".pdf"):
        return lambda table, path: table.to_csv(path)
    figures = require("matplotlib.figure", "plot", "a plot")

    def write(table: Any, path: str) -> None:
        figure = figures.Figure((8, 4.5), layout="constrained")
        draw(table, figure.subplots())
        with atomic(path) as stream:
            figure.savefig(stream, format=suffix[1:], dpi=120)

    return write


def settings_of(args: Namespace) -> dict[str, Any]:
    """The flags that are arguments of flip and shift."""
    given = {name: getattr(args, name, None) for name in _SETTINGS}
    return {name: value for name, value in given.items() if value is not None}


def attributes(source: Any, *names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def facts_of(found: Result | Rewiring | Defence | Assumptions) -> dict[str, Any]:
    """Without the arrays by node."""
    if isinstance(found, Assumptions):
        named = attributes(found, "weakest", "direction", "excess", "notes", "timed_out")
        return {"rows": list(found)} | named
    if not isinstance(found, Result):
        names = (field.name for field in fields(found) if field.name not in ("network", "opinions"))
        return attributes(found, *names)
    shown = [field.name for field in fields(found) if field.repr]
    header, rows = changes(found)
    listed = {"changes": [dict(zip(header, row, strict=True)) for row in rows]}
    listed |= attributes(found, "history", "districts")
    return attributes(found, *shown, "spent", "stooges") | listed


def as_json(value: Any, name: str = "") -> Any:
    """In the types that JSON has. A number that is not finite is null, unless `name` spells it."""
    match value:
        case str() | int() | None:
            return value
        case float() if not math.isfinite(value):
            return spelled(value) if value == math.inf and name in _SPELLED else None
        case Result() | Rewiring() | Defence() | Assumptions():
            return as_json(facts_of(value))
        case dict():
            return {key: as_json(item, key) for key, item in value.items()}
        case list() | tuple() | range():
            return list(map(as_json, value))
    return value.tolist() if isinstance(value, np.ndarray) else value
