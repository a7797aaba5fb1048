"""When an opinion is a vote, and how many votes make a flip."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from fjsway import _core
from fjsway._base.scale import beyond_0_to_1
from fjsway._base.types import Floats, Ints, Mask
from fjsway._base.warning import warn

from .network import Network

_EXACT = 2.0**53  # whole numbers add up without rounding while their sum is below this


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
    """The vote for going up. For going down it is mirrored, and so are the opinions it is given.

    Votes are counted in the unit of the turnout, and are integers if all its weights are whole.
    """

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

    @property
    def plain(self) -> bool:
        """Whether the network has neither turnout nor districts."""
        return self.net._record.turnout is None and self.net._record.districts is None

    @cached_property
    def uniform(self) -> bool:
        """Whether all who count have one vote, in one pool, as on a plain network."""
        return self.plain or (len(self.seat_counts) == 1 and self._units.max() == 1)

    @cached_property
    def weights(self) -> Any:
        """Of each node's vote. Without turnout it is the mask of the voters."""
        turnout = self.net._record.turnout
        return self.net.voters if turnout is None else turnout * self.net.voters

    @cached_property
    def voters(self) -> Mask:
        """Those whose vote has some weight."""
        return self.weights.astype(bool, copy=False)

    @cached_property
    def total(self) -> Any:
        return self.count(self.voters)

    @cached_property
    def needed(self) -> Any:
        """For the popular vote. Weights that are not whole must add up to more than this."""
        share = 1 - self.quantile
        return int(_more_than(share, self.total)) if self._whole else share * self.total

    @cached_property
    def seat_counts(self) -> Ints:
        """Of each district. A network without districts is one pool with one seat."""
        return np.array(list((self.net._record.seats or {None: 1}).values()), np.int64)

    @property
    def seats_needed(self) -> int:
        return int(_more_than(1 - self.quantile, self.seat_counts.sum()))

    @property
    def pool_quantile(self) -> float:
        """That which decides one pool of votes. A district always goes by its half."""
        return self.quantile if self.net._record.districts is None else 0.5

    @cached_property
    def quotas(self) -> Floats:
        """The units that win each district. Where weights had to be rounded, a lead that rounding
        could explain is a tie."""
        totals, exact = self._by_district(self._units), self._whole or self._units is self.voters
        least = _more_than(1 - self.pool_quantile, totals)
        doubt = 0 if exact else self._by_district(self.voters) + 16
        return np.minimum(least + doubt, np.maximum(totals, 1))

    @property
    def place(self) -> float:
        """Of the median among uniform voters, from the lowest opinion. It may lie between two."""
        count = int(np.count_nonzero(self.voters))
        return self.quantile * (count - 1) if self.plain else count - float(self.quotas[0])

    def counted(self, values: Floats) -> Floats:
        """The voters' values."""
        return values if self.voters.all() else values[self.voters]

    def count(self, nodes: Mask) -> Any:
        """The votes that these nodes have."""
        if self.net._record.turnout is None:
            return int(np.count_nonzero(nodes & self.net.voters))
        return (int if self._whole else float)(self.weights[nodes].sum())

    def sides(self, opinions: Floats) -> tuple[Mask, Mask, Mask]:
        """The nodes that are above the threshold, below it and tied, voters or not."""
        above, below = opinions > self.cutoff, opinions < self.threshold - self.margin
        return above, below, ~(above | below)

    def ballots(self, opinions: Floats) -> Mask:
        """The voters who vote for the change."""
        return (opinions > self.cutoff) & self.net.voters

    def votes(self, opinions: Floats) -> Any:
        return self.count(opinions > self.cutoff)

    def shares(self, opinions: Floats) -> Floats:
        """Of each district's votes that are for the change, or NaN where it has none."""
        with np.errstate(invalid="ignore"):
            won = self._by_district(self.weights * (opinions > self.cutoff))
            return won / self._by_district(self.weights)

    def won(self, opinions: Floats) -> Mask:
        """The districts that the change wins."""
        return self._by_district(self._units * (opinions > self.cutoff)) >= self.quotas

    def seats(self, opinions: Floats) -> int:
        return int(self.seat_counts[self.won(opinions)].sum())

    def wins(self, opinions: Floats) -> bool:
        if self.plain:
            return bool(self.votes(opinions) >= self.needed)
        return self.seats(opinions) >= self.seats_needed

    def deciding(self, opinions: Floats) -> float:
        """The opinion of the voter whose vote decides a flip. It is −∞ if the districts without
        any votes have so many seats that the others cannot win."""
        if self.plain:
            return float(np.partition(self.counted(opinions), -self.needed)[-self.needed])
        return self.compiled.deciding(self.net._graph, opinions)

    def median(self, opinions: Floats) -> float:
        """The voters' quantile, or with turnout or districts the deciding opinion."""
        if self.plain:
            return quantile_of(self.counted(opinions), self.quantile)
        return self.deciding(opinions)

    def may_pass(self, opinions: Floats, floor: float) -> bool:
        """False only if neither the median nor the deciding opinion is above `floor`."""
        return not self.plain or self.count(opinions > floor) + 1 >= self.needed

    def median_slope(self, opinions: Floats) -> Floats:
        if not self.plain:
            deciding = self.voters & (opinions == self.deciding(opinions))
            return deciding / max(np.count_nonzero(deciding), 1)
        voters = np.flatnonzero(self.net.voters)
        ranks, fraction = [math.floor(self.place), math.ceil(self.place)], self.place % 1
        middle = voters[np.argpartition(opinions[voters], ranks)[ranks]]
        return np.bincount(middle, [1 - fraction, fraction], len(opinions)).astype(float)

    def smoothed_slope(self, opinions: Floats, width: float) -> Floats:
        """Of the votes, smoothed over `width` round the deciding opinion."""
        return self.compiled.slope(self.net._graph, opinions, self.deciding(opinions), width)

    @cached_property
    def compiled(self) -> _core.Electorate:
        districts = self._districts if len(self.seat_counts) > 1 else None
        rule = self.quotas.tolist(), self.seat_counts.tolist(), self.seats_needed, self.cutoff
        statistic = self.pool_quantile, self.plain
        return _core.Electorate(self.net._graph, self._units, districts, *rule, *statistic)

    @cached_property
    def _whole(self) -> bool:
        weights = self.weights
        return weights.dtype == bool or bool(weights.sum() < _EXACT and not np.any(weights % 1))

    @cached_property
    def _units(self) -> Any:
        """The weights as whole numbers, in the same ratios within a district."""
        weights = self.weights
        if weights.dtype == bool or np.ptp(weights[self.voters]) == 0:
            return self.voters
        if self._whole:
            return weights
        totals = self._by_district(weights)
        return np.rint(weights / np.where(totals > 0, totals, 1)[self._districts] * (_EXACT / 2))

    @cached_property
    def _districts(self) -> Ints:
        districts = self.net._record.districts
        return np.zeros(len(self.net), np.int32) if districts is None else districts.clip(0)

    def _by_district(self, values: Any) -> Floats:
        if len(self.seat_counts) == 1:
            return np.array([values.sum()], float)
        return np.bincount(self._districts, values, len(self.seat_counts)).astype(float)


def _more_than(share: float, totals: Any) -> Any:
    """The least whole number above that share. In floats, (1 − 0.9) · 10 falls short of 1."""
    least = np.floor(share * totals * (1 if share == 0.5 else 1 + 1e-13)) + 1
    return np.minimum(least, np.maximum(totals, 1))


def quantile_of(values: Floats, quantile: float) -> float:
    """np.quantile, which is several times slower because it partitions at more than one place."""
    rank, fraction = divmod(quantile * (len(values) - 1), 1)
    parted = np.partition(values, int(rank))
    lower = parted[int(rank)]
    upper = parted[int(rank) + 1 :].min() if fraction else lower
    return float((lower + upper) / 2 if fraction == 0.5 else lower + fraction * (upper - lower))
