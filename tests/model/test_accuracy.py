"""An equilibrium is within its stated error of the exact one, or is refused."""

import os
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import fast
from tests import exact

CASES = int(os.environ.get("FJSWAY_CASES", 200))
SOLVES = {
    "auto": (1e-10, fjsway.equilibrium),
    "lu": (1e-12, lambda net: fjsway.equilibrium(net, solver="lu", tolerance=1e-12)),
    "iterative": (1e-12, lambda net: fjsway.equilibrium(net, solver="iterative", tolerance=1e-12)),
    "finest": (1e-14, lambda net: fjsway.equilibrium(net, tolerance=1e-14)),
    "sparse": (1e-10, lambda net: fast.equilibrium(net.adjacency, net.resistance, net.opinions)),
    "topics": (1e-10, lambda net: topics(net.adjacency.toarray(), net)[:, 2]),
}


def topics(W, net):
    return fast.equilibrium(W, net.resistance, np.outer(net.opinions, np.ones(3)))


def error_of(found, truth):
    return max(abs(Fraction(x) - y) for x, y in zip(found.tolist(), truth, strict=True))


@pytest.mark.parametrize("singular", [False, True])
def test_the_stated_error_holds_on_harsh_networks(singular):
    solved = dict.fromkeys(SOLVES, 0)
    for seed in range(CASES):
        net = exact.harsh_network(seed, 9)
        net = net.replace(resistance=0) if singular else net
        truth = exact.opinions(net)
        for name, (tolerance, solve) in SOLVES.items():
            with suppress(fjsway.ConvergenceError):
                error = error_of(solve(net), truth)
                assert error <= tolerance * np.abs(net.opinions).max(), (seed, name, float(error))
                solved[name] += 1
    assert min(solved.values()) > 0.9 * CASES, solved


@pytest.mark.parametrize("name", SOLVES)
@pytest.mark.parametrize("resistance", [1e-7, 1e-9, 1e-12])
def test_a_pair_follows_the_one_who_resists_at_all(name, resistance):
    tolerance, solve = SOLVES[name]
    net = fjsway.Network(3 * (1 - np.eye(2)), [0.8, 0.3], [resistance, 0])
    assert np.abs(solve(net) - 0.8).max() <= tolerance


@pytest.mark.parametrize("loop", [0, 1e3, 1e9])
def test_each_of_many_closed_groups_gets_its_own_consensus(loop):
    """A member that mostly listens to itself has a large share, and is seldom reached."""
    group = np.array([[0, 1, 1e-9], [3, 0, 0], [1, 1, loop]])
    s = np.array([0.1, 0.2, 0.9])
    truth = exact.opinions(fjsway.Network(group, s, 0.0))
    net = fjsway.Network(sp.block_diag([sp.csr_array(group)] * 500, "csr"), np.tile(s, 500), 0.0)
    assert error_of(fjsway.equilibrium(net, tolerance=1e-14), truth * 500) <= 1e-14


def test_a_long_path_without_resistance_is_a_straight_line():
    """Its walks take a hundred million steps, and the tightest tolerance still holds."""
    n = 20_001
    ends = np.isin(np.arange(n), (0, n - 1))
    net = fjsway.Network([(u, u + 1) for u in range(n - 1)], np.arange(n) > 0, 1.0 * ends)
    assert np.abs(fjsway.equilibrium(net, tolerance=1e-14) - np.arange(n) / (n - 1)).max() <= 1e-14
