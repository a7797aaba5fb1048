"""Rank-one gains against fresh solves, and greedy against the same choices made densely."""

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from bench.tuned import tuned
from fjsway import fast, reference
from fjsway._base.run import Run
from fjsway._solve.sway import pose
from tests import oracle


def gains_after(net, changes, solver, quantile=0.5):
    """The resistances after the changes, and each node's gain and best resistance from there."""
    system = fast.System.from_network(net.replace(protected=[]), solver=solver)
    for node, value in changes:
        system.change(node, value)
    if quantile == 0.5:
        return system.resistance, *system.gains()
    changed = net.replace(resistance=system.resistance, protected=[], costs=1)
    problem = pose(changed, Run(), 1, quantile=quantile)
    goal, kind = problem.goal.compiled(problem.value_scale), problem.solver_kind
    return system.resistance, *system._updater.gains(goal, 1, ~changed.protected, None, kind, Run())


def fresh_gain(net, W, alpha, node, quantile=0.5):
    def statistic(resistance):
        return np.quantile(oracle.solve(W, resistance, net.opinions)[net.voters], quantile)

    trials = [np.where(np.arange(len(net)) == node, value, alpha) for value in (0.0, 1.0)]
    return max(0, max(map(statistic, trials)) - statistic(alpha))


@pytest.mark.parametrize("solver", ["lu", "iterative"])
def test_gains_equal_fresh_solves_with_closed_groups(solver):
    for seed in range(150):
        net, rng = oracle.random_network(seed, roles=True), np.random.default_rng(seed)
        quantile = rng.choice([0.5, 0.2, 0.9])
        changes = [(rng.integers(len(net)), rng.choice([0, 1, 0.3])) for _ in range(seed % 7)]
        alpha, gains, _ = gains_after(net, changes, solver, quantile)
        W = oracle.dense_w(net)
        expected = [fresh_gain(net, W, alpha, node, quantile) for node in range(len(net))]
        assert gains == pytest.approx(expected, abs=1e-9), seed


@pytest.mark.parametrize("solver", ["lu", "iterative"])
@pytest.mark.parametrize("kept", [0, 150, 400])
def test_gains_stay_exact_after_2000_changes(kept, solver):
    n, rng = 400, np.random.default_rng(kept)
    A = sp.eye_array(n, k=1) + sp.eye_array(n, k=-2) + 2 * sp.eye_array(n, k=-7)
    net = fjsway.Network(A, rng.random(n))
    changes = [(rng.integers(n), rng.choice([0, 1, 0.4])) for _ in range(2000)]
    with tuned(column_bytes=8 * n * kept):
        alpha, gains, ends = gains_after(net, changes, solver)
    before = np.median(reference.equilibrium(A, alpha, net.opinions))
    assert gains.max() > 1e-5
    for node in np.argsort(-gains)[:100:4]:
        trial = np.where(np.arange(n) == node, ends[node], alpha)
        after = np.median(reference.equilibrium(A, trial, net.opinions))
        assert gains[node] == pytest.approx(after - before, abs=1e-9)


def test_every_step_takes_the_best_gain_per_cost():
    steps = 0
    for seed in range(120):
        net = oracle.random_network(seed, least=4, roles=True)
        result = fjsway.shift(net, 6, "greedy")
        oracle.check_result(net, result)
        W, alpha, left = oracle.dense_w(net), net.resistance.copy(), 6
        for chosen in (*result.stooges, None):
            open_ = (alpha == net.resistance) & ~net.protected & (net.costs <= left)
            rates = {u: fresh_gain(net, W, alpha, u) / net.costs[u] for u in np.flatnonzero(open_)}
            best = max(rates.values(), default=0)
            assert (0 if chosen is None else rates[chosen]) == pytest.approx(best, abs=1e-9), seed
            if chosen is not None:
                alpha[chosen], left = result.resistance[chosen], left - net.costs[chosen]
                steps += 1
    assert steps > 100


def test_history_holds_the_median_after_each_stooge():
    net = oracle.smooth_network(5)
    result = fjsway.flip(net, method="lazy-greedy")
    assert [step.budget for step in result.history] == list(range(result.l0 + 1))
    for count, step in enumerate(result.history):
        taken = np.isin(np.arange(len(net)), result.stooges[:count])
        x = oracle.opinions(net, np.where(taken, result.resistance, net.resistance))
        assert step.median == pytest.approx(np.median(x), abs=1e-9)
        assert oracle.is_flip(net, x) == (count == result.l0)


def test_greedy_can_leave_a_closed_group_without_resistance():
    net = fjsway.Network([[0, 1], [1, 0]], [0.2, 1.0], [0.5, 0], protected=[1])
    result = fjsway.flip(net, method="greedy")
    assert (result.status, result.stooges) == ("flipped", (0,))
    assert result.opinions == pytest.approx([0.6, 0.6])


def test_screening_comes_close_to_evaluating_everything():
    net = fjsway.generators.power_law(2000)
    exact, screened = (fjsway.shift(net, 20, "lazy-greedy", screen=s) for s in (False, True))
    assert screened.median - exact.median_before > 0.85 * (exact.median - exact.median_before)


@pytest.mark.parametrize("solver", ["iterative", "lu"])
@pytest.mark.parametrize("stooge", ["resistance", "both"])
def test_held_columns_stay_exact_through_several_shortlists(solver, stooge):
    net = fjsway.generators.power_law(400, 600, directed=solver == "lu", weighted=True)
    result = fjsway.shift(net, 40, "lazy-greedy", screen=True, solver=solver, stooge=stooge)
    assert result.l0 == 40
    W, alpha, s = oracle.dense_w(net), net.resistance.copy(), net.opinions.copy()
    for node, step in zip(result.stooges, result.history[1:], strict=True):
        alpha[node], s[node] = result.resistance[node], result.innate[node]
        if step.budget % 5 == 4:
            assert step.median == pytest.approx(np.median(oracle.solve(W, alpha, s)), abs=1e-10)
