"""A shift of a hierarchy, as a series of questions: can the budget lift the vote past a cutoff?"""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from fjsway import _core
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._solve.problem import TIGHT, Problem
from fjsway._solve.stooges import Changes

from .bracket import Bracket

_Pair: TypeAlias = tuple[float, float]


class Climb:
    """The quantile lies between two order statistics. It walks the pairs that nothing beats.

    `changes` are the best so far, so also after TooLarge or OutOfTime.
    """

    def __init__(
        self, problem: Problem, hierarchy: _core.Hierarchy, allowance: _core.Allowance
    ) -> None:
        self._problem, self._hierarchy, self._allowance = problem, hierarchy, allowance
        self._before = np.sort(problem.electorate.counted(problem.before))
        place = problem.electorate.place
        self._rank, self._fraction = int(place), place % 1
        self._step = 30 * TIGHT * max(problem.scale, 1e-150)
        self._solver = problem.solver()
        self._last: Bracket | None = None
        self._pair, self._value = (
            self._statistics(problem.before),
            problem.goal.value(problem.before),
        )
        self._top = math.inf  # a cutoff that the lower statistic cannot pass
        self.changes: Changes = []

    @property
    def is_near(self) -> bool:
        """Whether the lower statistic has little left to gain."""
        gained = self._pair[0] - self._before[self._rank]
        return bool(self._top - self._pair[0] <= tuning.unsearched_gap * gained)

    def run(self, ceiling: Floats) -> None:
        self._top, top = self._statistics(ceiling)
        step, fraction, least = self._step, self._fraction, self._pair[0] - self._step
        self._approach()
        pair: _Pair | None = self._pair
        high = -math.inf
        while pair:
            pair = self._highest(partial(self._reach, high=high), pair, 0, self._top)
            if not fraction:
                break
            pair = self._highest(partial(self._reach, pair[0] - step), pair, 1, top)
            high = max(high, pair[1], (self._value - (1 - fraction) * pair[0]) / fraction) + step
            pair = self._reach(least, high)

    def _approach(self) -> None:
        """The price tells how many more votes the budget buys, and so where the next cutoff is."""
        problem, before = self._problem, self._before
        ranks, spares = [0.0], [problem.budget / float(problem.net.costs.mean())]
        slope = 1.0
        for _ in range(tuning.aimed_cutoffs):
            rank = min(max(ranks[-1] + (spares[-1] - 1) / slope, 0), len(before) - 1 - self._rank)
            cutoff = float(before[self._rank + int(rank)]) + self._step  # no vote is in doubt
            if not self._pair[0] < cutoff < self._top:
                return
            self._reach(cutoff, -math.inf)
            if not self._last or (spare := self._last.spare_votes()) is None:
                return
            if len(ranks) > 1 and rank != ranks[-1]:
                slope = min(max((spares[-1] - spare) / (rank - ranks[-1]), 0.2), 5)
            ranks.append(rank)
            spares.append(spare)

    def _highest(
        self, reach: Callable[[float], _Pair | None], pair: _Pair, which: int, top: float
    ) -> _Pair:
        """Raises one statistic in growing strides and then by bisection, asking now and then
        whether any more is possible."""
        place = int(np.searchsorted(self._before, pair[which]))
        around = self._before[max(place - 8, 0) : place + 8]
        stride = float(around[-1] - around[0]) / len(around) or math.inf
        while (better := reach(pair[which] + self._step)) and better[which] > pair[which]:
            pair = better
            for _ in range(2):
                middle = min(pair[which] + stride, (pair[which] + top) / 2) + self._step
                if not (better := reach(middle)):
                    top = middle
                    break
                pair, stride = better, 3 * stride
        return pair

    def _reach(self, low: float, high: float) -> _Pair | None:
        """The statistics of some intervention that lifts them above these two cutoffs."""
        problem = self._problem
        needed = len(self._before) - self._rank - (high > low)
        layout = _core.Layout(self._hierarchy, needed, max(low, high), low)
        bracket = Bracket(problem, layout, self._allowance, self._last)
        self._last = bracket if bracket.search else self._last
        if bracket.plan.wins:
            bracket.close()
        if not bracket.plan.wins or bracket.plan.cost > problem.budget:
            self._top = self._top if high > low else min(self._top, low)
            return None
        changes = layout.changes(bracket.plan)
        opinions = problem.settle(self._solver, problem.outcome(changes))
        pair = self._statistics(opinions)
        if (value := problem.goal.value(opinions)) > self._value + self._step / 10:
            self._value, self.changes = value, changes
        self._pair = max(self._pair, pair)
        return pair

    def _statistics(self, opinions: Floats) -> _Pair:
        pair = np.sort(self._problem.electorate.counted(opinions))[self._rank : self._rank + 2]
        return float(pair[0]), float(pair[-1])
