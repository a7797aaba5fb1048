"""Some edges changed, with the network and the proved equilibrium that follow."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats, Ints
from fjsway._model.goal import Goal
from fjsway._model.network import Network
from fjsway._model.weights import entries, with_entries


def keys_of(net: Network, u: Any, v: Any) -> Ints:
    """A pair is one number, u·n + v. On an undirected network u ≤ v."""
    u, v = np.asarray(u, np.int64), np.asarray(v, np.int64)
    return u * len(net) + v if net.directed else np.minimum(u, v) * len(net) + np.maximum(u, v)


def distinct(keys: Ints) -> Ints:
    keys = np.sort(keys, axis=None, kind="stable")
    return keys[np.diff(keys, prepend=-1) > 0]


@dataclass(frozen=True, eq=False)
class Plan:
    """As in a `Problem`, the goal is upward, and opinions and levels may be mirrored."""

    original: Network
    weight: float  # of a chosen edge, and so 0 where edges are removed
    solver_kind: _core.SolverKind
    goal: Goal  # on the changed network
    keys: Ints  # of the chosen pairs, in order
    earlier: Floats  # the value with so many of the first of them, or NaN where it is not known
    guess: Floats | None = None

    @classmethod
    def empty(
        cls, goal: Goal, weight: float, kind: _core.SolverKind, guess: Floats | None = None
    ) -> Self:
        return cls(goal.net, weight, kind, goal, np.zeros(0, np.int64), np.zeros(0), guess)

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def work(self) -> float:
        """In proportion to what it takes to make."""
        return self.original._work + tuning.plan_overhead

    @cached_property
    def updater(self) -> _core.Updater:
        """No time limit stops its solve, which may be what verifies the answer."""
        net = self.goal.net
        people = self.goal.sign * net.opinions, net.resistance
        follows = np.full(len(net), net._record.classic)
        return _core.Updater(net._graph, *people, follows, self.solver_kind, self.guess, Run())

    @cached_property
    def opinions(self) -> Floats:
        return self.updater.opinions()

    @cached_property
    def solved_goal(self) -> Goal:
        return replace(self.goal, near=self.goal.sign * self.opinions)

    @cached_property
    def level(self) -> float:
        return self.goal.level(self.opinions) if self.goal.is_flip else self.value

    @cached_property
    def value(self) -> float:
        return self.solved_goal.value(self.opinions)

    def links(self, keys: Ints, undoing: bool = False) -> tuple[Ints, Ints, Floats]:
        """The ends of the pairs, and the weights that they get."""
        u, v = np.divmod(keys, len(self.original))
        if undoing:
            return u, v, entries(self.original._adjacency, u, v)
        return u, v, np.full(len(keys), self.weight)

    def adding(self, keys: Any, gains: Floats | None = None) -> Self:
        steps = np.full(len(keys), np.nan) if gains is None else np.cumsum(gains)
        earlier = np.concatenate([self.earlier, [self.value], self.value + steps[:-1]])
        return self._with(np.append(self.keys, keys), earlier)

    def without(self, places: Any) -> Self:
        earlier = self.earlier[: len(self) - len(places)].copy()
        earlier[min(places) + 1 :] = np.nan
        return self._with(np.delete(self.keys, places), earlier)

    def _with(self, keys: Ints, earlier: Floats) -> Self:
        net, (u, v, _) = self.original, self.links(keys)
        if not net.directed:
            u, v = np.concatenate([u, v[u != v]]), np.concatenate([v, u[u != v]])
        adjacency = with_entries(net._adjacency, u, v, np.full(len(u), self.weight))
        record = net._record.with_edges(adjacency, net.directed, Run(), net._record.classic)
        electorate = replace(self.goal.electorate, net=net._holding(record))
        goal = replace(self.goal, electorate=electorate)
        return replace(self, goal=goal, keys=keys, earlier=earlier, guess=self.opinions)
