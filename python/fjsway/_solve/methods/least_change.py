"""The search under norm=1: it refines whole stooges and the continuous methods' answers."""

import math
from dataclasses import replace

import numpy as np

from fjsway import _core
from fjsway._solve.problem import FAINT, TIGHT, Outcome, Problem

from . import search
from .continuous import huber, sigmoid
from .continuous.ascent import Ascent, Engine
from .continuous.budgets import among_voters, best_iterate, by_size, cheapest_flip

_SHARPENING = (0.25, 0.05, 0.01)  # multiples of Huber's c
_SIZES = (0.3, 0.05, 0.01)  # of the steps with each
_STEPS, _LEAST_STEPS = 100, 10
_FULL_STEPS_SIZE = 5e5  # entries and nodes; a larger graph gets fewer steps


def solve(problem: Problem, effort: float | None = None, **_: object) -> Outcome:
    """Refines a set of whole stooges and the better continuous answer, and keeps the best."""
    from fjsway._solve.kernels import huber_estimate

    net, run, solver, effort = problem.net, problem.run, problem.checker, effort or 1.0
    share = min(1, _FULL_STEPS_SIZE / (net._adjacency.nnz + len(net)))
    steps = max(round(_STEPS * effort * share), _LEAST_STEPS)

    def merit(outcome: Outcome) -> float:
        spent = float(np.abs(outcome.resistance - net.resistance).sum())
        try:
            opinions = solver.equilibrium(outcome.resistance, TIGHT, run)
        except _core.ConvergenceError:
            return -math.inf
        if problem.is_flip:
            return -spent if problem.votes(opinions) >= problem.needed else -math.inf
        return problem.median(opinions) if spent <= problem.budget + 1e-9 else -math.inf

    per_stooge = float(np.maximum(net.resistance, 1 - net.resistance).mean())
    discrete = replace(problem, norm=0, budget=float(np.floor(problem.budget / per_stooge)))
    starts = [by_size(problem, search.solve(discrete, effort).resistance)]
    answers = [Outcome(net.resistance), *starts]
    if not run.out_of_time():
        starts.append(max((m.solve(problem, steps=steps) for m in (huber, sigmoid)), key=merit))
        answers.append(starts[-1])
        engine, c = Engine(problem), huber.default_c(problem)
        slopes = [huber.huber_slope(huber_estimate, c * f, problem.quantile) for f in _SHARPENING]
        ascents = [
            Ascent(engine, among_voters(problem, slope), steps=steps, step_size=size)
            for slope, size in zip(slopes, _SIZES, strict=True)
        ]
        for start in (outcome.resistance for outcome in starts):
            if problem.is_flip:
                answers.append(cheapest_flip(problem, ascents[:1], ascents, start))
                continue
            for ascent in ascents:
                start = best_iterate(problem, ascent, start, problem.budget)[0]
                answers.append(by_size(problem, start))
    best = max(answers, key=merit)
    return _scaled_back(problem, best) if problem.is_flip else best


def _scaled_back(problem: Problem, flip: Outcome) -> Outcome:
    """Shrinks all changes alike, by bisection, until the pivotal voter is only just across."""
    first = problem.net.resistance
    resistance, short, enough = flip.resistance, 0.0, 1.0
    size = float(np.abs(resistance - first).sum())
    while enough - short > 1e-6 and enough * size > FAINT and not problem.run.out_of_time():
        share = (short + enough) / 2
        trial = first + share * (flip.resistance - first)
        if problem.surely_flips(trial):
            resistance, enough = trial, share
        else:
            short = share
    return by_size(problem, resistance, flip.history)
