"""Stooges that change their innate opinions."""

import numpy as np
import pytest

import fjsway
from fjsway import generators
from tests import oracle

either_kind = pytest.mark.parametrize("stooge", ["opinion", "both"])


def cases(count):
    for seed, (net, goal) in enumerate(oracle.small_cases(count, 8)):
        yield oracle.with_ranges(net, seed) if seed % 3 == 0 else net, goal


@either_kind
def test_flips_against_brute_force(stooge):
    optima = set()
    for net, goal in cases(120):
        optimum = oracle.cheapest_flip(net, **goal, stooge=stooge)
        optima.add(optimum)
        found = fjsway.flip(net, effort=0.1, stooge=stooge, **goal)
        assert found.optimal and found.lower_bound == optimum
        assert optimum == np.inf or found.cost == optimum
        rough = fjsway.flip(
            net, method="search", exhaustive=False, effort=0.1, stooge=stooge, **goal
        )
        greedy = [
            fjsway.flip(net, method=m, stooge=stooge, **goal) for m in ("greedy", "lazy-greedy")
        ]
        for result in (found, rough, *greedy):
            oracle.check_result(net, result)
            assert result.stooge == stooge and result.lower_bound <= optimum
            assert (result.status == "impossible") == (optimum == np.inf)
    assert {1, 2, 3, np.inf} <= optima


@either_kind
@pytest.mark.parametrize("objective", ["median", "mean"])
def test_shifts_and_their_ceiling_equal_brute_force(stooge, objective):
    for net, goal in cases(50):
        up = goal["direction"] == "up"
        _, costs, x = oracle.interventions(net, stooge, [float(up)])
        sign, goal = (1 if up else -1), {"direction": goal["direction"], "objective": objective}
        values = sign * oracle.measure(objective, net, x)
        result = fjsway.shift(net, 2, effort=0.1, stooge=stooge, **goal)
        oracle.check_result(net, result)
        assert sign * result.value == pytest.approx(values[costs <= 2].max(), abs=1e-9)
        assert sign * result.ceiling == pytest.approx(values.max(), abs=1e-9)


@either_kind
def test_either_extreme_serves_polarization(stooge):
    for seed in range(4):
        net = oracle.smooth_network(seed, 7)
        _, costs, x = oracle.interventions(net, stooge)
        result = fjsway.shift(net, 2, objective="polarization", stooge=stooge, effort=0.1)
        assert result.value == pytest.approx(x[costs <= 2].var(axis=1).max())
        assert sorted(result.innate[list(result.stooges)]) == [0, 1]


@either_kind
def test_the_search_comes_near_the_optimum_of_a_hierarchy(stooge):
    net = generators.random_hierarchy(500, mean=0.4)
    exact = fjsway.flip(net, method="tree", stooge=stooge)
    found = fjsway.flip(net, method="search", stooge=stooge, effort=20)
    assert exact.optimal and found.lower_bound <= exact.l0 <= found.l0 <= 1.03 * exact.l0


@either_kind
def test_a_defence_equals_the_best_of_all(stooge):
    net = oracle.smooth_network(1, 8)
    goal = {"threshold": 0.6, "direction": "up", "stooge": stooge}
    best = max(oracle.cheapest_flip(net.replace(protected=[u]), **goal) for u in range(8))
    defence = fjsway.harden(net, 1, **goal)
    assert defence.after.stooge == stooge
    assert defence.after.cost == best == oracle.cheapest_flip(defence.network, **goal)


def test_a_given_extreme_is_taken():
    net = oracle.smooth_network(0, 40)
    mild, wild = (fjsway.flip(net, stooge="opinion", extreme=e, effort=0.1) for e in (0.8, 3))
    assert set(mild.innate[list(mild.stooges)]) == {0.8} and wild.l0 < mild.l0
    with pytest.raises(ValueError, match="less extreme than some innate opinion"):
        fjsway.flip(net, stooge="opinion", extreme=0.5)
