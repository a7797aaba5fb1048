"""Polarisation, disagreement and the other measures. Each is a quadratic in the opinions."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from fjsway import _core
from fjsway._arguments.by_node import NodeValues
from fjsway._base.html import table
from fjsway._base.summarised import Summarised
from fjsway._base.types import Floats

from .dynamics import equilibrium
from .network import Network, require_network
from .votes import quantile_of


@dataclass(frozen=True)
class Quadratic:
    """With d = x − centre, the sum of Σ linear·d, Σ square·d², pooled·(Σ share·d)², and `edges`
    times Σ w·(x[u] − x[v])² over the entries of the adjacency."""

    net: Network
    centre: Floats | float = 0.0
    linear: Floats | float = 0.0
    square: Floats | float = 0.0
    share: Floats | float = 0.0
    pooled: float = 0.0
    edges: float = 0.0
    # Where the centre is taken from the innate opinions: the slope by those, given that by x.
    by_innate: Callable[[Floats], Floats | float] = lambda slope: 0.0

    def compiled(self, sign: int = 1) -> _core.Quadratic:
        """sign·f(sign·x), with its value and its slope."""
        each = sign * self.centre, self.linear, sign * self.square, self.share
        return _core.Quadratic(self.net._graph, *each, sign * self.pooled, sign * self.edges)

    def curvature(self) -> float:
        """The total size of the factors on the squares."""
        rows = self.net._adjacency
        between = self.edges * (rows.data.sum() - rows.diagonal().sum()) if self.edges else 0
        return float(np.abs(np.broadcast_to(self.square, len(self.net))).sum() + between)


def _shares(net: Network) -> Floats | float:
    """Each node's part in a mean over the voters."""
    return 1 / len(net) if net.voters.all() else net.voters / np.count_nonzero(net.voters)


def _polarization(net: Network, near: Floats) -> Quadratic:
    """Any centre gives the same variance. One near the mean keeps its digits."""
    shares = _shares(net)
    return Quadratic(net, float(np.sum(shares * near)), square=shares, share=shares, pooled=-1.0)


def _disagreement(net: Network, _: Floats) -> Quadratic:
    return Quadratic(net, edges=1.0 if net.directed else 0.5)


def _polarization_disagreement(net: Network, near: Floats) -> Quadratic:
    spread, edges = _polarization(net, near), _disagreement(net, near).edges
    return replace(
        spread, square=net.voters.astype(float), pooled=-float(net.voters.sum()), edges=edges
    )


def _mse(net: Network, _: Floats) -> Quadratic:
    shares = _shares(net)
    centre = float(np.sum(shares * net.opinions))
    return Quadratic(net, centre, square=shares, by_innate=lambda slope: -slope.sum() * shares)


# Each is built from a network, and from opinions like those that it will be given. An entry
# is an objective everywhere. `measures` reports those that `Measures` has a field for.
QUADRATICS: dict[str, Callable[[Network, Floats], Quadratic]] = {
    "mean": lambda net, _: Quadratic(net, linear=_shares(net)),
    "polarization": _polarization,
    "mse": _mse,
    "disagreement": _disagreement,
    "conflict": lambda net, _: Quadratic(net, net.opinions, square=1.0, by_innate=np.negative),
    "controversy": lambda net, _: Quadratic(net, square=1.0),
    "polarization_disagreement": _polarization_disagreement,
}


@dataclass(frozen=True, kw_only=True)
class Measures(Summarised):
    """Figures of the opinions x, where s are the innate ones.

    Attributes
    ----------
    mean, median
        Of the voters' x.
    polarization
        The voters' mean of (x − mean)². It is also there as `polarisation`.
    mse
        The voters' mean of (x − their mean of s)².
    disagreement
        Σ weight·(x[u] − x[v])² over the edges, an undirected one once.
    conflict, controversy
        Σ (x − s)² and Σ x², over all nodes.
    polarization_disagreement
        The voters' Σ (x − mean)², plus the disagreement. NaN in a pickle of an earlier version.
    """

    mean: float
    median: float
    polarization: float
    mse: float
    disagreement: float
    conflict: float
    controversy: float
    polarization_disagreement: float = math.nan

    @property
    def polarisation(self) -> float:
        return self.polarization

    def summary(self) -> str:
        """All figures on one line."""
        return ", ".join(f"{f.name} {getattr(self, f.name):.6g}" for f in fields(self))

    def _repr_html_(self) -> str:
        rows = ((f.name, f"{getattr(self, f.name):.6g}") for f in fields(self))
        return table(("measure", "value"), *rows)


def measures(net: Network, opinions: Any = None) -> Measures:
    """The measures of the equilibrium, or of other settled `opinions`, such as a result's."""
    require_network(net)
    x = equilibrium(net) if opinions is None else NodeValues(net.nodes).numbers("opinion", opinions)
    reported = (f.name for f in fields(Measures) if f.name in QUADRATICS)
    values = {name: QUADRATICS[name](net, x).compiled().value(x) for name in reported}
    values["polarization"] = max(values["polarization"], 0.0)
    return Measures(median=quantile_of(x[net.voters], 0.5), **values)
