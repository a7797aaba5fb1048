"""The parts of an ascent's step, on inputs large and odd enough to reach every path."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import brentq
from scipy.special import expit

import fjsway
from fjsway import _core
from fjsway._base.run import Run
from fjsway._model.dynamics import solver_kind
from fjsway._solve.kernels import level, sigmoid_slopes
from fjsway._solve.sway import pose
from tests import oracle


def uneven_network(seed):
    """Hubs, leaves and loners, in every number around a multiple of eight."""
    rng = np.random.default_rng(seed)
    n = int(rng.choice([1, 7, 8, 9, 16, 61, 200]))
    activity = rng.pareto(1, n)
    weights = (rng.random((n, n)) < np.outer(activity, activity) / n).astype(float)
    if seed % 2:
        weights *= rng.lognormal(0, 1, (n, n))
    if seed % 4 < 2:
        weights = np.maximum(weights, weights.T)
    resistance = np.where(rng.random(n) < 0.1, 1, rng.uniform(0.2, 0.9, n))
    return fjsway.Network(sp.csr_array(weights), rng.random(n), resistance=resistance)


@pytest.mark.parametrize("seed", range(40))
def test_rough_solves_keep_their_residual_and_give_the_gradient(seed):
    net = uneven_network(seed)
    W, alpha, s = oracle.dense_w(net), net.resistance, net.opinions
    X = np.eye(len(net)) - (1 - alpha)[:, None] * W
    solver = _core.Solver(net._graph, s, solver_kind("auto"))
    solver.restart_roughly(s)
    for tolerance in (1e-3, 1e-6, 1e-11):
        x = solver.equilibrium(alpha, tolerance, Run())
        assert np.abs(X @ x - alpha * s).max() <= tolerance
    slope = np.random.default_rng(seed).normal(size=len(net))
    expected = (s - W @ x) * np.linalg.solve(X.T, slope)
    assert solver.gradient(slope, 1e-11, Run()) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("shape", ["normal", "camps", "skewed", "ties"])
def test_the_level_is_the_root_whichever_way_it_is_found(shape):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        n = rng.integers(1, 500)
        top = {
            "normal": rng.normal(size=n),
            "camps": rng.integers(0, 2, n) + rng.normal(0, 0.01, n),
            "skewed": rng.lognormal(0, 3, n),
            "ties": rng.integers(0, 4, n) / 4,
        }[shape]
        room = 10 ** rng.uniform(-3, 0) * (rng.random(n) if seed % 2 else np.ones(n))
        total = rng.choice([0.5, rng.random()]) * room.sum()

        def excess(y, top=top, room=room, total=total):
            return np.clip(top - y, 0, room).sum() - total

        root = brentq(excess, top.min() - 2, top.max(), xtol=1e-15, maxiter=500)
        for found in (
            level.find_level(top.copy(), top - room, total),
            level._select(top.copy(), top - room, total, -np.inf, np.inf),
        ):
            assert abs(excess(found)) <= abs(excess(root)) + 1e-10


def test_sigmoid_slopes_match_the_library():
    x = np.linspace(-1, 1, 2001)
    expected = 30 * expit(30 * x) * expit(-30 * x)
    assert sigmoid_slopes(x, 0.0, 30.0) == pytest.approx(expected, rel=2e-9, abs=0)


def test_sigmoid_slopes_keep_their_ratios_far_out():
    slopes = sigmoid_slopes(np.array([1000, 1000.1, -1000.2, 1e300]), 0.0, 10.0)
    assert slopes / slopes[0] == pytest.approx([1, np.exp(-1), np.exp(-2), 0], rel=1e-8)


@pytest.mark.parametrize("quantile", [1e-15, 0.1, 0.5, 0.75, 0.9, 0.999])
def test_counting_never_hides_a_better_quantile(quantile):
    for n in range(1, 22):
        x = np.random.default_rng(n).random(n)
        problem = pose(fjsway.Network(sp.eye_array(n), x), Run(), 1, 0.5, quantile=quantile)
        assert problem.goal.may_pass(x, np.quantile(x, quantile) - 1e-9)
        assert n < 21 or quantile > 0.9 or not problem.goal.may_pass(x, x.max())
