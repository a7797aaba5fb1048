"""System against dense solves, through long runs of mixed edits."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import fjsway
from fjsway import fast, generators, reference
from tests import oracle
from tests.edits import Dense, check_inverse

KINDS = {
    "lu": partial(fast.System.from_network, solver="lu"),
    "iterative": partial(fast.System.from_network, solver="iterative"),
    "reference": reference.System.from_network,
}


@pytest.mark.parametrize("kind", KINDS)
def test_mixed_edits_on_awkward_graphs(kind):
    invertible = []
    for seed in range(6 if kind == "reference" else 40):
        net, rng = oracle.random_network(seed), np.random.default_rng(seed)
        system, dense = KINDS[kind](net), Dense(net)
        for step in range(50):
            suffix, arguments, after = dense.edited(rng)
            expected = pytest.approx(after.opinions(), abs=1e-9)
            assert getattr(system, f"what_if{suffix}")(*arguments) == expected, (seed, step)
            if rng.random() < 0.8:
                getattr(system, f"change{suffix}")(*arguments)
                assert system.opinions == expected, (seed, step)
                dense = after
            if step % 5 == 0:
                invertible.append(check_inverse(system, dense, rng))
        assert np.array_equal(system.resistance, dense.alpha)
        assert np.array_equal(system.innate, dense.s)
    assert 0.1 < np.mean(invertible) < 0.9


@pytest.mark.parametrize("kind", KINDS)
def test_what_if_changes_each_of_many_nodes_alone(kind):
    for seed in range(40):
        net, rng = oracle.random_network(seed), np.random.default_rng(seed)
        system, W, n = KINDS[kind](net), oracle.dense_w(net), len(net)
        system.change(0, alpha=0.3)
        nodes = rng.integers(n, size=rng.integers(3 * n))  # with repeats, or none
        alpha, s = rng.choice([0, 1, 0.4], len(nodes)), [None, 0.9][seed % 2]
        found = system.what_if(nodes, alpha=alpha, s=s)
        assert found.shape == (n, len(nodes))
        for column, u, value in zip(found.T, nodes, alpha, strict=True):
            here = np.arange(n) == u
            innate = net.opinions if s is None else np.where(here, s, net.opinions)
            expected = oracle.settle(W, np.where(here, value, system.resistance), innate)
            assert column == pytest.approx(expected, abs=1e-9), seed
    for given, cause in (([0.5] * 3, "each of the 2 nodes"), ([0, 2], "alpha"), (np.nan, "alpha")):
        with pytest.raises(ValueError, match=cause):
            system.what_if([0, 0], given)


@pytest.mark.parametrize("kind", ["lu", "iterative"])
def test_thousands_of_edits_do_not_drift_and_most_are_rank_one(kind):
    net, rng = oracle.smooth_network(0, 40, directed=True), np.random.default_rng(0)
    system, dense, rebuilt = KINDS[kind](net.replace()), Dense(net), 0
    for step in range(3000):
        suffix, arguments, after = dense.edited(rng)
        if np.linalg.cond(after.X()) > 1e9:  # a closed group would soon take in every edit
            continue
        dense, updater = after, system._updater
        getattr(system, f"change{suffix}")(*arguments)
        rebuilt += system._updater is not updater
        assert np.abs(system.opinions - dense.opinions()).max() < 1e-9, step
        assert step % 100 or check_inverse(system, dense, rng)
    assert 0 < rebuilt < 150


@pytest.mark.parametrize("kind", KINDS)
def test_gains_are_the_best_that_either_end_does(kind):
    gaining = 0
    for seed in range(25 if kind == "reference" else 120):
        net, rng = oracle.random_network(seed, roles=True), np.random.default_rng(seed)
        system, dense = KINDS[kind](net), Dense(net)
        for _ in range(seed % 4):
            suffix, arguments, after = dense.edited(rng)
            if suffix or not net.protected[arguments[0]]:
                getattr(system, f"change{suffix}")(*arguments)
                dense = after

        def rises(values, dense=dense, net=net):
            trials = np.where(np.eye(len(net), dtype=bool), values, dense.alpha)
            x = oracle.settle(dense.W(), trials, dense.s)[:, net.voters]
            return np.median(x, axis=1) - np.median(dense.opinions()[net.voters])

        for direction, sign in (("up", 1), ("down", -1)):
            gains, resistances = system.gains(direction=direction)
            best = np.maximum(sign * rises(0), sign * rises(1)).clip(0) * ~net.protected
            assert gains == pytest.approx(best, abs=1e-9), seed
            assert gains == pytest.approx(sign * rises(resistances), abs=1e-9), seed
            assert np.array_equal(gains > 0, resistances != dense.alpha)
            gaining += np.count_nonzero(gains)
    assert gaining > 50


def test_a_loop_over_gains_is_the_papers_greedy():
    net = oracle.smooth_network(3)
    system = fast.System(net.adjacency, net.resistance, net.opinions)
    for _ in range(5):
        gains, resistances = system.gains()
        system.change(best := gains.argmax(), alpha=resistances[best])
    assert np.array_equal(system.resistance, fjsway.shift(net, 5, "greedy").resistance)


@pytest.mark.parametrize("n", [4200, 32_000])  # most columns kept, and few
def test_larger_graphs(n):
    net = generators.power_law(n, n + n // 4)
    ours, theirs = fast.System.from_network(net), reference.System.from_network(net)
    for u in (5, 6, 7, 20):
        assert np.abs(ours.what_if(u, 1) - theirs.what_if(u, 1)).max() < 1e-9
    for system in (ours, theirs):
        system.change(6, 0.1, 3)
        system.change_edge(6, 20, 2.5, both=True)
    assert np.abs(ours.what_if(20, 0.05) - theirs.what_if(20, 0.05)).max() < 1e-9
    q = np.random.default_rng(0).normal(size=n)
    assert q @ ours.solve(ours.resistance * ours.innate) == pytest.approx(q @ theirs.opinions)
    assert ours.solve(q, True) @ (ours.resistance * ours.innate) == pytest.approx(
        q @ theirs.opinions
    )


def test_changes_that_magnify_rounding():
    net = oracle.smooth_network(1, 30).replace(resistance=dict.fromkeys(range(1, 30), 0))
    system, dense = fast.System.from_network(net), Dense(net)
    for alpha, s in ((1e-7, 0.3), (1, 1e9), (1, 0.2), (1e-5, 0.9), (0.5, 0.1)):
        shown = system.what_if(0, alpha, s)
        system.change(0, alpha, s)
        for x in (shown, system.opinions):  # all follow the only one who resists
            assert x == pytest.approx(np.full(30, s), abs=1e-9 * max(s, 1))
    dense.alpha[0] = 0.5
    assert check_inverse(system, dense, np.random.default_rng(0))


@pytest.mark.parametrize("kind", ["lu", "reference"])
@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("change", (34, 1), "position, from 0 to 33, not 34"),
        ("change", (-1, 1), "not -1"),
        ("change", (1.0, 1), "not 1.0"),
        ("change", (True, 1), "not True"),
        ("change", (1, 1.5), "alpha must be between 0 and 1"),
        ("change", (1, 1, np.nan), "s must be finite"),
        ("change", (2, 1), "node 2 is protected"),
        ("change_edge", (1, 2, -1), "weight must not be negative"),
        ("change_edge", (1, 2, np.inf), "weight must be finite"),
        ("change_edge", (1, 99, 1, True), "v must be a node's position"),
        ("solve", (np.ones(3),), r"shape \(34,\) or \(34, k\)"),
        ("solve", (np.full(34, np.nan),), "not finite"),
        ("columns", ([1, 34],), "not 34"),
        ("gains", ("mode",), "objective must be one of"),
        ("gains", ("median", "left"), "direction must be one of"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(kind, method, arguments, cause):
    system = KINDS[kind](fjsway.example().replace(protected=[2]))
    before = system.opinions, system.what_if(1, 0)
    with pytest.raises(ValueError, match=cause):
        getattr(system, method)(*arguments)
    assert all(map(np.array_equal, before, (system.opinions, system.what_if(1, 0))))


def test_a_change_that_cannot_be_solved_changes_nothing():
    net = fjsway.example().replace(resistance=dict.fromkeys(range(1, 34), 0))
    system = fast.System.from_network(net)
    system.change_edge(3, 20, 2)
    before = system.opinions, system.resistance, system.diagonal()
    with pytest.raises(fjsway.ConvergenceError):
        system.change(0, 1e-200)
    assert all(map(np.array_equal, before, (system.opinions, system.resistance, system.diagonal())))


@pytest.mark.parametrize("backend", [fast, reference])
def test_a_system_shares_nothing_with_its_inputs_outputs_or_copies(backend):
    net = oracle.smooth_network(2, 20)
    W, alpha, s = net.adjacency, net.resistance.copy(), net.opinions.copy()
    system, B = backend.System(W, alpha, s), np.ones(20)
    system.change_edge(0, 9, 4)
    x, twin = system.opinions, pickle.loads(pickle.dumps(system))
    for array in (
        W.data,
        alpha,
        s,
        system.opinions,
        system.resistance,
        system.what_if(0),
        system.solve(B),
    ):
        array[:] = 0.123
    assert np.array_equal(system.opinions, x) and B.min() == 1
    assert twin.what_if(3, 1) == pytest.approx(system.what_if(3, 1), abs=1e-9)
    twin.change(3, 1)
    assert np.array_equal(system.opinions, x)


def test_threads_share_a_system():
    net = oracle.smooth_network(2)
    system = fast.System.from_network(net)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda u: (system.gains(), system.change(u, 0.1)), range(len(net))))
    assert system.opinions == pytest.approx(oracle.opinions(net.replace(resistance=0.1)), abs=1e-9)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n", "density"), [(16, 1), (19, 1), (70, 0.5), (150, 0.04)])
def test_columns_of_well_filled_factors_follow_a_run_of_changes(n, density, directed):
    rng = np.random.default_rng(n)
    A = (rng.random((n, n)) < density) * rng.uniform(0.5, 2, (n, n))
    alpha = np.where(rng.random(n) < 0.1, 1, rng.uniform(0.2, 0.8, n))
    net = fjsway.Network(A if directed else A + A.T, rng.random(n), alpha)
    system, dense = KINDS["lu"](net), Dense(net)
    for u in rng.choice(n, 15):
        dense.alpha[u] = rng.choice([0.05, 0.95, 1])
        system.change(u, dense.alpha[u])
        nodes = rng.choice(n, 2, replace=False)  # so that columns lag by different numbers
        assert system.columns(nodes) == pytest.approx(np.linalg.inv(dense.X())[:, nodes], abs=1e-11)
    assert system.columns(range(n)) == pytest.approx(np.linalg.inv(dense.X()), abs=1e-11)
