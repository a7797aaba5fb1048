"""The flips that a defence reports. The planner's quick searches would flatter it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from fjsway._base.run import Run
from fjsway._results.result import Result
from fjsway._results.summary import by_danger, flip_price
from fjsway._solve import sway
from fjsway._solve.methods.ranking import by_influence
from fjsway._solve.methods.table import DEFAULT
from fjsway._solve.problem import Problem
from fjsway._solve.prove import at_least
from fjsway._solve.verify import verified

from .attacker import Attacker, Nodes


class Judge:
    """It runs the very search that `flip` would, and takes any cheaper flip that has been met.

    `known` are flips of the undefended network, among them the default flip of each side.
    """

    def __init__(self, attacker: Attacker, effort: float, known: Sequence[Result]) -> None:
        self._attacker, self._effort = attacker, effort
        self._results: dict[Nodes, list[Result]] = {}  # a result for each side
        if known:
            self._record(frozenset(), known)

    def flips(self, chosen: Collection[int], run: Run) -> list[Result]:
        """The cheapest flip on each side with these nodes protected, the cheapest of all first."""
        nodes, sides = frozenset(chosen), self._attacker.facing(chosen)
        if nodes not in self._results:
            parts = zip(sides, run.shares(len(sides)), strict=True)
            options = {"effort": self._effort}
            self._record(nodes, [sway.solve(replace(p, run=r), "auto", options) for p, r in parts])
        self._results[nodes] = [
            self._cheapest(replace(problem, run=run), side, nodes)
            for side, problem in enumerate(sides)
        ]
        return by_danger(self._results[nodes])

    def history(self, chosen: Sequence[int]) -> tuple[tuple[int, float], ...]:
        """The cost with the first so many protected. Between the ends, searches must have ended."""
        costs: dict[int, float] = {}
        for nodes, results in self._results.items():
            count, status = len(nodes), by_danger(results)[0].status
            ended = count in (0, len(chosen)) or not any(result.timed_out for result in results)
            if nodes == frozenset(chosen[:count]) and ended and status != "not-found":
                costs[count] = 0 if status == "already" else self._attacker.cost(nodes)
        return tuple(sorted(costs.items()))

    def _record(self, nodes: Nodes, results: Sequence[Result]) -> None:
        self._results[nodes] = []
        for side, problem in enumerate(self._attacker.sides):
            found = by_danger(r for r in results if r.direction == problem.direction)
            self._results[nodes].append(found[0])
            for result in found:
                if result.status == "flipped":
                    self._attacker.remember(side, problem.changes_of(sway.outcome_of(result)))

    def _cheapest(self, problem: Problem, side: int, nodes: Nodes) -> Result:
        result, met = self._results[nodes][side], self._attacker.known(nodes, side=side)
        if not met or met[0].cost >= flip_price(result):
            return result
        cheaper = verified(problem, DEFAULT, by_influence(problem, problem.outcome(met[0].changes)))
        return at_least(replace(cheaper, timed_out=result.timed_out), result.lower_bound)
