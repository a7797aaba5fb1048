"""Exact flips and shifts on hierarchies (appendix B). The tables are in cpp/tree."""

import math
from contextlib import suppress
from dataclasses import replace

from fjsway import _core
from fjsway._base.tuning import tuning
from fjsway._solve.methods.ranking import by_influence
from fjsway._solve.problem import Outcome, Problem
from fjsway._solve.stooges import Changes

from .bracket import Bracket
from .climb import Climb

MEMORY_LIMIT = 2 << 30
_MOST_ERROR = 3e-10  # of the tables' opinions, for a shift to be proved within 1e-9 of the best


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
    work = max(tuning.tree_work, tuning.tree_node_work * len(problem.net))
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
        needed, cutoff = int(problem.electorate.quotas[0]), problem.electorate.cutoff
        self._layout = _core.Layout(self._hierarchy, needed, cutoff, cutoff)
        self._ceiling = self._layout.ceiling()
        self.best = self._outcome([])

    def run(self) -> Outcome:
        problem = self._problem
        with suppress(_core.OutOfTime):
            if not problem.goal.is_flip:
                self._shift()
            elif not problem.already:
                self._flip()
        return _ranked(problem, self.best)

    def _outcome(self, changes: Changes) -> Outcome:
        return replace(self._problem.outcome(changes), ceiling=self._ceiling)

    def _flip(self) -> None:
        bracket = Bracket(self._problem, self._layout, self._allowance)
        if not bracket.search:  # no flip exists, unless within a rounding error of the cutoff
            return
        try:
            bracket.close()
        finally:
            cost, bound = bracket.plan.cost, bracket.lower_bound
            self.best = replace(
                self._outcome(self._layout.changes(bracket.plan)),
                lower_bound=bound,
                optimal=bracket.gap <= 0,
                near=cost <= (1 + tuning.unsearched_gap) * bound,
            )

    def _shift(self) -> None:
        climb, proved = Climb(self._problem, self._hierarchy, self._allowance), False
        try:
            climb.run(self._ceiling)
            proved = self._layout.error <= _MOST_ERROR * self._problem.scale
        finally:
            self.best = replace(self._outcome(climb.changes), optimal=proved, near=climb.is_near)
