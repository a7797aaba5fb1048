"""The rows that a sweep returns."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from fjsway._base.html import table
from fjsway._base.rows import Rows, aligned
from fjsway._base.types import Floats

_SHOWN = (
    *("status", "l0", "cost", "l1", "spent", "value", "median"),
    *("votes", "seats", "seconds", "timed_out"),
)


class Runs(Rows):
    """A list with a dict for each run.

    The keys are network, method, budget, seed, status, norm, l0, l1, cost, median, votes,
    lower_bound, optimal, timed_out, spent, objective, value, seconds, error and stooges. If some
    network has turnout or districts, every row also has total_turnout and seats.
    """

    _unwritten = ("stooges",)

    def overlap(self) -> Floats:
        """The Jaccard similarity of every two runs' stooges. It is NaN for a run that failed."""
        sets = [None if row["error"] else set(row["stooges"]) for row in self]
        return np.reshape([_jaccard(a, b) for a in sets for b in sets], (len(sets), len(sets)))

    def summary(self) -> str:
        """The runs side by side, as text."""
        errors = (f"{row['method']}: {row['error']}" for row in self if row["error"])
        return "\n".join([aligned(self._cells()), *errors])

    def _repr_html_(self) -> str:
        return table(*self._cells())

    def _cells(self) -> list[list[str]]:
        def some(name: str, *usual: Any) -> bool:
            return any(row.get(name) not in (None, *usual) for row in self)

        labels = ("network", "method", "budget", "seed")
        optional = {name: name == "method" or len({r[name] for r in self}) > 1 for name in labels}
        optional |= {
            "cost": any(row["cost"] != row["l0"] for row in self),
            "spent": some("norm", 0, 1),
            "value": some("objective", "median"),
            "votes": some("total_turnout"),
            "seats": some("seats"),
            "timed_out": some("timed_out", False),
        }
        names = [name for name in (*labels, *_SHOWN) if optional.get(name, True)]
        statistic = "deciding opinion" if optional["votes"] or optional["seats"] else "median"
        header = [statistic if name == "median" else name for name in names]
        return [header, *([_shown(name, row.get(name)) for name in names] for row in self)]


def _jaccard(a: set[Hashable] | None, b: set[Hashable] | None) -> float:
    if a is None or b is None:
        return np.nan
    shared = len(a & b)
    return shared / (len(a) + len(b) - shared) if a or b else 1.0


def _shown(name: str, value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.3f}" if name == "seconds" else f"{value:.6g}"
    return "-" if value is None else str(value)
