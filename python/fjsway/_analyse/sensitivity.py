"""Gradients of the vote, and of any objective, by one adjoint solve."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fjsway import _core
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.scale import PAPER_TAU, opinion_unit
from fjsway._base.types import Floats
from fjsway._model.dynamics import solver_kind
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, Electorate, warn_of_scale
from fjsway._model.weights import slope_at, weight_gradient
from fjsway._solve.problem import TIGHT

_SEAT_STEEPNESS = 25.0  # a district counts as nearly safe from a share of 60%


def gradient(
    net: Network,
    slope: Callable[[Floats], Any] | Any,
    *,
    by: str = "resistance",
    solver: str = "auto",
    threads: int | None = None,
) -> Any:
    """The gradient of an objective f(x) of the equilibrium, by one adjoint solve.

    Parameters
    ----------
    slope
        ∂f/∂x: an array or a mapping by label, or a function that takes x and returns one. Or the
        name of one of the `measures`, and then its own dependence on weights and opinions counts.
    by
        ``"resistance"``, ``"opinion"`` for the innate opinions, or ``"weight"`` for a sparse matrix
        with the pattern of ``net.adjacency``. On an undirected network, both entries of an edge
        hold the derivative by its one weight.

    Members of a closed group with no resistance get NaN by resistance, because the least bit of it
    makes the group jump. Their edges get NaN by weight.
    """
    require_network(net)
    by = checks.choice("by", by, ("resistance", "opinion", "weight"))
    with Run("gradient", threads, progress=None) as run:
        compiled = _core.Solver(net._graph, net.opinions, solver_kind(solver))
        opinions = compiled.equilibrium(net.resistance, TIGHT, run)
        q, form = slope_at(net, slope, opinions)
        if by == "weight":
            z = compiled.adjoint(q, 1e-11, run)
            return weight_gradient(
                net, opinions, z, form, net._record.classic, compiled.singular(), run
            )
        if by == "opinion":
            return compiled.innate_gradient(q, 1e-11, run) + form.by_innate(q)
        result = compiled.gradient(q, 1e-11, run)
    result[compiled.singular()] = np.nan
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

    The vote is smoothed to Σ σ(τ(x − threshold)) over the voters, each times their turnout. A
    positive entry means that more resistance helps the upper side, and a negative one that less
    does. With ``by="opinion"`` the unit is one of innate opinion, and no entry is negative. By
    default τ is 25 for opinions from 0 to 1, and otherwise 25 over their range.

    With districts it counts seats: Σ seats·σ(25·(share − ½)), over each one's smoothed vote share.
    """
    require_network(net)
    warn_of_scale(net, threshold)
    threshold = checks.number("threshold", threshold)
    tau = PAPER_TAU / opinion_unit(net.opinions) if tau is None else tau
    steepness = checks.number("tau", tau, 0, 1e100, strict=True)
    electorate, districts = Electorate(net), net._record.districts

    def slope(opinions: Floats) -> Floats:
        slopes = _sigmoid_slope(opinions - threshold, steepness)
        if districts is not None:
            places, seats = districts.clip(0), electorate.seat_counts  # −1 is no voter's
            totals = np.bincount(places, electorate.weights, len(seats))[places]
            totals[totals == 0] = 1  # no one in an empty district has any weight
            votes = (1 + np.tanh(steepness / 2 * (opinions - threshold))) / 2
            shares = np.bincount(places, electorate.weights * votes / totals, len(seats))
            slopes *= (seats * _sigmoid_slope(shares - 0.5, _SEAT_STEEPNESS))[places] / totals
        return electorate.weights * slopes

    return gradient(net, slope, by=by, solver=solver, threads=threads)


def _sigmoid_slope(x: Any, steepness: float) -> Floats:
    far = np.minimum(np.abs(x), 700 / steepness)  # or cosh overflows
    return steepness / 2 / (1 + np.cosh(steepness * far))
