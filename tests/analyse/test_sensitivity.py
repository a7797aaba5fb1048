"""Gradients against finite differences, and the test with noise."""

import numpy as np
import pytest
from scipy.special import expit

import fjsway
from tests import oracle


def differences(objective, values):
    steps = 1e-6 * np.eye(len(values))
    return [(objective(values + step) - objective(values - step)) / 2e-6 for step in steps]


@pytest.mark.parametrize("directed", [False, True])
def test_influence_and_a_users_objective(directed):
    net = oracle.smooth_network(1, 20, directed).replace(voters=range(15), resistance={0: 0.95})
    W, alpha, s = oracle.dense_w(net), net.resistance, net.opinions
    votes = differences(lambda a: expit(25 * (oracle.solve(W, a, s)[:15] - 0.5)).sum(), alpha)
    assert fjsway.influence(net) == pytest.approx(votes, abs=1e-7)
    variance = differences(lambda a: oracle.solve(W, a, s).var(), alpha)
    assert fjsway.gradient(net, lambda x: 2 * (x - x.mean()) / 20) == pytest.approx(
        variance, abs=1e-9
    )


def test_by_opinion_with_closed_groups():
    for seed in range(80):
        net = oracle.random_network(seed)
        W, q = oracle.dense_w(net), np.random.default_rng(seed).normal(size=len(net))
        expected = [q @ oracle.settle(W, net.resistance, unit) for unit in np.eye(len(net))]
        assert fjsway.gradient(net, q, by="opinion") == pytest.approx(expected, abs=1e-9), seed


def test_a_group_without_resistance_has_no_derivative():
    net = fjsway.Network([[0, 1, 0], [1, 0, 0], [1, 0, 0]], [0, 1, 0.9], [0, 0, 0.5])
    assert fjsway.gradient(net, {2: 1}) == pytest.approx([np.nan, np.nan, 0.4], nan_ok=True)


def test_robustness():
    net = oracle.smooth_network(2)
    result = fjsway.flip(net)
    calm = fjsway.robustness(net, result, opinion_noise=0, resistance_noise=0, trials=3)
    assert (calm.holds, calm.costs.tolist()) == (1, [result.cost] * 3)
    first, again, other = (
        fjsway.robustness(net, result, trials=12, seed=s, effort=0.02) for s in (0, 0, 1)
    )
    assert first.costs.tolist() == again.costs.tolist() != other.costs.tolist()
    assert first.holds == np.mean(first.votes >= result.votes_needed) < 1
    assert f"{first.holds:.0%} of 12 trials" in first.summary()
    with pytest.raises(ValueError, match="another network"):
        fjsway.robustness(net.replace(resistance=0.3), result)


def test_robustness_stops_at_its_time_limit_and_says_so():
    net = oracle.smooth_network(2)
    cut = fjsway.robustness(net, fjsway.flip(net, effort=0.05), trials=10**6, time_limit=0)
    assert (len(cut.costs), cut.timed_out) == (1, True)
    assert "of 1 trial." in cut.summary() and "time limit" in cut.summary()
