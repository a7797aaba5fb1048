"""Every way to solve one system, against dense solves, exact fractions and brute force."""

import math
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import fast, generators
from tests import exact, oracle
from tests.paths.table import ONE_CALL, SOLVES, down_each, taking

solves, one_call = down_each(SOLVES), down_each(ONE_CALL)


def test_equilibria_and_gradients(solves):
    for seed in range(150):
        net = oracle.random_network(seed, most=25)
        assert fjsway.equilibrium(net) == pytest.approx(oracle.opinions(net), abs=1e-10), seed
    for seed in range(30):
        net, rng = oracle.smooth_network(seed, 50, directed=seed % 2), np.random.default_rng(seed)
        alpha = np.where(rng.random(50) < 0.5, rng.integers(0, 2, 50), net.resistance)
        X, q = np.eye(50) - (1 - alpha)[:, None] * oracle.dense_w(net), rng.normal(size=50)
        found = fjsway.gradient(net.replace(resistance=alpha), q, by="opinion")
        assert found == pytest.approx(alpha * np.linalg.solve(X.T, q), abs=1e-9), seed


def errors_on_harsh_networks(solve):
    for seed in range(60):
        net = exact.harsh_network(seed, 8)
        with suppress(fjsway.ConvergenceError):
            pairs = zip(solve(net).tolist(), exact.opinions(net), strict=True)
            yield max(abs(Fraction(x) - y) for x, y in pairs) / np.abs(net.opinions).max()


def test_the_stated_error_holds(solves):
    errors = list(errors_on_harsh_networks(lambda net: fjsway.equilibrium(net, tolerance=1e-12)))
    assert len(errors) > 54 and max(errors) <= 1e-12


def test_the_search_and_its_proofs(solves):
    optima = set()
    for net, goal in oracle.small_cases(40):
        optimum = oracle.cheapest_flip(net, **goal)
        result = fjsway.flip(net, method="search", effort=0.1, **goal)
        oracle.check_result(net, result)
        assert (result.status == "impossible") == (optimum == math.inf)
        assert result.lower_bound <= optimum and result.optimal
        assert optimum == math.inf or result.cost == optimum
        optima.add(optimum)
    assert {1, 2, 3, math.inf} <= optima


def test_one_call(one_call):
    nets = [oracle.random_network(seed, most=25) for seed in range(60)]
    for seed, net in enumerate([*nets, generators.gnp(40, 0.9)]):  # the last has long rows
        rng = np.random.default_rng(seed)
        W, S = oracle.dense_w(net), rng.normal(size=(len(net), (2, 11)[seed % 2]))
        expected = np.transpose([oracle.settle(W, net.resistance, s) for s in S.T])
        for form in (np.array, sp.csr_array):
            error = np.abs(fast.equilibrium(form(W), net.resistance, S) - expected)
            assert np.all(error <= 1e-10 * np.abs(S).max(axis=0)), seed


def test_the_stated_error_of_one_call_holds(one_call):
    def solve(net):
        return fast.equilibrium(net.adjacency.toarray(), net.resistance, net.opinions)

    errors = list(errors_on_harsh_networks(solve))
    assert len(errors) > 54 and max(errors) <= 1e-10


@pytest.mark.parametrize(("nodes", "first_is_direct"), [(0, False), (math.inf, True)])
def test_a_large_matrix_is_compiled_at_once_or_at_second_sight(nodes, first_is_direct):
    for seed in range(10):
        net = oracle.smooth_network(seed, directed=seed % 2)
        W, settings = net.adjacency, {"repeated_nodes": 0, "large_work": 0}
        for direct in (first_is_direct, False, False):
            paths = (("direct",), ()) if direct else ((), ("direct",))
            with taking(*paths, compiled_nodes=nodes, **settings):
                x = fast.equilibrium(W, net.resistance, net.opinions)
            assert x == pytest.approx(oracle.opinions(net), abs=1e-10)


def test_sweeps_take_over_where_bicgstab_breaks_down():
    s = np.random.default_rng(1).random(3000)
    with taking(["sweeps"]):
        x = fjsway.equilibrium(fjsway.Network(sp.eye_array(3000, k=1), s, 0), solver="iterative")
    assert np.abs(x - s[-1]).max() < 1e-10
