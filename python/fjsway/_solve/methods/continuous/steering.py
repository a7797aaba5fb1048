"""A flip of a large network in a few ascents, whose budget follows the vote."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._solve.problem import Problem

from .ascent import Ascent


def steered(
    problem: Problem, ascents: Sequence[Ascent], start: Floats, everything: float
) -> tuple[Floats | None, list[tuple[float, float]]]:
    """The cheapest flip met, if any, and the budgets and values on the way up.

    The first ascent aims past the cutoff and comes down, which lets groups of stooges form. Each
    later one goes on from the last, in shorter steps.
    """
    goal, first = problem.goal, problem.net.resistance
    origin = goal.level(problem.before)
    way, noise = goal.enough - origin, 10 * tuning.forward_tolerance * problem.value_scale
    budget = max(problem.size(start - first), everything * tuning.first_budget)
    best, least, resistance = None, math.inf, start
    history: list[tuple[float, float]] = []

    def present_budget() -> float:
        return budget

    with suppress(_core.ConvergenceError):  # it strayed into ill-conditioned resistances
        for turn, ascent in enumerate(ascents):
            steps = max(round(tuning.steered_steps * ascent.steps / len(ascents)), 1)
            ascent = replace(ascent, steps=steps, step_size=ascent.length / (1 + turn))
            flips: list[tuple[float, int, Floats]] = []
            iterates = ascent.iterates(resistance, present_budget)
            for step, (resistance, opinions) in enumerate(iterates):
                level, spent = goal.level(opinions), problem.size(resistance - first)
                if level > goal.enough + noise / 4 and spent < least:
                    flips = sorted([*flips, (spent, step, resistance)])[:3]
                if not turn and level < goal.enough and spent > max(history, default=(0,))[0]:
                    history.append((spent, goal.value(opinions)))
                beyond = 0 if turn else tuning.steered_overshoot * max(1 - 2 * step / steps, 0)
                aim = way * (1 + beyond) + noise
                ratio = aim / max(level - origin, 1e-3 * aim)
                factor = np.clip(ratio**tuning.steered_damping, *tuning.steered_factors)
                budget = min(budget * factor, everything)
                problem.run.report(turn * steps + step, len(ascents) * steps)
                if late := problem.run.out_of_time():
                    break
            # The steps' solves prove nothing.
            least, _, best = next(
                (f for f in flips if problem.surely_flips(f[2])), (least, 0, best)
            )
            if late:
                break
    return best, history
