"""The rows that a sweep returns."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from fjsway._base.rows import Blocks, Rows
from fjsway._base.types import Floats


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

    def _blocks(self) -> Blocks:
        def some(name: str, *usual: Any) -> bool:
            return any(row.get(name) not in (None, *usual) for row in self)

        labels = ("network", "method", "budget", "seed")
        names = [n for n in labels if n == "method" or len({row[n] for row in self}) > 1]
        columns = {
            "status": True,
            "l0": True,
            "cost": any(row["cost"] != row["l0"] for row in self),
            "l1": True,
            "spent": some("norm", 0, 1),
            "value": some("objective", "median"),
            "median": True,
            "votes": some("total_turnout"),
            "seats": some("seats"),
            "seconds": True,
            "timed_out": some("timed_out", False),
        }
        names += filter(columns.get, columns)
        statistic = "deciding opinion" if columns["votes"] or columns["seats"] else "median"
        header = [statistic if name == "median" else name for name in names]
        yield [header, *([_shown(name, row.get(name)) for name in names] for row in self)]
        yield from (f"{row['method']}: {row['error']}" for row in self if row["error"])


def _jaccard(a: set[Hashable] | None, b: set[Hashable] | None) -> float:
    if a is None or b is None:
        return np.nan
    shared = len(a & b)
    return shared / (len(a) + len(b) - shared) if a or b else 1.0


def _shown(name: str, value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.3f}" if name == "seconds" else f"{value:.6g}"
    return "-" if value is None else str(value)
