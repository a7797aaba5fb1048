"""A flip or a shift as the methods see it, and what they hand back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.types import Floats
from fjsway._model.network import Network
from fjsway._model.votes import quantile_of, tie_margin, votes_needed

TIGHT = 1e-12  # the accuracy behind every reported figure, relative to the largest opinion
FAINT = 1e-6  # a resistance, or a total change, that is not worth making any smaller
NO_BUDGET = 2**61


@dataclass(frozen=True)
class Problem:
    """Always upward: going down, the opinions, the threshold and the quantile are mirrored."""

    net: Network
    sign: int  # −1 if mirrored
    threshold: float
    quantile: float
    is_flip: bool
    budget: float  # infinite for a flip, unless the caller caps it
    norm: int
    seed: int
    solver_kind: _core.SolverKind
    run: Run
    before: Floats  # the equilibrium without stooges

    @cached_property
    def innate(self) -> Floats:
        return self.sign * self.net.opinions

    @cached_property
    def bar(self) -> float:
        """A voter votes for the change above this."""
        return self.threshold + tie_margin(self.innate)

    @cached_property
    def sure_bar(self) -> float:
        """Far enough above the bar that no other tight solve can disagree."""
        return self.bar + 10 * TIGHT * float(np.abs(self.innate).max())

    @cached_property
    def checker(self) -> _core.Solver:
        """A solver that methods share, so that each check starts from the last."""
        return self.solver()

    @cached_property
    def needed(self) -> int:
        return votes_needed(int(self.net.voters.sum()), self.quantile)

    @cached_property
    def task(self) -> _core.Task:
        net = self.net
        return _core.Task(
            net._graph,
            self.innate,
            net.resistance,
            net.voters,
            ~net.protected,
            net.costs,
            self.quantile,
            self.bar,
            self.needed,
            self.is_flip,
            int(min(self.budget, NO_BUDGET)),
            self.solver_kind,
        )

    @cached_property
    def limits(self) -> _core.Limits:
        """The unbudgeted optimum, and what follows from it."""
        return _core.Limits(self.task, self.before, self.run)

    def lower_bound(self, thorough: bool) -> float:
        """No flip spends less. Being thorough takes as long as a good many solves."""
        size = self.net._adjacency.nnz + 8 * len(self.net)
        rounds = min(max(int(6e6 / size), 1), 30) if thorough else 1
        return self.limits.lower_bound(self.norm, rounds, self.run)

    def solver(self, innate: Floats | None = None) -> _core.Solver:
        """A new solver, which starts each solve from its last."""
        values = self.innate if innate is None else innate
        return _core.Solver(self.net._graph, values, self.solver_kind)

    @property
    def direction(self) -> str:
        return "up" if self.sign > 0 else "down"

    @property
    def already(self) -> bool:
        """Whether the vote is won without a stooge."""
        return self.votes(self.before) >= self.needed

    @property
    def impossible(self) -> bool:
        """Whether it is proved that no resistances win it."""
        return self.votes(self.limits.ceiling()) < self.needed

    def surely_flips(self, resistance: Floats) -> bool:
        """False too for resistances so ill-conditioned that nothing can be proved."""
        # Those near the limit must pass the very solve that will verify them.
        solver = self.solver() if np.any((resistance > 0) & (resistance < FAINT)) else self.checker
        try:
            return self.pivot(solver.equilibrium(resistance, TIGHT, self.run)) > self.sure_bar
        except _core.ConvergenceError:
            return False

    def votes(self, opinions: Floats) -> int:
        return int(np.count_nonzero((opinions > self.bar) & self.net.voters))

    def pivot(self, opinions: Floats) -> float:
        """The opinion of the voter whose vote decides a flip."""
        return float(np.partition(self.counted(opinions), -self.needed)[-self.needed])

    def counted(self, values: Floats) -> Floats:
        """The voters' values."""
        return values if self._everyone_votes else values[self.net.voters]

    @cached_property
    def _everyone_votes(self) -> bool:
        return bool(self.net.voters.all())

    def median(self, opinions: Floats) -> float:
        """The voters' median, or whichever quantile was asked for."""
        return quantile_of(self.counted(opinions), self.quantile)

    def with_changes(self, changes: Sequence[tuple[int, float]]) -> Floats:
        resistance = self.net.resistance.copy()
        for node, value in changes:
            resistance[node] = value
        return resistance


@dataclass(frozen=True)
class Outcome:
    """A method's answer, before it is verified. Medians and opinions are still mirrored."""

    resistance: Floats
    history: Sequence[tuple[float, float]] = ()  # (budget, median) on the way
    order: Sequence[int] | None = None  # of the stooges, where they were chosen one by one
    optimal: bool = False
    lower_bound: float | None = None  # where the method has proved one of its own
    innate: Floats | None = None  # where stooges change their opinions
    ceiling: Floats | None = None  # the highest opinions that such stooges can bring about
