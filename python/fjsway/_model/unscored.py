"""Opinions for the nodes that have none."""

from typing import Any

import numpy as np

from fjsway import _core
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import Floats, Mask, Sparse
from fjsway._read.node_values import MAX_OPINION

_TOLERANCE = 1e-10


def checked_missing(missing: Any, made_up: str | None = None) -> str | float | None:
    if missing is not None and made_up is not None:
        raise ValueError(f"opinions={made_up!r} makes them all up, so leave out missing=")
    if not isinstance(missing, str | None):
        return checks.number("missing", missing, -MAX_OPINION, MAX_OPINION)
    if missing not in (None, "neighbours", "neighbors", "drop"):
        raise ValueError(f"missing must be 'neighbours', 'drop' or a number, not {missing!r}")
    return missing


def harmonic_fill(
    graph: _core.Graph, adjacency: Sparse, opinions: Floats, unscored: Mask, run: Run
) -> Floats:
    """The opinions, in which each unscored node has the weighted mean of those it listens to.

    One that can reach no scored node has the mean of the scored. It hears only closed groups, and
    they keep that value because all their members start from it.
    """
    scored = opinions[~unscored]
    fixed = ~unscored | (np.diff(adjacency.indptr) == 0)
    start = np.where(unscored, 0, opinions - (mean := scored.mean()))
    solver = _core.Solver(graph, start, _core.SolverKind.__members__["auto"])
    settled = mean + solver.equilibrium(fixed.astype(np.float64), _TOLERANCE, run)
    return np.where(unscored, settled.clip(scored.min(), scored.max()), opinions)
