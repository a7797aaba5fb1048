"""Chooses whom to protect, one look ahead at a time."""

import math
from itertools import chain, islice, product, zip_longest

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._solve.methods.centrality import best_connected

from .attacker import Attacker, Nodes


class Planner:
    def __init__(self, attacker: Attacker) -> None:
        self._attacker, self._run = attacker, attacker.run
        net = attacker.net
        least, most = tuning.candidates
        self._candidates = max(
            int(attacker.effort * min(tuning.candidate_work / net._work, most)), least
        )
        self.large = net._work > tuning.large_work
        self._hubs = best_connected(net)

    def _in_time(self) -> bool:
        return not self._run.out_of_time()

    def within_budget(self, budget: int) -> list[int]:
        attacker = self._attacker
        if self.large:
            return self._in_batches(budget)
        chosen = self._extended([], budget, math.inf)
        sealed = self._cost(chosen) == math.inf and frozenset(chosen) in attacker.searched
        if not self._in_time() and not sealed:
            return self._in_haste(chosen, budget)
        hubs = self._hubs[:budget].tolist()
        # The highest degrees are a plan too, and sometimes a good place to improve from.
        if self._beats(hubs, chosen):
            chosen = hubs
        chosen = self._exact_if_cheap(self._swapped(chosen), budget)
        return self._trimmed(chosen, math.inf) if self._cost(chosen) == math.inf else chosen

    def reaching(self, target: float, start: list[int]) -> list[int]:
        return self._trimmed(self._extended(start, len(self._hubs), target), target)

    def _beats(self, trial: list[int], chosen: list[int]) -> bool:
        """A search that the time limit cuts short would flatter the trial."""
        found = self._attacker.search(frozenset(trial)) if self._in_time() else 0
        return found > self._cost(chosen) and frozenset(trial) in self._attacker.searched

    def _cost(self, nodes: list[int]) -> float:
        return self._attacker.cost(frozenset(nodes))

    def _extended(self, chosen: list[int], budget: int, target: float) -> list[int]:
        """Adds the best nodes, in growing batches once there are many."""
        chosen = list(chosen)
        while len(chosen) < budget and self._cost(chosen) < target and self._in_time():
            self._run.report(len(chosen), budget if target == math.inf else 0)
            later = len(chosen) >= tuning.single_choices
            count = int(tuning.choice_growth * len(chosen)) if later else 1
            count = min(count, budget - len(chosen))
            chosen += self._ranked(frozenset(chosen), count)[:count]
            if self._in_time():
                self._attacker.search(frozenset(chosen))
        return chosen

    def _in_batches(self, budget: int) -> list[int]:
        """Takes the mainstays of the cheapest flip, and mends that flip instead of searching."""
        attacker, chosen = self._attacker, list[int]()
        (first,) = attacker.known(frozenset())
        flip = first
        while len(chosen) < budget and self._in_time():
            self._run.report(len(chosen), budget)
            count = min(-(-budget // tuning.batches), budget - len(chosen))
            chosen += attacker.mainstays(flip)[:count]
            if len(chosen) < budget:
                attacker.repair([(flip, frozenset(chosen))])
                if not attacker.known(frozenset(chosen)) and self._in_time():
                    attacker.search(frozenset(chosen))
                if self._cost(chosen) == math.inf and frozenset(chosen) in attacker.searched:
                    return chosen
                flip = next(iter(attacker.known(frozenset(chosen))), flip)
                if not flip.nodes.isdisjoint(chosen):
                    break
        chosen, hubs = self._in_haste(chosen, budget), self._hubs[:budget].tolist()
        ours, theirs = attacker.repair([(first, frozenset(nodes)) for nodes in (chosen, hubs)])
        return hubs if theirs > ours and self._in_time() else chosen

    def _in_haste(self, chosen: list[int], budget: int) -> list[int]:
        """Spends the rest of the budget without a search."""
        if len(chosen) == budget:
            return chosen
        flips = self._attacker.known(frozenset(chosen)) or self._attacker.known(frozenset())
        ranked = chain(chosen, self._attacker.mainstays(flips[0]), self._hubs[:budget].tolist())
        return list(dict.fromkeys(ranked))[:budget]

    def _ranked(self, protected: Nodes, count: int) -> list[int]:
        """The mainstays of the cheapest flips, by what those cost when mended without each."""
        attacker = self._attacker
        flips = attacker.known(protected, tuning.rival_flips)
        flips = [flip for flip in flips if flip.cost <= tuning.rival_cost * flips[0].cost + 1]
        hubs = self._hubs[np.isin(self._hubs, list(flips[0].nodes))].tolist()
        rankings = [*map(attacker.mainstays, flips), hubs]
        merged = dict.fromkeys(u for u in chain(*zip_longest(*rankings)) if u is not None)
        candidates = list(islice(merged, max(self._candidates, count)))
        if self.large or not self._in_time() or count >= self._candidates:
            return candidates
        # A soft minimum: with two separate flips, hurting one is progress though the least stays.
        softness, pressure = tuning.softness * flips[0].cost, dict.fromkeys(candidates, 0.0)

        def press(node: int, cost: float) -> None:
            pressure[node] += math.exp(min((flips[0].cost - cost) / softness, 30))

        for flip, node in product(flips, candidates):
            if node not in flip.nodes:
                press(node, flip.cost)
        # Each flip only adds pressure, so the next is mended for the better candidates alone.
        dropped: list[int] = []
        for flip in flips:
            hit = [node for node in candidates if node in flip.nodes]
            costs = attacker.repair([(flip, protected | {node}) for node in hit])
            for node, cost in zip(hit, costs, strict=True):
                press(node, cost)
            candidates.sort(key=pressure.__getitem__)
            kept = max(count, int(tuning.kept_candidates * len(candidates)), 2)
            candidates, dropped = candidates[:kept], candidates[kept:] + dropped
        return candidates + dropped

    def _swapped(self, chosen: list[int]) -> list[int]:
        """Tries another node in place of each that seems to matter least, while that gains."""
        attacker, failures = self._attacker, 0
        if len(chosen) < 2:
            return chosen
        without = {node: [u for u in chosen if u != node] for node in chosen}
        for node in sorted(chosen, key=lambda u: -self._cost(without[u]))[: tuning.single_choices]:
            done = failures == tuning.failed_swaps or self._cost(chosen) == math.inf
            if done or not self._in_time():
                break
            rest = [u for u in chosen if u != node]
            attacker.search(frozenset(rest))
            if self._cost(rest) == math.inf:  # the node was not needed
                return rest
            trial = [*rest, self._ranked(frozenset(rest), 1)[0]]
            gains = trial[-1] != node and self._beats(trial, chosen)
            chosen, failures = (trial, 0) if gains else (chosen, failures + 1)
        return chosen

    def _exact_if_cheap(self, chosen: list[int], budget: int) -> list[int]:
        """Any better defence bars a stooge of the cheapest flip, so it is enough to try each."""
        attacker, best = self._attacker, chosen
        pending: list[list[int]] = [[]]
        seen: set[Nodes] = set()
        if len(attacker.known(frozenset())[0].nodes) ** min(budget, 64) > tuning.branches:
            return best
        while pending and len(seen) < tuning.branches and self._in_time():
            nodes = pending.pop()
            protected = frozenset(nodes)
            if protected in seen or self._cost(best) == math.inf:
                continue
            seen.add(protected)
            if self._cost(nodes) > self._cost(best):  # otherwise a known flip already refutes it
                cost = attacker.search(protected, tuning.quick_effort)
                if not attacker.proved:
                    break
                best = nodes if cost > self._cost(best) else best
            if len(nodes) < budget and (flips := attacker.known(protected)):
                pending += [[*nodes, node] for node in sorted(flips[0].nodes)]
        return best

    def _trimmed(self, chosen: list[int], target: float) -> list[int]:
        """Drops the nodes without which the target still holds, if there are few enough to try."""
        attacker = self._attacker
        for node in reversed(chosen[-tuning.trimmed_nodes :]):
            rest = frozenset(chosen) - {node}
            if not self._in_time() or attacker.cost(rest) < target:
                continue
            # Whether any flip exists takes no search.
            if target == math.inf and not all(side.impossible for side in attacker.facing(rest)):
                continue
            if attacker.search(rest) >= target:
                chosen = [u for u in chosen if u != node]
        return chosen
