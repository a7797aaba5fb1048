"""The search for edges. As in that for stooges, a plan grows past its goal and is cut back."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Ints
from fjsway._solve.problem import TIGHT

from .plan import Plan
from .steps import Steps


class Planner:
    """Shares are of the edges that a plan has. The budget of a flip is infinite."""

    def __init__(
        self, empty: Plan, budget: float, candidates: Ints | None, seed: int, run: Run
    ) -> None:
        self.best, self._budget, self._goal, self._run = empty, budget, empty.goal, run
        self._rng, self._parameters = np.random.default_rng(seed), _core.SearchParameters()
        innate = empty.original.opinions
        self._tie = TIGHT * empty.solved_goal.scale(float(np.abs(innate).max()))
        self._start, self._spread = empty.level, float(innate.std()) or 1.0
        width = math.sqrt(math.prod(tuning.edge_width)) * self._spread
        self._steps = Steps(candidates, self._tie, self._rng, run, width)
        self._made = self._expected = 0.0  # plans, and their choice of edges as so many more

    def search(self) -> None:
        """A first plan, and then revisions of the best for as many plans as the network affords."""
        empty, goal, (few, some, many) = self.best, self._goal, tuning.revised_plans
        if goal.by_votes:
            revised = np.clip(tuning.vote_work / empty.work, few, many if goal.is_flip else some)
            batch = self._parameters.batch.low
        else:
            affordable = int((tuning.measure_work / empty.work) ** 2)
            revised = min(affordable // 2, few // 2, 2 * (self._budget - 1))
            batch = 1 / max(affordable, 1)
        small = self._suits_exact_gains(empty)
        exact = replace(self._steps, exact=True)
        kinds = [self._steps] if not small else [exact, self._steps] if goal.by_votes else [exact]
        self._expected = revised + min(self._budget, math.inf if small else 1 / batch)
        for steps in kinds:
            self._attempt(empty, steps, batch)
        hopeful = self._budget > 0 and (goal.by_votes or len(self.best))
        self._expected = self._made + (revised if hopeful else 0)
        while self._made < self._expected and not self._run.out_of_time():
            self._made += 1
            self._revise(kinds[self._rng.integers(len(kinds))])
        if small:  # a revision can free some budget, or make another edge help
            self._attempt(self.best, exact, batch)

    def history(self) -> list[tuple[int, float]]:
        """The value with so many of the first edges, as far as it is known or worth a solve."""
        plan = self.best
        values = np.append(plan.earlier, plan.value)
        unknown = np.flatnonzero(np.isnan(values))
        stride = math.ceil(len(unknown) * plan.work / tuning.history_work) or 1
        with suppress(_core.ConvergenceError):
            for count in unknown[stride // 2 :: stride][::-1]:
                if not self._run.out_of_time():
                    values[count] = (plan := plan.without(range(count, len(plan)))).value
        return [(k, value) for k, value in enumerate(values.tolist()) if not math.isnan(value)]

    def _suits_exact_gains(self, empty: Plan) -> bool:
        """Whether they are affordable, or local gains cannot tell what a closed group will do."""
        net, listed, few = empty.original, self._steps.candidates, tuning.revised_plans[0]
        steps = 1 if self._goal.is_flip else self._budget / few
        if listed is not None and len(listed) * steps * empty.work <= tuning.exact_pair_work:
            return True
        if self._goal.by_votes:
            small = net._work <= tuning.plan_overhead and self._budget < few
            return small or len(net) <= tuning.exact_vote_nodes
        small = net._work * min(steps, 1) <= tuning.plan_overhead
        return small or bool(empty.updater.solver().singular())

    def _flips(self, plan: Plan) -> bool:
        """So clearly that no other tight solve can disagree."""
        return plan.level > self._goal.enough + 10 * self._tie

    def _revise(self, steps: Steps) -> None:
        """Half of the revisions first lose some edges at random, so that others get a chance."""
        width, overshoot = (
            low * (high / low) ** self._rng.random()
            for low, high in (tuning.edge_width, tuning.edge_overshoot)
        )
        plan = self.best
        # Where the level has hardly moved, only the voters right beside it matter.
        width *= min(self._spread, tuning.gain_widths * (plan.level - self._start) or math.inf)
        if len(plan) and self._rng.random() < 0.5:
            count = math.ceil(overshoot * len(plan) / 2)
            plan = plan.without(self._rng.choice(len(plan), count, replace=False))
        batch = overshoot / 2 if len(self.best) else self._parameters.batch.high
        self._attempt(plan, replace(steps, width=width), batch, overshoot)

    def _attempt(self, plan: Plan, steps: Steps, batch: float, overshoot: float = 0) -> None:
        try:
            plan = self._grown(plan, steps, batch, self._budget)
            if overshoot and (self._flips(plan) or not self._goal.is_flip):
                plan = self._grown(plan, steps, batch, int(1 + (1 + overshoot) * len(plan)))
            while len(plan) > self._budget and not self._run.out_of_time():
                count = min(1 + batch * len(plan), len(plan) - self._budget)
                plan = self._offered(steps.cut(plan, int(count)))
            if self._flips(plan):
                self._prune(plan, steps, 1 + batch * len(plan) / 2)
        except _core.ConvergenceError:  # time is up, or it strayed into an ill-conditioned plan
            if not len(self.best) and not self._run.out_of_time():
                raise

    def _grown(self, plan: Plan, steps: Steps, batch: float, size: float) -> Plan:
        """To that size, or without one until it flips. It gives up where the level has stalled."""
        goal, nodes, mark = self._goal, len(plan.original), (len(plan), plan.level)
        lacking = np.count_nonzero((plan.opinions >= plan.level) & (plan.opinions <= goal.enough))
        expected = lacking / self._parameters.votes_by_stooge if goal.is_flip else min(size, nodes)
        while len(plan) < size and not (size == math.inf and self._flips(plan)):
            count = int(min(math.ceil(batch * max(len(plan), expected, 1)), size - len(plan)))
            if self._run.out_of_time() or (more := steps.extended(plan, count)) is None:
                break
            plan = self._offered(more)
            progress = tuning.edge_progress * (goal.enough - mark[1]) if goal.is_flip else self._tie
            if plan.level > mark[1] + progress:
                mark = len(plan), plan.level
            elif len(plan) > 2 * mark[0] + nodes:
                break
        return plan

    def _prune(self, plan: Plan, steps: Steps, count: float) -> None:
        """The level falls about evenly, so each cut tells how many more edges can go."""
        while count >= max(1, self._parameters.grain * len(plan)) and not self._run.out_of_time():
            fewer = self._offered(steps.cut(plan, min(int(count), len(plan))))
            cut, fall = len(plan) - len(fewer), max(plan.level - fewer.level, self._tie, 1e-300)
            plan, most = (fewer, 2 * cut) if self._flips(fewer) else (plan, cut - 1)
            room = cut * (plan.level - self._goal.enough) / fall
            count = min(most, max(self._parameters.aim * room, 1))

    def _offered(self, plan: Plan) -> Plan:
        """It becomes the best if it is better."""
        self._made += 1 + len(plan) * tuning.edge_work / plan.work
        self._run.report(self._made, self._expected)
        lead, saved = plan.level - self.best.level, len(self.best) - len(plan)
        if self._goal.is_flip:
            better = self._flips(plan) and (not len(self.best) or (saved, lead) > (0, 0))
        else:
            better = len(plan) <= self._budget and lead > (-self._tie if saved > 0 else self._tie)
        self.best = plan if better else self.best
        return plan
