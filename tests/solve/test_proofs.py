"""No exact intervention contradicts "impossible", "optimal", a ceiling or a lower bound."""

import math
import os
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from statistics import median

import numpy as np
import pytest

import fjsway
from fjsway._solve.methods.table import METHODS
from tests import exact, oracle

CASES = int(os.environ.get("FJSWAY_CASES", 120))
# Of the deciding opinion from the cutoff: clear, beyond every solver's error, and within it.
OFFSETS = (1e-2, 1e-6, 1e-9, 1e-11, 1e-13)


def networks(most, free=None):
    for seed in range(CASES):
        net = exact.harsh_network(seed, most, free)
        yield seed, oracle.with_ranges(net, seed) if seed % 5 == 0 else net, (-1) ** (seed // 4)


def goal_near(x, sign, seed):
    """One that these opinions only just reach, or only just miss."""
    rng = np.random.default_rng(seed)
    deciding = sorted(sign * value for value in x)[(len(x) - 1) // 2]
    threshold = float(deciding) - 1e-9 + rng.choice(OFFSETS) * rng.choice([-1, -1, 1])
    return {"threshold": sign * threshold, "direction": "up" if sign > 0 else "down"}


def wins(net, x, goal):
    return exact.votes(net, x, **goal) > len(net) / 2


def test_flips_against_every_intervention():
    seen, bounded = Counter(), Counter()
    for seed, net, sign in networks(6, free=4):
        everything = list(exact.interventions(net))
        target = everything[np.random.default_rng(seed).integers(len(everything))][2]
        goal = goal_near(target, sign, seed)
        flips = [(alpha, cost) for alpha, cost, x in everything if wins(net, x, goal)]
        least = min((cost for _, cost in flips), default=math.inf)
        most = max(exact.votes(net, x, **goal) for *_, x in everything)
        for method in ("auto", "search", "degree"):
            with suppress(fjsway.ConvergenceError):
                options = {} if method == "degree" else {"effort": 0.01}
                result = fjsway.flip(net, method=method, **goal, **options)
                assert result.lower_bound <= least, (seed, method)
                assert result.reachable_votes is None or result.reachable_votes >= most, seed
                assert result.optimal <= (result.status == "impossible" or result.cost <= least)
                seen[result.status, result.optimal] += 1
        for norm in (1, 2):
            least = min(
                (np.linalg.norm(alpha - net.resistance, norm) for alpha, _ in flips),
                default=math.inf,
            )
            with suppress(fjsway.ConvergenceError):
                result = fjsway.flip(
                    net.replace(costs=1), method="huber", norm=norm, steps=2, **goal
                )
                assert result.lower_bound <= least, (seed, norm)
                bounded[norm] += 0 < result.lower_bound < math.inf
    assert min(seen["impossible", True], seen["flipped", True]) > CASES / 8, seen
    assert seen.total() > 0.8 * 3 * CASES, seen
    assert min(bounded[1], bounded[2]) > CASES / 8, bounded


@pytest.mark.parametrize("objective", ["median", "mean"])
def test_shifts_against_every_intervention(objective):
    figure, optimal = {"median": median, "mean": lambda x: sum(x) / len(x)}[objective], 0
    for seed, net, sign in networks(6, free=4):
        values = [(cost, sign * figure(x)) for _, cost, x in exact.interventions(net)]
        budget, direction = 1 + seed % 3, "up" if sign > 0 else "down"
        with suppress(fjsway.ConvergenceError):
            result = fjsway.shift(
                net, budget, direction=direction, objective=objective, effort=0.01
            )
            best = max(value for cost, value in values if cost <= budget)
            assert not result.optimal or sign * result.value >= best - 1e-9, seed
            if result.ceiling is not None:
                assert sign * result.ceiling >= max(value for _, value in values) - 2e-11, seed
            optimal += result.optimal
    assert optimal > 0.7 * CASES


def test_the_ceiling_is_above_the_exact_best_policy():
    proved = 0
    for seed, net, sign in networks(12):
        best = exact.best_policy(net, *net.resistance_range, sign)
        with suppress(fjsway.ConvergenceError):
            found = fjsway.unbudgeted_optimum(net, "up" if sign > 0 else "down")
            reached = exact.opinions(net, found.resistance)
            for claim, witness, truth in zip(found.opinions, best, reached, strict=True):
                assert sign * (witness - Fraction(claim)) <= 2e-11, seed
                assert abs(truth - Fraction(claim)) <= 1e-12, seed
            proved += 1
    assert proved > 0.75 * CASES


def test_no_drift_within_the_safety_margin_flips_the_vote():
    def within(drift):
        low, high = net.resistance_range
        ends = np.maximum(low, net.resistance - drift), np.minimum(high, net.resistance + drift)
        return exact.best_policy(net, *ends, sign)

    optimal = 0
    for seed, net, sign in networks(7):
        net = net.replace(costs=1)
        goal = goal_near(within(np.random.default_rng(seed).uniform(0, 0.5)), sign, seed)
        with suppress(fjsway.ConvergenceError):
            result = fjsway.flip(net, norm=math.inf, **goal)
            if result.lower_bound > 0:
                assert not wins(net, within(result.lower_bound), goal), seed
            if result.status == "flipped" and result.optimal:
                assert result.lower_bound <= result.spent <= result.lower_bound + 1.01e-7, seed
                optimal += 1
    assert optimal > CASES / 8


@pytest.mark.parametrize("n", [8, 14, 16, 18, 22, 40])
def test_a_flip_at_the_end_of_a_very_long_walk_is_never_ruled_out(n):
    """Without resistance everyone settles on 1, though one step gains only about 1 / (n − 1)!."""
    net = fjsway.Network(exact.ladder(n), np.r_[0.45, np.full(n - 2, 0.2), 1], 0.5)
    for norm in (0, math.inf):
        result = fjsway.flip(net, norm=norm, effort=0.01)
        assert result.status == "flipped" or (n > 14 and result.status == "not-found")
        assert result.lower_bound <= (0.5 if norm else n - 1)
        assert result.ceiling is None or result.ceiling > 1 - 1e-10
    defence = fjsway.harden(net, 1, effort=0.01)
    assert defence.before.status != "impossible"


@pytest.mark.parametrize("frozen", [{"protected": range(3)}, {"resistance_range": (0.5, 0.5)}])
def test_no_method_makes_a_claim_of_a_vote_too_near_the_bar_to_tell(frozen):
    net = fjsway.Network([(0, 1), (1, 2)], [0.3, 0.3, 0.3], directed=True, **frozen)
    for name, method in METHODS.items():
        for norm in method.by_norm if method.quantiles else ():
            result = fjsway.flip(net, 0.3 - 1e-9 + 1e-13, name, norm, "up")
            assert (result.status, result.lower_bound, result.optimal) == ("not-found", 0, False)


def test_a_faint_voice_decides_the_least_drift():
    """The group's resistances must nearly vanish, and each step of that gains next to nothing."""
    A = np.pad(1 - np.eye(5), (0, 1))
    A[2, 5] = 1e-4
    net = fjsway.Network(A, [0.3, 0.1, 0.45, 0.2, 0.3, 1], [0.3] * 5 + [1])
    result = fjsway.flip(net, norm=math.inf)
    assert result.optimal and 0.2999 < result.lower_bound <= result.spent < 0.3
    assert wins(net, exact.opinions(net, result.resistance), {"threshold": 0.5, "direction": "up"})


def test_ties_and_long_walks_leave_an_ordinary_ceiling_proved():
    """Nearly everyone on the path is indifferent, and a walk along it takes millions of steps."""
    n = 3000
    ends = np.isin(np.arange(n), (0, n - 1))
    net = fjsway.Network([(u, u + 1) for u in range(n - 1)], np.full(n, 0.5), protected=ends)
    net = fjsway.Network(
        np.pad(net.adjacency.toarray(), (0, 1)),
        np.r_[net.opinions, 1],
        protected=np.r_[ends, False],
    )
    result = fjsway.flip(net, direction="up")
    assert (result.status, result.reachable_votes) == ("impossible", 1)
