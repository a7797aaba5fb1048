"""Exact flips and shifts on hierarchies (appendix B). The tables are in cpp/tree."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from fjsway import _core
from fjsway._solve.methods.ranking import by_influence
from fjsway._solve.problem import NO_BUDGET, TIGHT, Outcome, Problem

from .bracket import EXACT, Bracket

MEMORY_LIMIT = 2 << 30
_AUTOMATIC_WORK = 1e10  # cells visited: some ten seconds
_WORK_PER_NODE = 5e4  # where that is more, since a price takes some dozens of passes to find
_Changes: TypeAlias = list[tuple[int, int]]
_Pair: TypeAlias = tuple[float, float]


def solve(
    problem: Problem,
    memory_limit: int = MEMORY_LIMIT,
) -> Outcome:
    program = _Program(problem, memory_limit, math.inf)
    try:
        return program.run()
    except _core.TooLarge:
        raise ValueError(
            f"the tree method's tables would pass the memory limit of {memory_limit:,} bytes; "
            "raise memory_limit, or use method='search'"
        ) from None


def attempt(problem: Problem, effort: float) -> Outcome:
    """The optimum if a bounded amount of work suffices, and otherwise the best found on the way."""
    work = max(_AUTOMATIC_WORK, _WORK_PER_NODE * len(problem.net) if problem.is_flip else 0)
    program = _Program(problem, MEMORY_LIMIT, max(effort, 1) * work)
    try:
        return program.run()
    except _core.TooLarge:
        return _ranked(problem, program.best)


def _ranked(problem: Problem, outcome: Outcome) -> Outcome:
    """A flip that was cut short may be long chains without resistance, which are slow to solve."""
    return outcome if problem.run.out_of_time() else by_influence(problem, outcome)


class _Program:
    def __init__(self, problem: Problem, memory: int, work: float) -> None:
        self._problem, self._allowance = problem, _core.Allowance(memory, work)
        self._hierarchy = _core.Hierarchy(problem.task)
        self._ceiling = self._hierarchy.ceiling()
        self._solver = problem.solver()
        self.best = self._outcome([])

    def run(self) -> Outcome:
        problem = self._problem
        with suppress(_core.OutOfTime):
            if not (problem.is_flip and problem.already):
                (self._flip if problem.is_flip else self._shift)()
            if self.best.lower_bound is None:  # or else the bracket has said so
                self.best = replace(self.best, optimal=True)
        return _ranked(problem, self.best)

    def _outcome(self, changes: _Changes) -> Outcome:
        return replace(self._problem.outcome(changes), ceiling=self._ceiling)

    def _cheapest(self, needed: int, bars: _Pair, cap: float) -> _Changes | None:
        (low, high), most = bars, int(min(cap, NO_BUDGET))
        run = self._problem.run
        return self._hierarchy.cheapest(needed, low, high, most, EXACT, self._allowance, run)

    def _flip(self) -> None:
        problem, layout = self._problem, _core.Layout(self._hierarchy)
        utmost = layout.utmost()
        if not layout.idle().votes < problem.needed <= utmost.votes:
            # No flip exists, unless within a rounding error of the bar.
            bars = problem.bar, problem.bar
            if (changes := self._cheapest(problem.needed, bars, NO_BUDGET)) is not None:
                self.best = self._outcome(changes)
            return
        bracket = Bracket(problem, layout, utmost, self._allowance)
        try:
            bracket.close()
        finally:
            outcome = self._outcome(layout.changes(bracket.plan))
            self.best = replace(outcome, lower_bound=bracket.lower_bound, optimal=bracket.gap <= 0)

    def _shift(self) -> None:
        """The quantile lies between two order statistics. Walks the pairs that nothing beats."""
        problem = self._problem
        voters = int(problem.net.voters.sum())
        position, fraction = divmod(problem.quantile * (voters - 1), 1)
        rank = int(position)
        tops = np.sort(problem.counted(self._ceiling))[rank : rank + 2].tolist()
        step = 30 * TIGHT * max(problem.scale, 1e-150)
        best = problem.median(problem.before)

        def reach(low: float, high: float) -> _Pair | None:
            """The statistics of some intervention that lifts them above these two bars."""
            nonlocal best
            changes = self._cheapest(voters - rank, (low, max(low, high)), problem.budget)
            if changes is None:
                return None
            outcome = self._outcome(changes)
            opinions = problem.settle(self._solver, outcome)
            if (median := problem.median(opinions)) > best + step / 10:
                best, self.best = median, outcome
            pair = np.sort(problem.counted(opinions))[rank : rank + 2]
            return float(pair[0]), float(pair[-1])

        least, high = float(np.sort(problem.counted(problem.before))[rank]) - step, -math.inf
        while pair := reach(least, high):
            pair = _highest(partial(reach, high=high), pair, 0, tops[0], step)
            if not fraction:
                break
            pair = _highest(partial(reach, pair[0] - step), pair, 1, tops[1], step)
            high = max(high, pair[1], (best - (1 - fraction) * pair[0]) / fraction) + step


def _highest(
    reach: Callable[[float], _Pair | None], pair: _Pair, which: int, top: float, step: float
) -> _Pair:
    """Raises one statistic by bisection, asking now and then whether any more is possible."""
    while (better := reach(pair[which] + step)) and better[which] > pair[which]:
        pair = better
        for _ in range(3):
            middle = (pair[which] + top) / 2 + step
            if better := reach(middle):
                pair = better
            else:
                top = middle
    return pair
