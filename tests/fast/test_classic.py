"""What a System keeps of its model while edges change."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import fjsway
from fjsway import fast, reference
from tests import oracle

STORED = Path(__file__).parents[1] / "stored"
PATH, S = np.eye(4, k=1) + np.eye(4, k=-1), np.array([0.1, 0.9, 0.4, 0.7])
backends = pytest.mark.parametrize("backend", [fast, reference])


def classic_opinions(A, s):
    return np.linalg.solve(np.diag(1 + A.sum(axis=1)) - A, s)


@backends
def test_resistances_follow_the_degrees_until_they_are_set(backend):
    for seed in range(25):
        given, rng = oracle.random_network(seed, least=2), np.random.default_rng(seed)
        A, s, n = given.adjacency.toarray(), given.opinions.copy(), len(given)
        net = fjsway.Network(A, s, "classic", given.self_weight).replace(costs=2)
        system, held = backend.System.from_network(pickle.loads(pickle.dumps(net))), {}
        for step in range(12):
            (u, v), weight, both = rng.integers(n, size=2), rng.choice([0, 1, 2.5]), step % 2
            if step % 4 == 3:
                held[v], s[u] = rng.uniform(0.1, 1), rng.random()
                system.change(v, alpha=held[v])
                system.change(u, s=s[u])
                system = pickle.loads(pickle.dumps(system))
            A[u, v] = weight
            A[v, u] = weight if both else A[v, u]
            alpha = 1 / (1 + A.sum(axis=1) + net.self_weight)
            alpha[list(held)] = list(held.values())
            truth = oracle.opinions(fjsway.Network(A, s, alpha, net.self_weight))
            assert system.what_if_edge(u, v, weight, both) == pytest.approx(truth, abs=1e-9)
            system.change_edge(u, v, weight, both)
            assert system.opinions == pytest.approx(truth, abs=1e-9)
            assert system.resistance == pytest.approx(alpha)


@backends
def test_only_the_word_classic_makes_them_follow(backend):
    ring = PATH + np.eye(4, k=3) + np.eye(4, k=-3)
    system = backend.System(PATH, "classic", S)
    assert system.what_if_edge(0, 3, 1, True) == pytest.approx(classic_opinions(ring, S))
    net = fjsway.Network(PATH, S, "classic")
    given = backend.System.from_network(net.replace(resistance=net.resistance))
    given.change_edge(0, 3, 1, True)
    assert np.array_equal(given.resistance, net.resistance)


@backends
def test_a_range_grows_to_hold_a_resistance_that_has_followed_its_degree(backend):
    net = fjsway.Network(PATH, S, "classic", resistance_range=(0.3, 0.6))
    system = backend.System.from_network(net)
    system.change_edge(1, 3, 7)
    system.change_edge(1, 3, 0)
    system.change(1, alpha=0.1)
    with pytest.raises(ValueError, match="range"):
        system.change(2, alpha=0.1)


@backends
@pytest.mark.parametrize("directed", [False, True])
def test_a_small_edit_changes_the_gains_in_disagreement_a_little(backend, directed):
    system = backend.System.from_network(fjsway.Network(PATH, S, directed=directed))
    before = system.gains("disagreement")[0]
    for edit in ((0, 1, 1), (0, 2, 1e-9), (0, 2, 0)):
        system.change_edge(*edit)
        for same in (system, pickle.loads(pickle.dumps(system))):
            assert same.gains("disagreement")[0] == pytest.approx(before, abs=1e-8)
    assert before.min() > 1e-3


@pytest.mark.parametrize("version", [2, 3])
def test_stored_systems_open(version):
    """Both were made from the classic model, which version 2 does not record."""
    ring = PATH + np.eye(4, k=3) + np.eye(4, k=-3)
    for system in pickle.loads((STORED / f"systems-{version}.pickle").read_bytes()):
        assert system.opinions == pytest.approx(classic_opinions(PATH, S))
        gains = fast.System(PATH, "classic", S).gains("disagreement")[0]
        assert system.gains("disagreement")[0] == pytest.approx(gains)
        system.change_edge(0, 3, 1, True)
        degrees = (ring if version > 2 else PATH).sum(axis=1)
        assert system.resistance == pytest.approx(1 / (1 + degrees))
