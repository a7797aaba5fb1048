"""The attacker that a defence is planned against. It remembers every flip that it has found."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._solve.methods.ranking import effects
from fjsway._solve.methods.search import from_known
from fjsway._solve.problem import Problem
from fjsway._solve.stooges import Changes

Nodes: TypeAlias = frozenset[int]


@dataclass(frozen=True, eq=False)
class Flip:
    side: int  # among the attacker's
    changes: tuple[tuple[int, int], ...]  # nodes with their roles
    nodes: Nodes
    cost: int


class Attacker:
    """It may win on any of its `sides`: the same flip problem in one direction, or in both."""

    def __init__(self, sides: Sequence[Problem], effort: float) -> None:
        self.sides, self.net, self.effort = sides, sides[0].net, effort
        self.run = sides[0].run  # for its own searches
        self._known: dict[tuple[int, Nodes], Flip] = {}
        self._repairs: dict[tuple[Flip, Nodes], float] = {}
        self._searches = 0
        self.proved = False  # whether the last search's answer was optimal
        # The defences whose cost is a finished search's, or proved to be infinite.
        self.searched: set[Nodes] = set()

    def facing(self, protected: Collection[int]) -> list[Problem]:
        return [replace(problem.protecting(protected), run=self.run) for problem in self.sides]

    def known(self, protected: Nodes, count: int = 1, side: int | None = None) -> list[Flip]:
        """The cheapest known flips that need no protected node, and differ from each other."""
        chosen: list[Flip] = []
        for flip in sorted(self._known.values(), key=lambda flip: flip.cost):
            if side not in (None, flip.side) or not flip.nodes.isdisjoint(protected):
                continue
            if all(_unlike(flip, other) for other in chosen):
                chosen.append(flip)
                if len(chosen) == count:
                    break
        return chosen

    def cost(self, protected: Nodes, side: int | None = None) -> float:
        return min((flip.cost for flip in self.known(protected, 1, side)), default=math.inf)

    def remember(self, side: int, changes: Changes) -> None:
        """Only a flip that has been verified."""
        if nodes := frozenset(node for node, _ in changes):
            flip = Flip(side, tuple(changes), nodes, self.sides[side].cost_of(changes))
            self._known.setdefault((side, nodes), flip)

    def search(self, protected: Nodes, share: float | None = None) -> float:
        """The cost after a search that starts from the known flips; infinity if it finds none."""
        bound, effort = math.inf, (share or tuning.planning_effort) * self.effort
        for side, problem in enumerate(self.facing(protected)):
            reseeded = replace(problem, seed=problem.seed + self._searches + 1)
            if reseeded.impossible:
                continue
            self._searches += 1
            starts = [flip.changes for flip in self.known(protected, tuning.rival_flips, side)]
            changes, proved = from_known(reseeded, starts, effort, exhaustive=True)
            self.remember(side, changes)
            bound = min(bound, proved)
        cost = self.cost(protected)
        self.proved = cost <= bound
        if self.proved or (cost < math.inf and not self.run.out_of_time()):
            self.searched.add(protected)
        return cost

    def repair(self, jobs: Sequence[tuple[Flip, Nodes]]) -> list[float]:
        """Roughly what each flip costs once it has been mended to do without the protected."""
        damaged = [job for job in jobs if not job[0].nodes.isdisjoint(job[1])]
        for side, problem in enumerate(self.sides):
            pending = [job for job in damaged if job[0].side == side and job not in self._repairs]
            asked = [(list(flip.changes), sorted(protected)) for flip, protected in pending]
            for job, (changes, verified) in zip(
                pending, problem.bounds.repair(asked, problem.parameters, self.run), strict=True
            ):
                if verified:
                    self.remember(side, changes)
                # One that falls short needs more.
                cost = problem.cost_of(changes) + (not verified)
                self._repairs[job] = cost if changes else math.inf
        return [self._repairs.get(job, job[0].cost) for job in jobs]

    def mainstays(self, flip: Flip) -> list[int]:
        """The flip's stooges, those with most effect on the vote first, or in haste the hubs."""
        nodes, problem = np.array(sorted(flip.nodes)), self.sides[flip.side]
        if (effect := effects(problem, problem.outcome(flip.changes))) is None:
            effect = self.net._graph.listeners().astype(float)
        return nodes[np.argsort(-effect[nodes], kind="stable")].tolist()


def _unlike(a: Flip, b: Flip) -> bool:
    overlap = len(a.nodes & b.nodes) / len(a.nodes | b.nodes)
    return a.side != b.side or overlap < tuning.rival_overlap
