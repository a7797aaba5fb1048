"""The hull bound against the linear program that it is the dual of."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

import fjsway
from fjsway import generators
from tests import oracle


def relaxation(net, threshold):
    """Each node is a mixture of six points, and hears the mixtures of the others."""
    W, s, n = oracle.dense_w(net), net.opinions, len(net)
    loop = W.diagonal()
    others = (W - np.diag(loop)) / (1 - loop)[:, None]
    alpha = net.resistance / (1 - (1 - net.resistance) * loop)
    top = s.copy()
    for _ in range(5000):
        top = np.where(
            net.protected, alpha * s + (1 - alpha) * (others @ top), s.clip(others @ top)
        )
    least, most = others @ oracle.opinions(net), others @ top
    begins = (threshold - alpha * s) / (1 - alpha), np.full(n, threshold)
    heard = np.array([h.clip(least, most) for start in begins for h in (least, most, start)])
    stooge = (np.arange(6) >= 3)[:, None] & ~net.protected
    opinion = np.where(stooge, np.maximum(s, heard), alpha * s + (1 - alpha) * heard)
    votes = (opinion > threshold - 1e-12) & net.voters
    hearing = sp.hstack([sp.diags(heard[k]) - sp.csr_array(others * opinion[k]) for k in range(6)])
    solved = linprog(
        (stooge * net.costs).ravel(),
        A_ub=sp.vstack([hearing, -1.0 * votes.reshape(1, -1)]),
        b_ub=[*np.zeros(n), -(net.voters.sum() // 2 + 1)],
        A_eq=sp.hstack([sp.eye(n)] * 6),
        b_eq=np.ones(n),
    )
    return solved.fun


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_is_that_of_the_linear_program(seed):
    rng = np.random.default_rng(seed)
    base = oracle.smooth_network(seed, 120, directed=seed % 2)
    roles = {"voters": rng.random(120) < 0.9, "protected": rng.random(120) < 0.1}
    # Prices in thousands, so that rounding up to a whole cost hides nothing.
    net = fjsway.Network(
        base.adjacency,
        base.opinions,
        base.resistance,
        self_weight=seed % 3,
        costs=rng.integers(1000, 3000, 120),
        **roles,
    )
    threshold = np.median(fjsway.equilibrium(net)) + 0.04
    settings = {"method": "search", "exhaustive": False, "effort": 0.5}
    result = fjsway.flip(net, threshold, **settings)
    optimum = relaxation(net, threshold)
    assert 0.97 * optimum <= result.lower_bound <= result.cost
    mirror = fjsway.flip(net.replace(opinions=-net.opinions), -threshold, **settings)
    assert (mirror.direction, mirror.lower_bound) == ("down", result.lower_bound)


def test_more_effort_proves_no_less():
    net = generators.grid(20)
    least, more = (fjsway.flip(net, effort=effort).lower_bound for effort in (0.01, 0.5))
    assert least < more and more >= 0.95 * relaxation(net, 0.5)
