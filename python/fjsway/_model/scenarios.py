"""Networks that the data do not rule out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, overload

import numpy as np
import scipy.sparse as sp

from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.pickles import Versioned
from fjsway._base.run import Run
from fjsway._base.types import Floats, frozen
from fjsway._base.warning import warn
from fjsway._read.node_values import MAX_OPINION

from .imputation import donors_of
from .network import Network, require_network
from .votes import DEFAULT_THRESHOLD, warn_of_scale

ONE_SIDED = "no innate opinion lies on one side of the threshold, so no label can be wrong"


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenarios(Versioned, Sequence[Network]):
    """A sequence of networks, each drawn when it is asked for. `scenarios` describes the fields.

    Attributes
    ----------
    network
        The network as given.
    numbers
        Those of the draws. The same number and seed always give the same scenario.
    """

    network: Network = field(repr=False)
    numbers: range
    seed: int = 0
    opinion_noise: Floats | float = 0.0
    resistance_noise: Floats | float = 0.0
    mislabelled: float = 0.0
    swing: float = 0.0
    lost_edges: float = 0.0
    threshold: float = 0.5

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, index: int) -> Network: ...
    @overload
    def __getitem__(self, index: slice) -> "Scenarios": ...
    def __getitem__(self, index: int | slice) -> "Network | Scenarios":
        if isinstance(index, slice):
            return replace(self, numbers=self.numbers[index])
        with Run("scenario") as run:
            return self._drawn(self.numbers[index], run)

    def _drawn(self, number: int, run: Run) -> Network:
        """Each source of error has its own stream, so adding one leaves the others as they were."""
        net, opinions, size = self.network, self.network.opinions.copy(), len(self.network)
        streams = np.random.default_rng([self.seed, number]).spawn(6)
        unscored, labels, noise, poll, edges, resisting = streams
        if net.unscored.any():
            opinions[net.unscored] = donors_of(net, run).draw(unscored)
        if self.mislabelled and has_two_sides(opinions, self.threshold):
            opinions = _mislabelled(opinions, self.mislabelled, self.threshold, labels)
        if np.any(self.opinion_noise):
            opinions += self.opinion_noise * noise.standard_normal(size)
        opinions += self.swing * poll.standard_normal()
        if self.lost_edges:
            net = _thinned(net, self.lost_edges, edges, run)
        resistance = None  # and so a classic network stays one
        if np.any(self.resistance_noise):
            resistance = net.resistance + self.resistance_noise * resisting.standard_normal(size)
            resistance = resistance.clip(*net.resistance_range)
        return net.replace(opinions=opinions.clip(-MAX_OPINION, MAX_OPINION), resistance=resistance)


def has_two_sides(opinions: Floats, threshold: float) -> bool:
    return bool(opinions.min() < threshold < opinions.max())


def _mislabelled(
    opinions: Floats, chance: float, threshold: float, rng: np.random.Generator
) -> Floats:
    """A node at the threshold is on neither side, and keeps its opinion."""
    wrong, result = rng.random(len(opinions)) < chance, opinions.copy()
    above, below = opinions > threshold, opinions < threshold
    for side, other in ((above, below), (below, above)):
        result[wrong & side] = rng.choice(opinions[other], np.count_nonzero(wrong & side))
    return result


def _thinned(net: Network, chance: float, rng: np.random.Generator, run: Run) -> Network:
    """An undirected edge is lost in both directions."""
    kept = sp.csr_array(net.adjacency if net.directed else sp.triu(net._adjacency))
    kept.data[rng.random(kept.nnz) < chance] = 0
    kept.eliminate_zeros()
    if not net.directed:
        kept = sp.csr_array(kept + sp.triu(kept, 1).T)
    return net._holding(net._record.with_edges(kept, net.directed, run, net._record.classic))


def scenarios(
    net: Network,
    count: int = 20,
    opinion_noise: Any = 0,
    resistance_noise: Any = 0,
    mislabelled: float = 0,
    swing: float = 0,
    lost_edges: float = 0,
    threshold: float = DEFAULT_THRESHOLD,
    seed: int = 0,
) -> Scenarios:
    """Networks like `net`, with the errors that its data may have. Only one is held at a time.

    In each, every unscored node copies the opinion of a random scored node with like neighbours.
    They share the compiled graph of `net`, unless edges are lost.

    Parameters
    ----------
    opinion_noise, resistance_noise
        The standard deviation of normal noise: one number, or one for each node as an array or a
        mapping by label. Resistances are clipped to their ranges.
    mislabelled
        The chance that a node takes the innate opinion of a random node on the other side of
        `threshold`.
    swing
        The standard deviation of one normal draw that is added to every opinion, like the error of
        a poll.
    lost_edges
        The chance that an edge is left out.
    """
    require_network(net)

    def deviation(name: str, given: Any) -> Floats | float:
        if np.iterable(given) and not isinstance(given, str):
            return frozen(NodeValues(net.nodes).numbers(name, given, 0))
        return checks.number(name, given, 0, MAX_OPINION)

    drawn = Scenarios(
        network=net,
        numbers=range(checks.whole("count", count, 1, 10**9)),
        seed=checks.whole("seed", seed),
        opinion_noise=deviation("opinion_noise", opinion_noise),
        resistance_noise=deviation("resistance_noise", resistance_noise),
        mislabelled=checks.number("mislabelled", mislabelled, 0, 1),
        swing=checks.number("swing", swing, 0, MAX_OPINION),
        lost_edges=checks.number("lost_edges", lost_edges, 0, 1),
        threshold=checks.number("threshold", threshold),
    )
    if mislabelled:
        warn_of_scale(net, threshold)
        if not has_two_sides(net.opinions[~net.unscored], threshold):
            warn(f"mislabelled has no effect: {ONE_SIDED}")
    return drawn
