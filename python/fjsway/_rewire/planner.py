"""Chooses edges one at a time by their exact gains, and then tries to swap some."""

from contextlib import suppress

import numpy as np

from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats, Ints, Mask
from fjsway._core import ConvergenceError
from fjsway._model.network import Network
from fjsway._model.weights import entries
from fjsway._solve.problem import TIGHT
from fjsway.fast._links import Links, Pairs
from fjsway.fast._system import System

from .candidates import best_of, promising


class RoughSystem(System):
    """For a large graph, whose columns take most of the time and need only rank the pairs."""

    def _column_tolerance(self, net: Network) -> float:
        """A gain sums a whole column, so its residuals together must be small. The tolerance is of
        the error, which is a residual times the longest wait for a walk to stop."""
        residual = tuning.column_residual / len(net)
        return min(residual / max(net.resistance.min(), residual), tuning.roughest_column)


class Planner:
    """`weight` is that of a chosen edge, and so 0 where edges are removed."""

    def __init__(
        self,
        system: System,
        objective: str,
        sign: int,
        weight: float,
        candidates: Ints | None,
        seed: int,
        run: Run,
    ) -> None:
        self._system, self._net, self._run = system, system._net, run
        self._objective, self._sign, self._weight = objective, sign, weight
        self._candidates, self._rng = candidates, np.random.default_rng(seed)
        self._links = system._links(objective, run)
        goal = self._links.goal
        # Gains that are closer count as equal.
        self.tie = TIGHT * goal.scale(float(np.abs(self._net.opinions).max()))
        self.chosen: list[int] = []
        self._gains: list[float] = []  # of each, when it was chosen
        self._ordered = 0  # so many of the first still have the gains of their place in the list
        self._ratios: dict[int, float] = {}  # of a pair's exact gain to its estimate, last time
        self._expected_ratio = 1.0  # the same for a pair that has not been tried
        # While all columns are at hand, exact gains are cheap, and estimates are made every round.
        size, wide = len(self._net), tuning.median_pairs if goal.by_votes else 1
        self._small = size <= tuning.all_columns_nodes
        fitting = (
            tuning.exact_pair_work / size if self._small else tuning.column_work / self._net._work
        )
        self._width = int(max(wide * fitting, tuning.least_pairs))
        self._listed: Ints = np.zeros(0, np.int64)
        self._expected: Floats = np.zeros(0)  # their gains: estimated, and then as first found
        self._best_unlisted, self._rounds = 0.0, 0  # what no pair off the list is thought to gain
        self._runner_up = 0.0

    def choose(self, budget: float) -> None:
        while len(self.chosen) < budget and (best := self._best()):
            self._take(*best)
            self._run.report(len(self.chosen), 2 * budget if self._small else budget)

    def swap(self) -> None:
        """Takes each edge back, the weakest first, and keeps another if that gains more."""
        weakest = [self.chosen[i] for i in np.argsort(self._gains, kind="stable")]
        for done, key in enumerate(weakest if self._small else weakest[: tuning.swapped_edges]):
            if self._run.out_of_time():
                return
            self._run.report(len(weakest) + done * self._small, len(weakest) * (1 + self._small))
            loss = -self._exact(np.array([key]), undoing=True)[0]
            # Where columns are dear, only a pair that has been seen to gain as much is worth a try.
            if not self._small and loss >= max(self._best_unlisted, self._runner_up):
                continue
            place = self.chosen.index(key)
            self._set(key, undoing=True)
            self._rounds = tuning.listed_rounds
            best = self._best()
            if best and best[1] > loss + self.tie:
                self._take(*best)
            elif loss > 0:
                self._set(key)
                continue
            del self.chosen[place], self._gains[place]
            self._ordered = min(self._ordered, place)

    def history(self, first: float, last: float) -> list[tuple[int, float]]:
        """The value with so many of the first edges. It takes back those that swaps have moved."""
        values = first + self._sign * np.cumsum([0, *self._gains[: self._ordered]])
        steps, value = dict(enumerate(values.tolist())) | {len(self.chosen): last}, last
        with suppress(ConvergenceError):  # as when time runs out
            for count in range(len(self.chosen) - 1, self._ordered, -1):
                if self._run.out_of_time():
                    break
                value += self._sign * self._exact(np.array([self.chosen[count]]), undoing=True)[0]
                self._set(self.chosen[count], undoing=True)
                steps[count] = float(value)
        return sorted(steps.items())

    def _take(self, key: int, gain: float) -> None:
        self._set(key)
        self._ordered += self._ordered == len(self.chosen)
        self.chosen.append(key)
        self._gains.append(gain)

    def _set(self, key: int, undoing: bool = False) -> None:
        u, v = divmod(key, len(self._net))
        weight = float(self._net._adjacency[u, v]) if undoing else self._weight
        self._system.change_edge(u, v, weight, not self._net.directed)
        self._links = self._system._links(self._objective, self._run)

    def _best(self) -> tuple[int, float] | None:
        """The pair that gains most, if any does, and its gain."""
        fresh = self._small or self._rounds >= tuning.listed_rounds or not len(self._listed)
        width = self._width
        while not self._run.out_of_time():
            if fresh:
                self._screen(width)
            kept = ~np.isin(self._listed, self.chosen)
            self._listed, self._expected = self._listed[kept], self._expected[kept]
            gains = self._exact(self._listed)
            if fresh:
                self._learn(gains)
            elif self._aged(gains):
                fresh = True
                continue
            top = gains.max(initial=0)
            widest = width >= tuning.widening * self._width or self._best_unlisted == -np.inf
            if (top >= self._best_unlisted and top > self.tie) or (fresh and widest):
                self._rounds += 1
                self._runner_up = np.sort(np.append(gains, [0, 0]))[-2]
                tied = self._listed[gains >= top - self.tie]
                return (int(tied.min()), float(top)) if top > self.tie else None
            width, fresh = width * (1 + fresh), True
        return None

    def _screen(self, width: int) -> None:
        links, keys = self._links, self._candidates
        self._rounds, self._best_unlisted = 0, -np.inf
        if keys is not None and len(keys) <= width:
            self._listed, self._expected = keys, np.zeros(len(keys))
            return
        z = self._adjoint(links)

        def estimate(some: Ints) -> Floats:
            found = []
            for part in map(self._pairs, np.array_split(some, 1 + len(some) // 2**15)):
                links.keep_time()
                gains = self._sign * links.estimates(part, z)
                found.append(np.where(self._open(part), gains, -np.inf))
            return np.concatenate(found)

        if keys is None:
            keys = promising(self._net, links.x, estimate, self._listed, self._rng)
        gains = estimate(keys)
        if self._candidates is not None and len(keys) > tuning.scanned_pairs > 8 * width:
            self._candidates = keys[best_of(gains, tuning.scanned_pairs)]
        rows = best_of(gains, (1 if self._small else 8) * width + 1)
        rows = rows[gains[rows] > -np.inf]
        ratios = [self._ratios.get(key, self._expected_ratio) for key in keys[rows].tolist()]
        expected: Floats = gains[rows] * ratios
        ranks = np.argsort(-expected, kind="stable")
        self._listed, self._expected = keys[rows[ranks[:width]]], gains[rows[ranks[:width]]]
        self._best_unlisted = expected[ranks[width]] if len(ranks) > width else -np.inf

    def _adjoint(self, links: Links) -> Floats:
        goal = links.goal
        slope = goal.electorate.nearness(links.x) if goal.by_votes else links.slope
        z = slope[None].copy()
        links.updater.solve(z, True, self._run)
        return np.where(links.singular, slope, z[0])

    def _learn(self, gains: Floats) -> None:
        """The more the estimates err, the more is expected of those that have not been tried."""
        strong = self._expected > self._expected.max(initial=0) / 2
        if strong.any():
            ratios = np.clip(gains[strong] / self._expected[strong], 0, 4)
            ratio = max(float(ratios.max() + np.ptp(ratios) / 2), 0.1)
            self._best_unlisted *= max(ratio / self._expected_ratio, 1)
            self._expected_ratio = ratio
            if not self._small:
                self._ratios |= zip(self._listed[strong].tolist(), ratios.tolist(), strict=True)
        self._expected = gains

    def _aged(self, gains: Floats) -> bool:
        """Whether the listed gains have moved since the estimates, and so the others too."""
        moved = np.abs(gains - self._expected) > tuning.aged_gain * np.abs(gains)
        return self._best_unlisted > -np.inf and 2 * int(moved.sum()) >= len(gains)

    def _pairs(self, keys: Ints, undoing: bool = False) -> Pairs:
        u, v = np.divmod(keys, len(self._net))
        weights = entries(self._net._adjacency, u, v) if undoing else self._weight
        return self._links.pairs(u, v, weights, not self._net.directed)

    def _open(self, pairs: Pairs) -> Mask:
        return (pairs.old == 0) & (pairs.u != pairs.v) if self._weight else pairs.old > 0

    def _exact(self, keys: Ints, undoing: bool = False) -> Floats:
        pairs = self._pairs(keys, undoing)
        if not self._small and not undoing:
            self._links.updater.hold(np.union1d(pairs.u, pairs.v).tolist(), self._run)
        return self._sign * self._system._changes(self._links, pairs)
