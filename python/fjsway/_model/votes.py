"""When an opinion is a vote, and how many votes make a flip."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fjsway import _core
from fjsway._base.scale import beyond_0_to_1
from fjsway._base.types import Floats, Mask
from fjsway._base.warning import warn

from .network import Network


class _Half(float):
    """The default threshold, told apart from a 0.5 that the caller chose."""


DEFAULT_THRESHOLD: float = _Half(0.5)


def warn_of_scale(net: Network, threshold: float) -> None:
    low, high = net.opinions.min(), net.opinions.max()
    if isinstance(threshold, _Half) and beyond_0_to_1(net.opinions):
        warn(
            f"opinions run from {low:.3g} to {high:.3g}, but the default threshold of 0.5 suits "
            "0 to 1; set `threshold` to the point that divides the vote"
        )


@dataclass(frozen=True, eq=False)
class Electorate:
    """The vote for going up. For going down it is mirrored, and so are the opinions it is given."""

    net: Network
    threshold: float = 0.5
    quantile: float = 0.5

    def mirrored(self) -> Self:
        return replace(self, threshold=-self.threshold, quantile=1 - self.quantile)

    @cached_property
    def margin(self) -> float:
        """How far past the threshold an opinion must be to count as a vote."""
        return 1e-9 * max(1.0, float(np.abs(self.net.opinions).max()))

    @property
    def cutoff(self) -> float:
        """A voter votes for the change above this."""
        return self.threshold + self.margin

    @cached_property
    def total(self) -> int:
        return int(np.count_nonzero(self.net.voters))

    @cached_property
    def needed(self) -> int:
        """More than (1 − quantile) of the votes. In floats, (1 − 0.9) · 10 falls short of 1."""
        return min(math.floor((1 - self.quantile) * self.total * (1 + 1e-13)) + 1, self.total)

    @property
    def place(self) -> float:
        """Of the quantile among the voters, from the lowest opinion. It may lie between two."""
        return self.quantile * (self.total - 1)

    @property
    def weights(self) -> Mask:
        """Of each node's vote: 1 for a voter, and otherwise 0."""
        return self.net.voters

    def counted(self, values: Floats) -> Floats:
        """The voters' values."""
        return values if self.total == len(values) else values[self.net.voters]

    def count(self, nodes: Mask) -> int:
        """The votes that these nodes have."""
        return int(np.count_nonzero(nodes & self.net.voters))

    def sides(self, opinions: Floats) -> tuple[Mask, Mask, Mask]:
        """The nodes that are above the threshold, below it and tied, voters or not."""
        above, below = opinions > self.cutoff, opinions < self.threshold - self.margin
        return above, below, ~(above | below)

    def ballots(self, opinions: Floats) -> Mask:
        """The voters who vote for the change."""
        return (opinions > self.cutoff) & self.net.voters

    def votes(self, opinions: Floats) -> int:
        return self.count(opinions > self.cutoff)

    def wins(self, opinions: Floats) -> bool:
        return self.votes(opinions) >= self.needed

    def deciding(self, opinions: Floats) -> float:
        """The opinion of the voter whose vote decides a flip."""
        return float(np.partition(self.counted(opinions), -self.needed)[-self.needed])

    def median(self, opinions: Floats) -> float:
        """The voters' median, or whichever quantile was asked for."""
        return quantile_of(self.counted(opinions), self.quantile)

    def may_pass(self, opinions: Floats, floor: float) -> bool:
        """False only if neither the median nor the deciding opinion is above `floor`."""
        return self.count(opinions > floor) + 1 >= self.needed

    def median_slope(self, opinions: Floats) -> Floats:
        voters = np.flatnonzero(self.net.voters)
        ranks, fraction = [math.floor(self.place), math.ceil(self.place)], self.place % 1
        middle = voters[np.argpartition(opinions[voters], ranks)[ranks]]
        return np.bincount(middle, [1 - fraction, fraction], len(opinions)).astype(float)

    def smoothed_slope(self, opinions: Floats, width: float) -> Floats:
        """Of the votes, smoothed over `width` round the deciding opinion as the core does."""
        far = 1 + ((opinions - self.deciding(opinions)) / width) ** 2
        return self.weights / (far * np.sqrt(far))  # NumPy's power differs between CPUs

    def compiled(self) -> _core.Electorate:
        net = self.net
        return _core.Electorate(net._graph, net.voters, self.quantile, self.cutoff, self.needed)


def quantile_of(values: Floats, quantile: float) -> float:
    """np.quantile, which is several times slower because it partitions at more than one place."""
    rank, fraction = divmod(quantile * (len(values) - 1), 1)
    parted = np.partition(values, int(rank))
    lower = parted[int(rank)]
    upper = parted[int(rank) + 1 :].min() if fraction else lower
    return float((lower + upper) / 2 if fraction == 0.5 else lower + fraction * (upper - lower))
