"""The attacker that a defence is planned against. It remembers every flip that it has found."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from fjsway._base.types import Floats
from fjsway._solve.methods.ranking import effects
from fjsway._solve.problem import Problem

Nodes: TypeAlias = frozenset[int]


@dataclass(frozen=True)
class Flip:
    changes: tuple[tuple[int, float], ...]
    nodes: Nodes
    cost: int


class Attacker:
    def __init__(self, problem: Problem, effort: float) -> None:
        self.problem, self._effort = problem, effort
        self._known: dict[Nodes, Flip] = {}
        self._repairs: dict[tuple[Nodes, Nodes], Flip | None] = {}
        self._searches = 0
        self.proved = False  # whether the last search's answer was optimal

    def facing(self, protected: Collection[int]) -> Problem:
        mask = self.problem.net.protected.copy()
        mask[list(protected)] = True
        return replace(self.problem, net=self.problem.net.replace(protected=mask))

    def known(self, protected: Nodes, count: int = 1) -> list[Flip]:
        """The cheapest known flips that need no protected node, and differ from each other."""
        chosen: list[Flip] = []
        for flip in sorted(self._known.values(), key=lambda flip: flip.cost):
            if flip.nodes.isdisjoint(protected) and all(_unlike(flip, other) for other in chosen):
                chosen.append(flip)
                if len(chosen) == count:
                    break
        return chosen

    def cost(self, protected: Nodes) -> float:
        return min((flip.cost for flip in self.known(protected)), default=math.inf)

    def remember(self, changes: Sequence[tuple[int, float]]) -> Flip:
        nodes = [node for node, _ in changes]
        flip = Flip(tuple(changes), frozenset(nodes), int(self.problem.net.costs[nodes].sum()))
        return self._known.setdefault(flip.nodes, flip)

    def remember_resistance(self, resistance: Floats) -> None:
        nodes = np.flatnonzero(resistance != self.problem.net.resistance)
        self.remember(list(zip(nodes.tolist(), resistance[nodes].tolist(), strict=True)))

    def search(self, protected: Nodes, share: float = 0.4) -> float:
        """The cost of a flip after a new search from scratch, or infinity if none exists."""
        problem = self.facing(protected)
        self.proved = problem.votes(problem.limits.ceiling()) < problem.needed
        if self.proved:
            return math.inf
        self._searches += 1
        problem.lower_bound(thorough=False)
        seed = (problem.seed + self._searches) % 2**64
        resistance, bound, _ = problem.limits.search(
            seed, share * self._effort, False, True, [], problem.run
        )
        if np.any(resistance != problem.net.resistance):
            self.remember_resistance(resistance)
        self.proved = self.cost(protected) <= bound
        return self.cost(protected)

    def repair(self, jobs: Sequence[tuple[Flip, Nodes]]) -> list[float]:
        """What each flip costs once it has been mended to do without the protected nodes."""
        pending = [
            (flip, protected)
            for flip, protected in jobs
            if not flip.nodes.isdisjoint(protected) and (flip.nodes, protected) not in self._repairs
        ]
        asked = [(list(flip.changes), sorted(protected)) for flip, protected in pending]
        mended = self.problem.limits.repair(asked, self.problem.run)
        for (flip, protected), changes in zip(pending, mended, strict=True):
            self._repairs[flip.nodes, protected] = self.remember(changes) if changes else None
        outcomes = (self._repairs.get((flip.nodes, protected), flip) for flip, protected in jobs)
        return [math.inf if flip is None else flip.cost for flip in outcomes]

    def mainstays(self, flip: Flip) -> list[int]:
        """The flip's stooges, those with the most effect on the vote first."""
        nodes = np.array(sorted(flip.nodes))
        effect = effects(self.problem, self.problem.with_changes(flip.changes))
        return nodes[np.argsort(-effect[nodes], kind="stable")].tolist()


def _unlike(a: Flip, b: Flip) -> bool:
    return len(a.nodes & b.nodes) < 0.85 * len(a.nodes | b.nodes)
