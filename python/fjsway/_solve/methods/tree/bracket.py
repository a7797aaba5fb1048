"""A flip of a hierarchy and a lower bound on its cost, brought together step by step."""

import contextlib
import math
from fractions import Fraction

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._solve.problem import Problem

from .prices import PriceSearch

EXACT = 2**30  # a swing that no hierarchy exceeds
_GRACE_SECONDS = 0.3


class Bracket:
    """`plan` and `lower_bound` hold at all times, so also after TooLarge or OutOfTime.

    A shift asks only whether its budget suffices. `last` is a bracket for a goal nearby.
    """

    def __init__(
        self,
        problem: Problem,
        layout: _core.Layout,
        allowance: _core.Allowance,
        last: "Bracket | None" = None,
    ) -> None:
        self._problem, self._layout, self._allowance = problem, layout, allowance
        self._closing_work = tuning.narrow_share * allowance.work
        self._budget = None if problem.goal.is_flip else int(min(problem.budget, layout.dearest))
        idle, self.plan = layout.idle(), layout.utmost()
        self.lower_bound = layout.unit
        # A price, and a bound on the profit at it. No plan gets more than every vote for nothing.
        self._price, self._profit = Fraction(1), len(problem.net)
        self.search: PriceSearch | None = None
        if idle.votes < layout.needed <= self.plan.votes:
            warm = last and last.search
            known = [*map(layout.recounted, (warm.under, warm.over))] if warm else []
            plans = [idle, self.plan, *known]
            self.search = PriceSearch(layout, len(problem.net), plans, warm.best if warm else None)
        self._offer(idle)

    @property
    def gap(self) -> int:
        """The number of costs that are still in question."""
        return self._cap() + 1 - self.lower_bound

    def spare_votes(self) -> float | None:
        """About how many more votes the budget buys, if a price has been tried."""
        if self._budget is None or not self.search or not self.search.has_learnt:
            return None
        return float((self._budget - self.search.estimate) / self.search.best)

    def close(self) -> None:
        """Leaves a gap only where rounding puts a deciding vote in doubt."""
        with contextlib.suppress(_core.TooLarge):  # the exact program can do with less memory
            if self.search:
                self._price_votes(self.search)
        step = max(self._layout.unit, min(self.gap // 16, 16 * int(self._problem.net.costs.max())))
        while self.gap > 0:
            # Tables grow with the cap, so a flip near the bound is found cheaply.
            cap = min(self.lower_bound + step - 1, self._cap())
            if (plan := self._cheapest(cap, EXACT)) is None:
                self._prove(cap + 1)
                step *= 4
                continue
            self._prove(plan.cost)
            self._offer(plan)
            if self.gap > 0:  # it needs a vote within a rounding error of the cutoff
                self._offer(self._cheapest(self._cap(), EXACT, self.plan, rows=EXACT))
            return

    def _cap(self) -> int:
        """The most that a plan may cost to be of any more use."""
        if self._budget is None:
            return self.plan.cost - 1
        return -1 if self.plan.wins and self.plan.cost <= self._budget else self._budget

    def _price_votes(self, search: PriceSearch) -> None:
        for width in tuning.front_widths:
            try:
                self._find_price(search, width)
            except _core.OutOfTime:  # the flips seen so far have far more votes than they need
                self._splice(search, Run(time_limit=_GRACE_SECONDS))
                raise
            self._splice(search, self._problem.run)
            # Wider fronts help only as far as thinning has cost something.
            if self.gap <= 0 or 4 * (search.estimate - self.lower_bound) < self.gap:
                break
            search.restart(search.best)
        if self.gap > 0:
            rows, swing = tuning.band
            self._offer(self._cheapest(self._cap(), swing, self.plan, rows))

    def _splice(self, search: PriceSearch, run: Run) -> None:
        if self.gap > 0:
            self._offer(self._layout.splice(search.under, search.over, self._allowance, run))

    def _find_price(self, search: PriceSearch, width: int) -> None:
        tools = self._allowance, self._problem.run
        bounded = None
        while (price := search.next) is not None and self.gap > 0:
            plan = self._layout.profitable_plan(price.as_integer_ratio(), width, *tools)
            self._offer(plan)
            search.learn(price, plan)
            # Not only at the end, so that a search that is stopped has something to show.
            enough = 2 * self.lower_bound if self._budget is None else self._budget
            due = self.gap > 0 and (search.next is None or search.estimate > enough)
            if due and bounded != search.best:
                bounded = search.best
                ratio = bounded.as_integer_ratio()
                profit = self._layout.profit_bound(ratio, width, *tools)
                if self._bound(bounded, profit) > self._bound(self._price, self._profit):
                    self._price, self._profit = bounded, profit
                    self._prove(self._bound(bounded, profit))

    def _bound(self, price: Fraction, profit: int) -> Fraction:
        return price * self._layout.needed - Fraction(profit, price.denominator)

    def _cheapest(
        self, cap: int, swing: int, guide: _core.Plan | None = None, rows: int = 0
    ) -> _core.Plan | None:
        ratio, run = self._price.as_integer_ratio(), self._problem.run
        cap -= cap % self._layout.unit
        return self._layout.cheapest(
            ratio, self._profit, cap, swing, guide, rows, self._allowance, run
        )

    def _prove(self, bound: Fraction | int) -> None:
        unit = self._layout.unit
        self.lower_bound = max(self.lower_bound, unit * math.ceil(Fraction(bound, unit)))
        self._economise()

    def _offer(self, plan: _core.Plan | None) -> None:
        if plan is not None and plan.wins and plan.cost < self.plan.cost:
            self.plan = plan
        self._economise()

    def _economise(self) -> None:
        if self._budget is None and self.gap <= tuning.narrow_gap * self.lower_bound:
            self._allowance.work = min(self._allowance.work, self._closing_work)
