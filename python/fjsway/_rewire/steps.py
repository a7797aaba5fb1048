"""One step from a plan to the next: the edges that are most worth adding to it, or cutting."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats, Ints
from fjsway._model.goal import Measure

from .plan import Plan, distinct, keys_of


@dataclass(frozen=True)
class Steps:
    """By local gains in batches, or if `exact` by exact gains, one edge at a time."""

    candidates: Ints | None  # None for all pairs that are no edge
    tie: float  # levels that are closer count as equal
    rng: np.random.Generator
    run: Run
    width: float  # of the smoothed vote
    exact: bool = False

    def extended(self, plan: Plan, count: int) -> Plan | None:
        """With up to so many more edges. None if no edge is found that helps."""
        if not self.exact and (more := self._by_local_gains(plan, count)):
            return more
        local, width = self._local(plan), int(max(tuning.exact_pair_work / plan.work, 8))
        keys = distinct(self._listed(plan, local, math.isqrt(width), tuning.trial_speakers[1]))
        estimates = local.estimates(plan.links(keys), self.run)
        places = np.argsort(-estimates, kind="stable")[:width]
        keys = np.sort(keys[places[estimates[places] > -np.inf]])
        gains = self._exact_gains(plan, keys)
        if not gains.max(initial=0) > self.tie:
            return None
        return plan.adding([keys[np.argmax(gains >= gains.max() - self.tie)]])

    def cut(self, plan: Plan, count: int) -> Plan:
        """Without up to so many of its least useful edges."""
        if self.exact:
            return plan.without([self._exact_gains(plan, plan.keys, undoing=True).argmax()])
        links, trials = plan.links(plan.keys, undoing=True), tuning.edge_trials[plan.goal.by_votes]
        chosen = self._local(plan, cutting=True).choose(links, count, -math.inf, trials, self.run)
        return plan.without([place for place, _ in chosen] or [len(plan) - 1])

    def _by_local_gains(self, plan: Plan, count: int) -> Plan | None:
        """A smoothed vote may rise for some batches before the level does."""
        local, by_votes = self._local(plan), plan.goal.by_votes
        if self.candidates is None and not by_votes:
            count = min(count, tuning.paired_nodes)
        starts = tuning.trial_speakers[0 if by_votes else 2]
        keys = self._listed(plan, local, (1 + by_votes) * count + 8, starts)
        floor, trials = 0 if by_votes else self.tie, tuning.edge_trials[by_votes]
        chosen = local.choose(plan.links(keys), count, floor, trials, self.run)
        if not chosen:
            return None
        places, gains = map(np.array, zip(*chosen, strict=True))
        # Where the history cannot afford a solve for each edge, a measure's gains are near enough.
        measure = isinstance(plan.goal, Measure)
        large = (len(plan) + count) * plan.work > tuning.history_work
        more = plan.adding(keys[places], gains if large and measure else None)
        return more if by_votes or more.level > plan.level + self.tie else None

    def _local(self, plan: Plan, cutting: bool = False) -> _core.LocalUpdater:
        goal, both = plan.solved_goal.compiled(), not plan.original.directed
        tolerance = tuning.push_tolerance[plan.goal.by_votes]
        return _core.LocalUpdater(
            plan.updater, goal, both, cutting, self.width, tolerance, self.run
        )

    def _listed(self, plan: Plan, local: _core.LocalUpdater, count: int, starts: int) -> Ints:
        """The candidates, or else some promising pairs.

        What a node gains from an edge depends mostly on the opinion at its other end. So all nodes
        try a few speakers that span the opinions. So many gain most from each, and the best of
        those seeks its own best speakers.
        """
        if self.candidates is not None:
            return self.candidates
        x, net = plan.opinions, plan.original
        shares = 1 - (np.arange(starts) - self.rng.random()) / max(starts - 2, 1)
        trials = [np.abs(x - level).argmin() for level in x.min() + np.ptp(x) * shares]
        best = partial(local.partners, weight=plan.weight, run=self.run)
        eager = [best(v, listeners=True, count=count) for v in trials]
        few = min(count, tuning.paired_nodes // 2) if plan.goal.by_votes else count
        heard = [best(nodes[0], listeners=False, count=few) for nodes in eager]
        if not plan.goal.by_votes:  # where both ends of an edge can gain
            eager = heard = eager + heard
        u, v = np.meshgrid(np.unique(eager), np.unique(heard))
        apart = u < v if eager is heard and not net.directed else u != v
        return keys_of(net, u[apart], v[apart])

    def _exact_gains(self, plan: Plan, keys: Ints, undoing: bool = False) -> Floats:
        links, both = plan.links(keys, undoing), not plan.original.directed
        goal, sign = plan.solved_goal.compiled(), 1  # the plan's opinions are mirrored already
        gains = _core.edge_gains(plan.updater, goal, sign, links, both, self.run)
        for i in np.flatnonzero(~np.isfinite(gains)):
            if self.run.out_of_time():
                raise _core.ConvergenceError("the time limit passed while edges were being tried")
            gains[i] = (plan.without([i]) if undoing else plan.adding([keys[i]])).level - plan.level
        return gains
