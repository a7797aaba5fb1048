"""norm=inf: every resistance may drift by ε. The best drift is an optimal stopping problem."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fjsway._base.types import Floats, Ints
from fjsway._solve.problem import FAINT, TIGHT, Outcome, Problem
from fjsway._solve.stooges import UPPER

from .continuous import plain
from .continuous.budgets import by_size, room

_PRECISION = 1e-9  # of ε


@dataclass(frozen=True)
class _Probe:
    drift: float
    opinions: Floats  # the highest that so much drift can give
    roles: Ints | None  # that give them; None if they are only an upper bound
    lead: float  # of the deciding opinion over the cutoff
    error: float = math.inf  # no such drift gives more lead than this much more

    @property
    def rules_out(self) -> bool:
        return self.lead + self.error <= 0


def solve(problem: Problem, **_: object) -> Outcome:
    if problem.goal.is_flip:
        return _least_drift(problem)
    if not problem.goal.monotone:
        return plain.solve(problem)
    probe = _probe(problem, min(problem.budget, 1), TIGHT, problem.before)
    if probe.roles is None:
        return Outcome(problem.net.resistance)
    return replace(by_size(problem, _resistance(problem, probe)), optimal=True)


def _lead(problem: Problem, opinions: Floats) -> float:
    return problem.electorate.deciding(opinions) - problem.electorate.cutoff


def _probe(problem: Problem, drift: float, tolerance: float, guess: Floats) -> _Probe:
    opinions, roles = problem.bounds.within(drift, tolerance, guess, problem.run)
    error = problem.task.error * tolerance / TIGHT
    return _Probe(drift, opinions, roles, _lead(problem, opinions), error)


def _resistance(problem: Problem, probe: _Probe) -> Floats:
    first, (low, high) = problem.net.resistance, problem.net.resistance_range
    step = np.where(probe.roles == UPPER, probe.drift, -probe.drift) * (probe.roles != 0)
    return np.clip(first + step, low, high)


def _least_drift(problem: Problem) -> Outcome:
    """The lead grows with the drift. Secants find its root, and bisection keeps them honest.

    A probe is only as accurate as it takes to tell the sign of its lead.
    """
    net, bounds, scale = problem.net, problem.bounds, problem.scale or 1.0
    sure = problem.sure_cutoff - problem.electorate.cutoff
    widest = float(room(net)[~net.protected].max(initial=0))
    short = _Probe(0.0, problem.before, None, _lead(problem, problem.before))
    ceiling = bounds.ceiling()
    enough = _Probe(widest, ceiling, bounds.ceiling_roles(), _lead(problem, ceiling))
    proved, flip, history = 0.0, enough, []
    older, newer, widths = enough, short, [math.inf] * 3

    # Any resistance at all turns a closed group that had none, so there may be no least drift.
    while (width := enough.drift - short.drift) > _PRECISION and enough.drift > FAINT:
        if problem.run.out_of_time():
            break
        rise = newer.lead - older.lead
        drift = newer.drift + (sure - newer.lead) * (newer.drift - older.drift) / (rise or 1e-300)
        gap = 0.45 * _PRECISION  # the shortest step
        stalling = max(abs(drift - newer.drift), gap) > widths[-3] / 2
        if stalling or not short.drift <= drift <= enough.drift:
            drift = short.drift + width / 2
        # Once the root is found, a step across it closes the bracket.
        drift = max(min(drift, enough.drift - gap), short.drift + gap, min(FAINT, enough.drift))
        widths.append(abs(drift - newer.drift))
        share = (drift - newer.drift) / (older.drift - newer.drift)
        guess = newer.opinions + np.clip(share, -2, 1) * (older.opinions - newer.opinions)
        tolerance = max((newer.lead / scale) ** 2 / 100, TIGHT)
        probe = _probe(problem, drift, tolerance, guess)
        while tolerance > TIGHT and abs(probe.lead) < 100 * tolerance * scale:
            tolerance = max(min(tolerance / 100, abs(probe.lead) / scale / 1000), TIGHT)
            probe = _probe(problem, drift, tolerance, probe.opinions)
        if probe.roles is not None:
            history.append((drift, problem.goal.value(probe.opinions)))
        if probe.roles is None and problem.run.out_of_time():
            break
        if probe.lead > sure:
            enough, flip = probe, flip if probe.roles is None else probe
        else:
            short, proved = probe, drift if probe.rules_out else proved
        older, newer = newer, probe

    # The last probes may have come too near the cutoff to prove anything.
    step = _PRECISION
    while short.drift - step > proved and not problem.run.out_of_time():
        if _probe(problem, short.drift - step, TIGHT, short.opinions).rules_out:
            proved = short.drift - step
        step *= 8

    if flip.roles is None:
        return Outcome(net.resistance, lower_bound=proved)
    outcome = by_size(problem, _resistance(problem, flip), sorted(history))
    return replace(outcome, lower_bound=proved, optimal=flip.drift - proved <= 100 * _PRECISION)
