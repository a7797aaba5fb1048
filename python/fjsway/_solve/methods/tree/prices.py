"""The price of a vote that proves most, by cutting planes. The proof is in docs/proofs.md."""

import math
from collections.abc import Sequence
from fractions import Fraction

from fjsway import _core

_MAX_CUTS = 40
_MAX_PROFIT = 2**60
_SETTLED = Fraction(1, 10)  # of the unit of cost: what a better price may still be worth


def simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator between two positive ones, ends included."""
    if math.ceil(low) <= high:
        return Fraction(math.ceil(low))
    whole = math.floor(low)
    return whole + 1 / simplest(1 / (high - whole), 1 / (low - whole))


class PriceSearch:
    """Holds two plans, one short of a flip and one a flip, whose mixture is the cheapest known."""

    def __init__(
        self, layout: _core.Layout, nodes: int, plans: Sequence[_core.Plan], price: Fraction | None
    ) -> None:
        """`plans` begin with the idle and the utmost one. `price` is a guess."""
        self._needed, self._nodes, self._layout = layout.needed, nodes, layout
        self.under, self.over, *known = plans
        for plan in known:
            self._keep(plan)
        self.restart(price or self._representable(self._slope()))

    def restart(self, price: Fraction) -> None:
        """Forgets the prices tried, since wider fronts will answer them differently."""
        self.next: Fraction | None = price
        self.best = price
        self._estimates: dict[Fraction, Fraction] = {}

    @property
    def has_learnt(self) -> bool:
        return bool(self._estimates)

    @property
    def estimate(self) -> Fraction:
        """The bound at the best price, if no plan is more profitable than those seen."""
        return self._estimates[self.best]

    def learn(self, price: Fraction, plan: _core.Plan) -> None:
        """Takes the plan found at a price, and sets `next`, to None if the search is over."""
        level = min(self._value(self.under, price), self._value(self.over, price))
        self._estimates[price] = min(level, self._value(plan, price))
        for tried, estimate in self._estimates.items():
            self._estimates[tried] = min(estimate, self._value(plan, tried))
        self.best = max(self._estimates, key=lambda p: (self._estimates[p], -p.denominator))

        self._keep(plan)
        slope = self._slope()
        room = self._value(self.over, slope) - self.estimate
        self.next = None
        if slope <= 0 or room <= _SETTLED * self._layout.unit or len(self._estimates) >= _MAX_CUTS:
            return
        # A simple price makes many profits equal, which keeps the fronts short.
        unit = self._layout.unit
        radius = min(slope, *(abs(slope - tried) for tried in self._estimates)) / 4
        price = unit * simplest((slope - radius) / unit, (slope + radius) / unit)
        if (price := self._representable(price)) not in self._estimates:
            self.next = price

    def _keep(self, plan: _core.Plan) -> None:
        slope = self._slope()
        if self._value(plan, slope) <= self._value(self.over, slope):
            if plan.votes < self._needed:
                self.under = plan
            else:
                self.over = plan

    def _value(self, plan: _core.Plan, price: Fraction) -> Fraction:
        return plan.cost + price * (self._needed - plan.votes)

    def _slope(self) -> Fraction:
        return Fraction(self.over.cost - self.under.cost, self.over.votes - self.under.votes)

    def _representable(self, price: Fraction) -> Fraction:
        """A price nearby at which profits fit the core's integers. Any price gives a bound."""
        most = _MAX_PROFIT // self._nodes
        finest = min(_MAX_PROFIT // self._layout.dearest, most // (math.ceil(price) + 1))
        finest = max(finest, 1)
        return max(min(price, Fraction(most)).limit_denominator(finest), Fraction(1, finest))
