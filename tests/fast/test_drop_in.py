"""fjsway.fast and fjsway.reference are interchangeable."""

import inspect

import numpy as np
import pytest

from fjsway import fast, reference
from tests import oracle


def arrays(net):
    return oracle.dense_w(net), net.resistance, net.opinions


def test_same_functions_with_the_same_parameters():
    assert fast.__all__ == reference.__all__
    for name in fast.__all__:
        assert inspect.signature(getattr(fast, name)) == inspect.signature(getattr(reference, name))


@pytest.mark.parametrize("backend", [fast, reference])
def test_equilibrium(backend):
    for seed in range(200):
        net = oracle.random_network(seed)
        x = backend.equilibrium(*arrays(net))
        assert x == pytest.approx(oracle.opinions(net), abs=1e-9), seed


@pytest.mark.parametrize("phi", [None, 1, 0.8, 0.3])
@pytest.mark.parametrize("seed", range(4))
def test_same_stooges(seed, phi):
    net = oracle.smooth_network(seed, 40, directed=seed % 2)
    given = (net.adjacency, net.resistance, net.opinions)
    for k, theta in ((8, None), (40, 0.49)):
        chosen = fast.lazy_greedy(*given, k, phi, theta=theta)
        assert np.array_equal(chosen, reference.lazy_greedy(*given, k, phi, theta=theta))
        assert 0 < np.sum(chosen != net.resistance) <= k


def test_the_reference_greedy_finds_a_gain_that_makes_the_system_singular():
    """Node 0 holds everyone at 0. Without its resistance, all agree on the mean, 0.8.

    One stooge of opinion 1 would lift the median only to 0.5.
    """
    found = reference.lazy_greedy(1 - np.eye(5), [1, 0, 0, 0, 0], [0, 1, 1, 1, 1], 1, None)
    assert found.tolist() == [0] * 5


@pytest.mark.parametrize("backend", [fast, reference])
def test_inputs_are_left_alone_and_outputs_are_the_callers(backend):
    given = [np.array(a) for a in arrays(oracle.smooth_network(0, 15))]
    given[0] *= 3
    copies = [a.copy() for a in given]
    assert backend.lazy_greedy(*given, 3).flags.writeable
    assert backend.equilibrium(*given).flags.writeable
    assert all(map(np.array_equal, given, copies))


@pytest.mark.parametrize("backend", [fast, reference])
@pytest.mark.parametrize(
    ("alpha", "s", "k", "cause"),
    [
        (0.5, [0, np.nan], 1, "NaN"),
        ([0.5, 2], [0, 1], 1, r"outside \[0, 1\]"),
        (0.5, [0, 1, 1], 1, "length 3"),
        (0.5, [0, 1], -1, "budget k must not be negative"),
    ],
)
def test_bad_input(backend, alpha, s, k, cause):
    with pytest.raises(ValueError, match=cause):
        backend.lazy_greedy([[0, 1], [1, 0]], alpha, s, k)


def test_the_two_systems_have_the_same_members():
    def members(system):
        public = {name: getattr(system, name) for name in vars(system) if name[0] != "_"}
        return {n: callable(m) and list(inspect.signature(m).parameters) for n, m in public.items()}

    assert members(fast.System) == members(reference.System)
