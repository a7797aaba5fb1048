"""Resistances that may move only so far: within a range, or by a drift or a length."""

import numpy as np
import pytest
from scipy.optimize import minimize

import fjsway
from fjsway import generators
from fjsway._solve.methods.table import METHODS
from tests import oracle


def ranged_cases(count, most=6):
    for seed, (net, goal) in enumerate(oracle.small_cases(count, most)):
        yield oracle.with_ranges(net, seed), goal


def within(net, drift):
    low, high = net.resistance_range
    ends = np.maximum(low, net.resistance - drift), np.minimum(high, net.resistance + drift)
    return net.replace(resistance_range=ends)


def test_flips_bounds_and_ceilings_equal_brute_force():
    for net, goal in ranged_cases(200):
        optimum, (_, _, x) = oracle.cheapest_flip(net, **goal), oracle.interventions(net)
        found = fjsway.flip(net, effort=0.1, **goal)
        rough = fjsway.flip(net, method="search", exhaustive=False, effort=0.1, **goal)
        oracle.check_result(net, found)
        assert rough.lower_bound <= found.lower_bound == optimum
        assert optimum == np.inf or found.cost == optimum
        furthest = x.max(axis=0) if goal["direction"] == "up" else x.min(axis=0)
        assert fjsway.unbudgeted_optimum(net, **goal).opinions == pytest.approx(furthest, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_to_the_range(method):
    net = oracle.with_ranges(generators.random_hierarchy(40, mean=0.48), 0)
    goal = {"objective": "mean"} if method == "ascent" else {}
    for norm in METHODS[method].by_norm:
        result = fjsway.shift(net, 0.2 if norm > 1 else 5, method, norm, **goal)
        oracle.check_result(net, result)
        assert result.l0 > 0
        if not goal:
            oracle.check_result(net, fjsway.flip(net, method=method, norm=norm))


def test_the_mean_without_a_budget_is_solved_exactly():
    for net, goal in ranged_cases(40):
        means = oracle.measure("mean", net, oracle.interventions(net)[2])
        result = fjsway.shift(net, np.inf, direction=goal["direction"], objective="mean")
        best = means.max() if goal["direction"] == "up" else means.min()
        assert result.optimal and result.value == pytest.approx(best, abs=1e-9)


def test_ranges_come_from_columns_and_survive_replace(tmp_path):
    (tmp_path / "e.csv").write_text("source,target\na,b\n")
    (tmp_path / "n.csv").write_text(
        "id,opinion,min_resistance,max_resistance\na,0,.1,.6\nb,1,.2,1\n"
    )
    net = fjsway.read_network(tmp_path / "e.csv", tmp_path / "n.csv")
    assert np.array_equal(net.replace(costs=2).resistance_range, [[0.1, 0.2], [0.6, 1]])
    with pytest.raises(ValueError, match="'a'"):
        net.replace(resistance=0.7)


@pytest.mark.parametrize("ends", [(0.6, 1), (0, 0.4), (-0.1, 1), (0, np.nan), 0.5, (0, 0.5, 1)])
def test_a_range_must_hold_the_resistance(ends):
    with pytest.raises(ValueError, match="resistance"):
        fjsway.Network([(0, 1)], [0, 1], resistance_range=ends)


def test_the_least_drift_has_no_gap():
    statuses = []
    for seed, (net, goal) in enumerate(oracle.small_cases(150, 6)):
        net = (oracle.with_ranges(net, seed) if seed % 3 == 0 else net).replace(costs=1)
        result = fjsway.flip(net, norm=np.inf, **goal)
        oracle.check_result(net, result)
        statuses.append(result.status)
        assert (result.status == "impossible") == (oracle.cheapest_flip(net, **goal) == np.inf)
        if result.status == "flipped":
            assert result.spent - result.lower_bound < (2e-7 if result.optimal else 2e-6)
            assert result.optimal or result.lower_bound == 0
            assert oracle.cheapest_flip(within(net, result.lower_bound), **goal) == np.inf
    assert statuses.count("flipped") > 30


def test_a_shift_by_a_drift_is_optimal():
    for net, goal in ranged_cases(40):
        net, sign = net.replace(costs=1), 1 if goal["direction"] == "up" else -1
        medians = oracle.measure("median", net, oracle.interventions(within(net, 0.15))[2])
        result = fjsway.shift(net, 0.15, norm=np.inf, direction=goal["direction"])
        oracle.check_result(net, result)
        assert result.optimal and sign * result.median == pytest.approx((sign * medians).max())


def test_a_flip_by_length_beats_the_other_norms_at_its_own_game():
    for seed in range(2):
        net = oracle.smooth_network(seed, 40, directed=seed)
        result = fjsway.flip(net, norm=2, effort=0.3)
        oracle.check_result(net, result)
        rivals = [fjsway.flip(net, method=method, norm=2) for method in ("huber", "sigmoid")]
        rivals += [fjsway.flip(net, norm=norm, effort=0.3) for norm in (0, np.inf)]
        lengths = [np.linalg.norm(r.resistance - net.resistance) for r in rivals]
        assert 0 < result.lower_bound <= result.spent <= min(lengths)


def test_the_mean_by_length_equals_a_general_optimiser():
    net = oracle.with_ranges(oracle.smooth_network(0, 12), 0)
    W, first = oracle.dense_w(net), net.resistance
    best = minimize(
        lambda alpha: -100 * oracle.solve(W, alpha, net.opinions).mean(),
        first,
        bounds=list(zip(*net.resistance_range, strict=True)),
        constraints={"type": "ineq", "fun": lambda alpha: 0.09 - np.sum((alpha - first) ** 2)},
    )
    for method in ("ascent", "auto"):
        result = fjsway.shift(net, 0.3, method, 2, objective="mean")
        assert result.value == pytest.approx(-best.fun / 100, abs=1e-5)


def test_a_column_without_a_header_is_no_range(tmp_path):
    (tmp_path / "e.csv").write_text("source,target\na,b\n")
    (tmp_path / "n.csv").write_text("a,0,.5,1,0,1,.9\nb,1,.5,1,0,1,.2\n")
    with pytest.warns(fjsway.InputWarning):
        net = fjsway.read_network(tmp_path / "e.csv", tmp_path / "n.csv")
    assert not net.resistance_range[0].any() and "not used: 'column 7'" in net.summary()
