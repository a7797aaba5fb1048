"""A flip or a shift as the methods see it, and what they hand back."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.types import Floats, Ints
from fjsway._model.goal import Goal
from fjsway._model.network import Network
from fjsway._model.votes import Electorate

from .stooges import LOWER, UPPER, Changes, Stooge

TIGHT = 1e-12  # the accuracy behind every reported figure, relative to the largest opinion
FAINT = 1e-6  # a resistance, or a total change, that is not worth making any smaller
NO_BUDGET = 2**61


@dataclass(frozen=True)
class Problem:
    """Always upward: going down, the opinions and the goal are mirrored."""

    net: Network
    goal: Goal
    budget: float  # infinite for a flip, unless the caller caps it
    norm: float
    seed: int
    solver_kind: _core.SolverKind
    run: Run
    before: Floats  # the equilibrium without stooges
    stooge: Stooge = field(default_factory=Stooge)
    parameters: _core.SearchParameters = field(default_factory=_core.SearchParameters)
    ceiling_products: float = math.inf  # past so much work, a looser ceiling must do

    @property
    def sign(self) -> int:
        return self.goal.sign

    @property
    def electorate(self) -> Electorate:
        return self.goal.electorate

    @cached_property
    def innate(self) -> Floats:
        return self.sign * self.net.opinions

    @cached_property
    def sure_cutoff(self) -> float:
        """Far enough above the cutoff that no other tight solve can disagree."""
        return self.electorate.cutoff + 10 * TIGHT * self.scale

    @cached_property
    def checker(self) -> _core.Solver:
        """A solver that methods share, so that each check starts from the last."""
        return self.solver()

    @cached_property
    def task(self) -> _core.Task:
        net, goal = self.net, self.goal.compiled(self.value_scale)
        people = net._graph, self.innate, net.resistance, ~net.protected
        budget = int(min(self.budget, NO_BUDGET))
        task = _core.Task(*people, goal, self.solver_kind, net._record.range, net.costs, budget)
        if self.stooge.changes_opinion:
            task.set_stooge(_core.StoogeKind.__members__[self.stooge.kind], *self.extremes)
        return task

    @property
    def extreme(self) -> float | None:
        """The opinion that a stooge takes, not mirrored. None if it keeps its own, or may take
        either end of the scale."""
        if self.stooge.changes_opinion and self.goal.monotone:
            return self.sign * self.extremes[1] + 0.0  # which is never −0
        return self.stooge.extreme

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The innate opinions that a stooge may take."""
        return self.stooge.extremes(self.net, self.sign, self.goal.monotone)

    @cached_property
    def scale(self) -> float:
        """The size of the largest opinion that a node can have."""
        taken = self.extremes[self.goal.monotone :] if self.stooge.changes_opinion else ()
        return max(map(abs, (float(np.abs(self.innate).max()), *taken)))

    @cached_property
    def tie(self) -> float:
        """Values that are closer than this count as equal."""
        return 1e-11 * self.value_scale

    @cached_property
    def value_scale(self) -> float:
        """The size of what a shift raises, by which its errors are measured."""
        return self.goal.scale(self.scale)

    @cached_property
    def bounds(self) -> _core.TaskBounds:
        """The unbudgeted optimum, and what follows from it."""
        return _core.TaskBounds(self.task, self.before, self.ceiling_products, self.run)

    def lower_bound(self) -> float:
        """No flip spends less. It takes one solve; the search has a better bound of its own."""
        if self.norm == math.inf:
            return 0.0
        bound = self.bounds.lower_bound(min(int(self.norm), 1), self.run)
        free = int(np.count_nonzero(~self.net.protected)) or 1
        return bound / math.sqrt(free) if self.norm == 2 else bound

    def solver(self, innate: Floats | None = None) -> _core.Solver:
        """A new solver, which starts each solve from its last."""
        values = self.innate if innate is None else innate
        return _core.Solver(self.net._graph, values, self.solver_kind)

    @property
    def direction(self) -> str:
        return "up" if self.sign > 0 else "down"

    @property
    def already(self) -> bool:
        """Whether the goal is met without a stooge."""
        return self.goal.met(self.before)

    @property
    def impossible(self) -> bool:
        """Whether it is proved that no resistances win a flip."""
        return self.goal.is_flip and not self.possibly_met(self.bounds.ceiling())

    def surely_flips(self, resistance: Floats) -> bool:
        """False too for resistances so ill-conditioned that nothing can be proved."""
        # Those near the limit must pass the very solve that will verify them.
        solver = self.solver() if np.any((resistance > 0) & (resistance < FAINT)) else self.checker
        try:
            opinions = solver.equilibrium(resistance, TIGHT, self.run)
        except _core.ConvergenceError:
            return False
        return self.electorate.deciding(opinions) > self.sure_cutoff

    def possibly_met(self, opinions: Floats) -> bool:
        """Of a tight solve or a ceiling, with all that its error could hide."""
        return self.goal.met(opinions + self.task.error)

    def outcome(self, changes: Changes | Ints) -> "Outcome":
        """The resistances and innate opinions when these nodes take these roles."""
        nodes, roles = np.asarray(changes, np.int64).reshape(-1, 2).T
        resistance, (low, high) = self.net.resistance.copy(), self.net.resistance_range
        if not self.stooge.changes_opinion:
            resistance[nodes] = np.where(roles == UPPER, high[nodes], low[nodes])
            return Outcome(resistance)
        if self.stooge.kind == "both":
            resistance[nodes] = high[nodes]
        innate = self.innate.copy()
        innate[nodes] = np.where(roles == UPPER, self.extremes[1], self.extremes[0])
        return Outcome(resistance, innate=innate)

    def changed(self, outcome: "Outcome") -> Ints:
        reopined = outcome.innate is not None and outcome.innate != self.innate
        return np.flatnonzero((outcome.resistance != self.net.resistance) | reopined)

    def changes_of(self, outcome: "Outcome") -> list[tuple[int, int]]:
        """Each stooge with the role that goes its way."""
        nodes = self.changed(outcome)
        rising = outcome.resistance[nodes] > self.net.resistance[nodes]
        if outcome.innate is not None:
            rising = outcome.innate[nodes] == self.extremes[1]
        return list(zip(nodes.tolist(), np.where(rising, UPPER, LOWER).tolist(), strict=True))

    def settle(self, solver: _core.Solver, outcome: "Outcome", tolerance: float = TIGHT) -> Floats:
        if outcome.innate is not None:
            solver.set_innate(outcome.innate)
        if outcome.opinions is not None:
            solver.guess(outcome.opinions)
        return solver.equilibrium(outcome.resistance, tolerance, self.run)

    def cost_of(self, changes: Changes) -> int:
        return int(self.net.costs[[node for node, _ in changes]].sum())

    def mended(self, flips: Sequence[Changes]) -> list[Changes]:
        """Each with stooges added and released, so that it roughly flips with none to spare."""
        repaired = self.bounds.repair(
            [(list(flip), []) for flip in flips], self.parameters, self.run
        )
        return [changes for changes, _ in repaired]

    def protecting(self, nodes: Collection[int] | Ints) -> "Problem":
        """The same problem with these nodes protected as well."""
        if not len(nodes):
            return self
        protected = self.net.protected.copy()
        protected[list(nodes)] = True
        return replace(self, net=self.net.replace(protected=protected))

    def spent(self, outcome: "Outcome") -> float:
        """In the problem's norm."""
        if self.norm == 0:
            return int(self.net.costs[self.changed(outcome)].sum())
        return self.size(outcome.resistance - self.net.resistance)

    def size(self, change: Floats) -> float:
        """Of a change of resistances: under norm=0 its ℓ1, by which the continuous methods go."""
        sizes = np.abs(change)
        if self.norm == 2:
            return math.sqrt(np.square(sizes, out=sizes).sum())
        return float(sizes.max(initial=0) if self.norm == math.inf else sizes.sum())

    def unbudgeted(self) -> "Outcome | None":
        """The stooges that reach the ceiling, if it could be solved for."""
        if (roles := self.bounds.ceiling_roles()) is None:
            return None
        nodes = np.flatnonzero(roles)
        best = self.outcome(np.column_stack([nodes, roles[nodes]]))
        return replace(best, opinions=self.bounds.ceiling())


@dataclass(frozen=True)
class Outcome:
    """A method's answer, before it is verified. Values and opinions are still mirrored."""

    resistance: Floats
    history: Sequence[tuple[float, float]] = ()  # (budget, value) on the way
    order: Sequence[int] | None = None  # of the stooges, where they were chosen one by one
    optimal: bool = False
    finished: bool = False  # it had done its usual work when the time limit came
    near: bool = False  # nearer to the optimum than the search comes
    lower_bound: float | None = None  # where the method has proved one of its own
    innate: Floats | None = None  # where stooges change their opinions
    opinions: Floats | None = None  # as the method saw them; the next solve only starts from them
    ceiling: Floats | None = None  # the highest opinions, where the method has found them itself
    shortcut: str | None = None  # that the method took for the size of the network
