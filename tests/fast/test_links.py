"""Gradients by weight, new weights and the gains of edges, against dense solves."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import _core, fast, reference
from fjsway._model.goal import OBJECTIVES
from tests import oracle

SYSTEMS = [fast.System, reference.System]


def on(net, A, classic=False, directed=None):
    resistance = "classic" if classic else net.resistance
    values = net.opinions, resistance, net.self_weight, net.voters
    return fjsway.Network(A, *values, directed=directed or net.directed or None)


def value(name, net, like=None):
    """`like` says whether an entry counts whole or by half."""
    x = oracle.opinions(net)
    halved = like is not None and net.directed and not like.directed
    edges = oracle.measure("disagreement", net, x) if halved and "disagreement" in name else 0
    return oracle.measure(name, net, x) - edges / 2


def edited(A, u, v, weight, both):
    A = A.copy()
    A[u, v] = weight
    A[v, u] = weight if both else A[v, u]
    return A


@pytest.mark.parametrize("classic", [False, True])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_gradients_equal_finite_differences(name, classic):
    for seed in range(4):
        base, rng = oracle.smooth_network(seed, 9, directed=seed % 2), np.random.default_rng(seed)
        values = base.opinions, "classic" if classic else base.resistance, seed // 2
        net = fjsway.Network(base.adjacency, *values, voters=rng.random(9) < 0.8)
        A, found = net.adjacency.toarray(), fjsway.gradient(net, name, by="weight")
        assert np.array_equal(found.indices, net.adjacency.indices)
        for u, v in zip(*A.nonzero(), strict=True):
            ends = (edited(A, u, v, A[u, v] + step, not net.directed) for step in (1e-5, -1e-5))
            high, low = (value(name, on(net, B, classic)) for B in ends)
            assert found[u, v] == pytest.approx((high - low) / 2e-5, abs=1e-8)
        for kind in SYSTEMS:
            twin = kind.from_network(net).gradient(name)
            assert twin.toarray() == pytest.approx(found.toarray(), abs=1e-9)
        step = 1e-5 * rng.normal(size=9)
        high, low = (value(name, net.replace(opinions=net.opinions + d)) for d in (step, -step))
        assert fjsway.gradient(net, name, by="opinion") @ step == pytest.approx((high - low) / 2)


def test_a_slope_of_ones_own_and_a_group_without_resistance():
    net = oracle.smooth_network(1, 20)
    named = fjsway.gradient(net, "controversy", by="weight")
    assert (fjsway.gradient(net, lambda x: 2 * x, by="weight") != named).nnz == 0
    assert np.isnan(fjsway.gradient(net.replace(resistance=0), "mean", by="weight").data).all()


@pytest.mark.parametrize("kind", SYSTEMS)
@pytest.mark.parametrize("classic", [False, True])
def test_edge_gains_equal_fresh_solves_on_awkward_graphs(kind, classic, monkeypatch):
    for seed in range(120 if kind is fast.System else 12):
        monkeypatch.setattr(_core.tuning, "pair_bytes", [1 << 29, 200][seed % 2])
        first, rng = oracle.random_network(seed, 8, roles=True), np.random.default_rng(seed)
        first = net = on(first, first.adjacency, classic)
        system, A, n = kind.from_network(net), net.adjacency.toarray(), len(net)
        for name in rng.choice(OBJECTIVES, 3):
            both, direction = bool(rng.integers(2)), rng.choice(["up", "down"])
            pairs = np.vstack([rng.integers(n, size=(6, 2)), np.argwhere(A)[:6]])
            weights = rng.choice([0, 0, 1, 0.3, 7], len(pairs))
            after = [
                on(net, edited(A, *p, w, both), classic)
                for p, w in zip(pairs, weights, strict=True)
            ]
            expected = np.array([value(name, other, first) for other in after]) - value(
                name, net, first
            )
            found = system.edge_gains(pairs, weights, both, name, direction)
            assert found == pytest.approx(expected * (1 if direction == "up" else -1), abs=1e-8), (
                seed
            )
            system.change_edge(*pairs[0], weights[0], both)
            net, A = after[0], after[0].adjacency.toarray()


def test_edge_gains_of_a_large_median_and_after_a_change_of_resistance():
    net, rng = oracle.smooth_network(3, 400), np.random.default_rng(0)
    systems = [kind(net.adjacency, "classic", net.opinions) for kind in SYSTEMS]
    pairs = np.column_stack([np.arange(12), rng.integers(400, size=12)])
    for system in systems:
        system.change(1, alpha=0.9, s=5)
        system.change(2, alpha=1 - 1e-9)
        system.change_edge(1, 7, 2.0, both=True)
    for name in OBJECTIVES:
        found, expected = (system.edge_gains(pairs, 50, True, name) for system in systems)
        assert found == pytest.approx(expected, abs=1e-8)
    found, expected = (system.gradient("mse").toarray() for system in systems)
    assert found == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("kind", SYSTEMS)
@pytest.mark.parametrize("classic", [False, True])
def test_reweight(kind, classic):
    for seed in range(30):
        net, rng = oracle.random_network(seed, 8), np.random.default_rng(seed)
        system = kind.from_network(net := on(net, net.adjacency, classic))
        system.change_edge(0, len(net) - 1, 2.0)
        A = rng.random((len(net),) * 2) * (rng.random((len(net),) * 2) < 0.4)
        system.reweight(sp.csr_array(A) if seed % 2 else A)
        expected = oracle.opinions(on(net, A, classic))
        assert pickle.loads(pickle.dumps(system)).opinions == pytest.approx(expected, abs=1e-9)
        for bad in (np.ones((len(net) + 1,) * 2), -np.ones_like(A)):
            with pytest.raises(ValueError, match=r"nodes, but the system has|negative"):
                system.reweight(bad)
        assert system.opinions == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("pairs", "weight", "cause"),
    [
        ([(0, 9)], 1, "from 0 to 4"),
        ([(0, -1)], 1, "from 0 to 4"),
        ([(0.5, 1)], 1, "positions"),
        ([0, 1], 1, r"shape \(k, 2\)"),
        ([(0, 1)], -1, "weight"),
        ([(0, 1)], np.inf, "weight"),
        ([(0, 1)], [1, 2], "one for each of the 1 pairs"),
    ],
)
def test_bad_pairs(pairs, weight, cause):
    system = fast.System.from_network(oracle.smooth_network(0, 5))
    assert system.edge_gains([]).shape == (0,)
    with pytest.raises(ValueError, match=cause):
        system.edge_gains(pairs, weight)


def test_polarization_disagreement_has_its_closed_form():
    net = oracle.smooth_network(2, 30).replace(resistance="classic")
    s, found = net.opinions, fjsway.measures(net)
    assert found.polarization_disagreement == pytest.approx(
        s @ oracle.opinions(net) - 30 * s.mean() ** 2
    )
    calmer = fjsway.shift(net, 3, objective="polarization_disagreement", direction="down")
    oracle.check_result(net, calmer)
    old = object.__new__(fjsway.Measures)
    old.__setstate__(
        {k: v for k, v in vars(found).items() if k != "polarization_disagreement"} | {"version": 2}
    )
    assert (old.mean, "disagreement nan" in old.summary()) == (found.mean, True)


@pytest.mark.parametrize("name", ["disagreement", "polarization_disagreement"])
def test_gains_after_one_way_edits_of_an_undirected_system(name):
    for seed in range(8):
        net, rng = oracle.smooth_network(seed, 9), np.random.default_rng(seed)
        system, A = fast.System.from_network(net), net.adjacency.toarray()
        for compile_again in (fast.System.gains, len, lambda s: s.gradient("mean")):
            u, v, weight = *rng.choice(9, 2, replace=False).tolist(), 3 * rng.random()
            system.change_edge(u, v, weight)
            A = edited(A, u, v, weight, False)
            compile_again(system)
            now, pairs = value(name, on(net, A), net), [(0, 8), (u, v), (v, u)]
            for both in (False, True):
                after = [value(name, on(net, edited(A, *p, 2, both)), net) for p in pairs]
                found = system.edge_gains(pairs, 2, both, name)
                assert found == pytest.approx(np.subtract(after, now), abs=1e-8)
        gains, resistance = system.gains(name)
        u = int(gains.argmax())
        moved = on(net, A).replace(
            resistance=np.where(np.arange(9) == u, resistance, net.resistance)
        )
        assert gains[u] == pytest.approx(value(name, moved, net) - now, abs=1e-8)


def test_a_slope_may_use_its_own_system_from_any_thread():
    net = oracle.smooth_network(3, 12)
    system, expected = (
        fast.System.from_network(net),
        fjsway.gradient(net, "controversy", by="weight"),
    )
    pool = ThreadPoolExecutor(2)

    def slope(x):
        now = pool.submit(lambda: system.opinions).result(20)
        system.change(0, alpha=1)  # the gradient is of the system as it stood at the call
        return x + now

    found = pool.submit(system.gradient, slope).result(30)
    assert found.toarray() == pytest.approx(expected.toarray(), abs=1e-8)
    pool.shutdown()


def test_transposed_solves_beside_nodes_that_hardly_resist():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        A = (rng.random((7, 7)) < 0.3) * rng.random((7, 7)) ** 4
        net = fjsway.Network(A + seed % 2 * A.T, rng.random(7), rng.choice([1e-4, 0.5], 7))
        X, q = np.eye(7) - (1 - net.resistance)[:, None] * oracle.dense_w(net), rng.normal(size=7)
        found = fast.System.from_network(net).solve(q, transpose=True)
        assert found == pytest.approx(np.linalg.solve(X.T, q), rel=1e-7, abs=1e-7), seed
