"""Gradients against finite differences, kernels against general solvers, and the two methods."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize, minimize_scalar
from scipy.special import expit, huber

import fjsway
from fjsway import _core, fast, reference
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._model.dynamics import solver_kind
from fjsway._solve.kernels import huber_estimate, project, project_l2
from fjsway._solve.methods.continuous.huber import default_c, huber_slope
from fjsway._solve.methods.continuous.sigmoid import sigmoid_slope
from fjsway._solve.sway import pose
from fjsway.reference._huber import huber_estimate as root_of_derivative
from tests import oracle

OBJECTIVES = {
    "huber": (lambda x: root_of_derivative(x, 0.05), huber_slope(0.05)),
    "quantile": (
        lambda x: root_of_derivative(x, 0.05, 0.8),
        huber_slope(0.05, 0.8),
    ),
    "sigmoid": (lambda x: expit(25 * (x - 0.5)).sum(), sigmoid_slope(0.5, 25)),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_gradient_matches_finite_differences(name, directed):
    value, slope = OBJECTIVES[name]
    net = oracle.smooth_network(4, 25, directed)
    solver = _core.Solver(net._graph, net.opinions, solver_kind("auto"))
    gradient = solver.gradient(
        slope(solver.equilibrium(net.resistance, 1e-13, Run())), 1e-12, Run()
    )
    W = oracle.dense_w(net)

    def at(change):
        return value(oracle.solve(W, net.resistance + change, net.opinions))

    differences = [(at(step) - at(-step)) / 2e-5 for step in 1e-5 * np.eye(25)]
    assert gradient == pytest.approx(differences, abs=1e-6)
    assert np.abs(gradient).max() > 1e-3


def test_estimate_matches_a_scalar_minimiser():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        x = rng.random(rng.integers(1, 60)).round(rng.choice([0, 1, 9]))
        c = 10 ** rng.uniform(-3, 0.5)

        def loss(y, x=x, c=c):
            return huber(c, x - y).sum()

        best = minimize_scalar(loss, bounds=(-1, 2), options={"xatol": 1e-12})
        estimate = huber_estimate(x, c, 0.5)
        assert loss(estimate) <= best.fun + 1e-13
        assert np.clip(x - estimate, -c, c).sum() == pytest.approx(0, abs=1e-12)


def test_a_polarised_vote_gets_the_middle_and_a_gradient():
    x = np.array([0.0, 0.1, 0.9, 1.0])
    assert huber_estimate(x, 0.01, 0.5) == pytest.approx(0.5)
    assert huber_slope(0.01)(x).tolist() == [0, 0.5, 0.5, 0]


@pytest.mark.filterwarnings("ignore:Values in x were outside bounds")  # from an old SLSQP
def test_projection_matches_a_qp_solver():
    for seed in range(80):
        rng = np.random.default_rng(seed)
        n = rng.integers(1, 12)
        centre = rng.random(n).round(rng.choice([0, 1, 9]))
        point, radius = centre + rng.normal(0, 1, n).round(rng.choice([1, 9])), rng.uniform(0, 3)
        low, high = (np.zeros(n), np.ones(n)) if seed % 2 else (centre / 2, (1 + centre) / 2)
        split = np.hstack([np.eye(n), -np.eye(n)])  # the change is a rise less a fall
        best = minimize(
            lambda v, a=split, d=point - centre: (np.sum((a @ v - d) ** 2), 2 * a.T @ (a @ v - d)),
            np.zeros(2 * n),
            jac=True,
            method="SLSQP",
            bounds=[(0, room) for room in np.append(high - centre, centre - low)],
            constraints=LinearConstraint(np.ones(2 * n), ub=radius),
            options={"ftol": 1e-14},
        )
        found = project(point, centre, radius, low, high)
        assert found == pytest.approx(centre + split @ best.x, abs=1e-6)
        assert np.array_equal(project(point, centre, 0.0, low, high), centre)

        best = minimize(
            lambda v, d=point - centre: (np.sum((v - d) ** 2), 2 * (v - d)),
            np.zeros(n),
            jac=True,
            bounds=list(zip(low - centre, high - centre, strict=True)),
            constraints={"type": "ineq", "fun": lambda v, r=radius / 4: r**2 - v @ v},
            options={"ftol": 1e-14},
        )
        found = project_l2(point, centre, radius / 4, low, high)
        assert found == pytest.approx(centre + best.x, abs=1e-5)


def test_the_heuristic_c_scales_with_the_opinions():
    net = oracle.smooth_network(0)
    c = default_c(pose(net, Run(), 1))
    assert 0.01 < c < 0.2
    assert default_c(pose(net.replace(opinions=100 * net.opinions), Run(), 1)) == pytest.approx(
        100 * c
    )


@pytest.mark.parametrize("optimizer", ["momentum", "adam"])
@pytest.mark.parametrize("method", ["huber", "sigmoid"])
def test_flips_and_shifts_under_both_norms(method, optimizer):
    net = oracle.smooth_network(7, 40).replace(protected=range(5), voters=range(3, 38))
    for norm in (0, 1):
        flipped = fjsway.flip(net, 0.48, method, norm, optimizer=optimizer)
        shifted = fjsway.shift(net, 4, method, norm, optimizer=optimizer)
        assert (flipped.status, shifted.status) == ("flipped", "shifted")
        for result in (flipped, shifted):
            oracle.check_result(net, result)
            assert norm == 1 or set(result.resistance[list(result.stooges)]) <= {0, 1}


def test_a_wild_step_still_returns_the_best_iterate():
    net = oracle.smooth_network(3)
    first, many = (fjsway.shift(net, 5, "huber", step_size=1e4, steps=k) for k in (1, 7))
    assert many.median >= first.median - 1e-5 > first.median_before


@pytest.mark.parametrize("name", ["projected_huber", "sigmoid_ascent"])
@pytest.mark.parametrize("optimizer", ["momentum", "adam"])
def test_fast_and_reference_take_the_same_steps(name, optimizer):
    net = oracle.smooth_network(1)
    given = (net.adjacency, net.resistance, net.opinions, 3.0)
    ours, theirs = (
        getattr(m, name)(*given, steps=4, optimizer=optimizer) for m in (fast, reference)
    )
    assert ours == pytest.approx(theirs, abs=5e-3)
    assert np.abs(ours - net.resistance).sum() == pytest.approx(3)


def test_costs_cannot_be_honoured_under_norm_1():
    with pytest.raises(ValueError, match="costs are prices of whole stooges"):
        fjsway.flip(fjsway.example().replace(costs=2), method="huber")


@pytest.mark.parametrize("norm", [1, 2])
def test_a_steered_budget_comes_near_the_search_over_budgets(monkeypatch, norm):
    net = fjsway.generators.power_law(600)
    searched = fjsway.flip(net, method="huber", norm=norm)
    monkeypatch.setattr(tuning, "large_work", 0)
    steered = fjsway.flip(net, method="huber", norm=norm)
    oracle.check_result(net, steered)
    assert steered.status == "flipped" and searched.spent != steered.spent < 1.06 * searched.spent
