"""A flip or a shift as the methods see it, and what they hand back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import _core
from ._network import Network
from ._run import Run
from ._types import Floats

TIGHT = 1e-12  # the accuracy behind every reported figure, relative to the largest opinion
_NO_BUDGET = 2**62


def tie_margin(opinions: Floats) -> float:
    """How far past the threshold an opinion must be to count as a vote."""
    return 1e-9 * max(1.0, float(np.abs(opinions).max()))


def votes_needed(voters: int, quantile: float) -> int:
    """More than (1 − quantile) of the voters. In floats, (1 − 0.9) · 10 falls short of 1."""
    return min(math.floor((1 - quantile) * voters * (1 + 1e-13)) + 1, voters)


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
            int(min(self.budget, _NO_BUDGET)),
            self.solver_kind,
        )

    def solver(self, innate: Floats | None = None) -> _core.Solver:
        """A new solver, which starts each solve from its last."""
        values = self.innate if innate is None else innate
        return _core.Solver(self.net._graph, values, self.solver_kind)

    def votes(self, opinions: Floats) -> int:
        return int(np.count_nonzero((opinions > self.bar) & self.net.voters))

    def median(self, opinions: Floats) -> float:
        """The voters' median, or whichever quantile was asked for."""
        return float(np.quantile(opinions[self.net.voters], self.quantile))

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
