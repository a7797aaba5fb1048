"""The measures, against their definitions."""

import pickle
from dataclasses import asdict

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from tests import oracle


def test_each_equals_its_definition():
    for seed in range(60):
        net = oracle.random_network(seed, roles=True)
        other = np.random.default_rng(seed).normal(size=len(net))
        for given, x in ((None, oracle.opinions(net)), (other, other)):
            for name, value in asdict(fjsway.measures(net, given)).items():
                assert value == pytest.approx(oracle.measure(name, net, x), abs=1e-8), name


def test_the_classic_model_keeps_its_conservation_law():
    """Conflict, twice the disagreement and controversy add up to Σ s²."""
    net = fjsway.example("karate").replace(resistance="classic")
    found = fjsway.measures(net)
    total = found.conflict + 2 * found.disagreement + found.controversy
    assert total == pytest.approx(np.sum(net.opinions**2))


def test_polarization_keeps_its_digits_far_from_zero():
    net = oracle.smooth_network(0)
    x = oracle.opinions(net)
    assert fjsway.measures(net, x + 1e6).polarisation == pytest.approx(x.var(), rel=1e-6)


@pytest.mark.parametrize("loop", [0, 1e30])
@pytest.mark.parametrize("weights", [(3, 3, 7), (3, 5, 7), (1e-200, 1e-200, 1e-190), (1e308,) * 3])
def test_disagreement_takes_the_weights_as_given(weights, loop):
    """The compiled graph rescales level and extreme rows, and keeps self-loops apart."""
    a, b, c = weights
    adjacency = np.array([[loop * min(a, 1), a, b], [0, 0, c], [0, 0, 0]])
    net = fjsway.Network(adjacency, [0.0, 0.25, 0.5])
    expected = a / 16 + b / 4 + c / 16
    assert fjsway.measures(net, net.opinions).disagreement == pytest.approx(expected, 1e-14, 0)


def test_a_mean_of_many_equal_opinions_keeps_its_digits():
    net = fjsway.Network(sp.eye_array(300_000), np.full(300_000, 0.7))
    assert fjsway.measures(net, net.opinions).mean == pytest.approx(0.7, rel=2e-14, abs=0)


def test_they_print_and_pickle():
    found = fjsway.measures(fjsway.example("karate"))
    assert pickle.loads(pickle.dumps(found)) == found
    assert f"polarization {found.polarization:.6g}" in str(found)


@pytest.mark.parametrize("opinions", [[0.5, 0.5], np.full(34, np.nan), {"nobody": 1}])
def test_bad_opinions_are_refused(opinions):
    with pytest.raises(ValueError, match="opinion"):
        fjsway.measures(fjsway.example("karate"), opinions)
