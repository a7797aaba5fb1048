"""What a command takes from its flags, and what it hands back."""

import math
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from fjsway._base.extras import require
from fjsway._base.write import atomic, finite_or_none
from fjsway._results.export import changes
from fjsway._results.result import Result

from .arguments import METHOD_OPTIONS

JSON_VERSION = 2
_SETTINGS = (
    *("threshold", "method", "norm", "direction", "quantile", "seed", "time_limit"),
    *("stooge", "extreme", "objective", "solver", "threads", *METHOD_OPTIONS),
)


@dataclass(frozen=True)
class Answer:
    text: str
    facts: Callable[[], dict[str, Any]]  # for --json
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


def json_figures(figures: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity. A norm or a budget is spelled out, and any other is null."""
    return {
        name: "infinity"
        if name in ("norm", "budget") and value == math.inf
        else finite_or_none(value)
        for name, value in figures.items()
    }


def result_facts(result: Result) -> dict[str, Any]:
    """A result without its arrays."""
    names = [*(f.name for f in fields(result) if f.repr), "spent"]
    scalars = json_figures({name: getattr(result, name) for name in names})
    header, rows = changes(result)
    listed = [dict(zip(header, row, strict=True)) for row in rows]
    return scalars | {"stooges": result.stooges, "changes": listed, "history": result.history}
