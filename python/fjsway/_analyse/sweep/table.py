"""The rows that a sweep returns."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from fjsway._base.html import table
from fjsway._base.rows import Rows, aligned
from fjsway._base.types import Floats


class Runs(Rows):
    """A list with a dict for each run.

    The keys are network, method, budget, seed, status, norm, l0, l1, cost, median, votes,
    lower_bound, optimal, timed_out, spent, objective, value, seconds, error and stooges.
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
        labels = ("network", "method", "budget", "seed")
        names = [n for n in labels if n == "method" or len({row[n] for row in self}) > 1]
        names += ["status", "l0", "l1", "median", "seconds"]
        if any(row["cost"] != row["l0"] for row in self):
            names.insert(names.index("l1"), "cost")
        if any(row["norm"] not in (0, 1, None) for row in self):
            names.insert(names.index("median"), "spent")
        if any(row.get("objective") not in ("median", None) for row in self):
            names.insert(names.index("median"), "value")
        if any(row.get("timed_out") for row in self):
            names.append("timed_out")
        return [names, *([_shown(name, row.get(name)) for name in names] for row in self)]


def _jaccard(a: set[Hashable] | None, b: set[Hashable] | None) -> float:
    if a is None or b is None:
        return np.nan
    shared = len(a & b)
    return shared / (len(a) + len(b) - shared) if a or b else 1.0


def _shown(name: str, value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.3f}" if name == "seconds" else f"{value:.6g}"
    return "-" if value is None else str(value)
