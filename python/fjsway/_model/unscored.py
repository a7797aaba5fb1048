"""Opinions for the nodes that have none."""

import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from fjsway import _core
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import Floats, Mask, at_home
from fjsway._read.columns.ends import NO_OPINION
from fjsway._read.node_values import MAX_OPINION, unscored_cure
from fjsway._read.source import is_file
from fjsway._record import Edges

_TOLERANCE = 1e-10
_COUNT = re.compile(r"(; to fill in or leave out [\d,]+ ).*?\(--missing\)")
P = ParamSpec("P")
T = TypeVar("T")


def checked_missing(missing: Any, made_up: str | None = None) -> str | float | None:
    if missing is not None and made_up is not None:
        raise ValueError(f"opinions={made_up!r} makes them all up, so leave out missing=")
    if not isinstance(missing, str | None):
        return checks.number("missing", missing, -MAX_OPINION, MAX_OPINION)
    if missing not in (None, "neighbours", "neighbors", "drop"):
        raise ValueError(f"missing must be 'neighbours', 'drop' or a number, not {missing!r}")
    return missing


def counting_unscored(build: Callable[P, T]) -> Callable[P, T]:
    """Reading stops at the first kind of gap: blanks, or nodes without a row. So that its error
    counts both, the input is read again with them filled in, if it can be."""

    @wraps(build)
    def counted(*arguments: P.args, **options: P.kwargs) -> T:
        try:
            return build(*arguments, **options)
        except ValueError as error:
            said = _COUNT.search(str(error))
            given = (*arguments, *options.values())
            # In a file the blanks come first, so there are none if it has come to the edges.
            whole = NO_OPINION in str(error) and is_file(options.get("edges", given[0]))
            if said and not whole and not any(map(read_once, given)):
                options["missing"] = 0
                with suppress(ValueError), warnings.catch_warnings(action="ignore"):
                    net: Any = build(*arguments, **options) or arguments[0]  # or a constructor's
                    nodes = np.flatnonzero(net.unscored)
                    cure = unscored_cure(len(nodes), [net.nodes[node] for node in nodes[:5]])
                    if not cure.startswith(said[1]):
                        error.args = (str(error).replace(said[0], cure),)
            raise

    return counted


def read_once(given: Any) -> bool:
    """Whether it is an iterator, an open file or a pipe."""
    if isinstance(given, str | os.PathLike):
        path = at_home(given)
        return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return isinstance(given, Iterator) or is_file(given)


def filled(edges: Edges, opinions: Floats, missing: str | float, run: Run) -> tuple[Floats, str]:
    """The opinions with none left NaN, and what became of the unscored, in words."""
    if missing == "drop":
        return opinions, "dropped"
    unscored = np.isnan(opinions)
    if isinstance(missing, str):
        return harmonic_fill(edges, opinions, unscored, run), "filled in from neighbours"
    return np.where(unscored, missing, opinions), f"filled in with {missing:g}"


def harmonic_fill(edges: Edges, opinions: Floats, unscored: Mask, run: Run) -> Floats:
    """The opinions, in which each unscored node has the weighted mean of those it listens to.

    One that can reach no scored node has the mean of the scored. It hears only closed groups, and
    they keep that value because all their members start from it.
    """
    scored = opinions[~unscored]
    fixed = ~unscored | (np.diff(edges.adjacency.indptr) == 0)
    start = np.where(unscored, 0, opinions - (mean := scored.mean()))
    solver = _core.Solver(edges.graph, start, _core.SolverKind.__members__["auto"])
    settled = mean + solver.equilibrium(fixed.astype(np.float64), _TOLERANCE, run)
    return np.where(unscored, settled.clip(scored.min(), scored.max()), opinions)
