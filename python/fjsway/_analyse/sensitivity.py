"""Gradients of the vote, and of any objective, by one adjoint solve."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fjsway import _core
from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.scale import PAPER_TAU, opinion_unit
from fjsway._base.types import Floats
from fjsway._model.dynamics import solver_kind
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale
from fjsway._solve.problem import TIGHT


def gradient(
    net: Network,
    slope: Callable[[Floats], Any] | Any,
    *,
    by: str = "resistance",
    solver: str = "auto",
    threads: int | None = None,
) -> Floats:
    """The gradient of an objective f(x) of the equilibrium, with respect to the resistances.

    Parameters
    ----------
    slope
        ∂f/∂x: an array or a mapping by label, or a function that takes x and returns one.
    by
        ``"resistance"``, or ``"opinion"`` for the innate opinions.

    Members of a closed group with no resistance get NaN by resistance: the least bit of it makes
    the group jump, so there is no derivative.
    """
    require_network(net)
    by = checks.choice("by", by, ("resistance", "opinion"))
    with Run("gradient", threads, progress=None) as run:
        compiled = _core.Solver(net._graph, net.opinions, solver_kind(solver))
        opinions = compiled.equilibrium(net.resistance, TIGHT, run)
        q = NodeValues(net.nodes).numbers("slope", slope(opinions) if callable(slope) else slope, 0)
        if by == "opinion":
            return compiled.innate_gradient(q, 1e-11, run)
        result = compiled.gradient(q, 1e-11, run)
    result[compiled.adrift()] = np.nan
    return result


def influence(
    net: Network,
    threshold: float = DEFAULT_THRESHOLD,
    *,
    tau: float | None = None,
    by: str = "resistance",
    solver: str = "auto",
    threads: int | None = None,
) -> Floats:
    """Each node's influence on the vote: upward votes won for each unit of its resistance.

    The vote is smoothed to Σ σ(τ(x − threshold)) over the voters. A positive entry means that more
    resistance helps the upper side, and a negative one that less does. With ``by="opinion"`` the
    unit is one of innate opinion, and no entry is negative. By default τ is 25 for opinions from 0
    to 1, and otherwise 25 over their range.
    """
    require_network(net)
    warn_of_scale(net, threshold)
    threshold = checks.number("threshold", threshold)
    tau = PAPER_TAU / opinion_unit(net.opinions) if tau is None else tau
    steepness = checks.number("tau", tau, 0, 1e100, strict=True)

    def slope(opinions: Floats) -> Floats:
        far = np.minimum(np.abs(opinions - threshold), 700 / steepness)  # or cosh overflows
        return net.voters * (steepness / 2 / (1 + np.cosh(steepness * far)))

    return gradient(net, slope, by=by, solver=solver, threads=threads)
