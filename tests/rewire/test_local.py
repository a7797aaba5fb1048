"""Local gains against exact ones, and the choices that rest on them."""

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from bench.tuned import tuned
from fjsway import _core, fast, generators
from fjsway._base.run import Run
from fjsway._model.goal import goal_of
from fjsway._model.measures import QUADRATICS
from fjsway._model.votes import Electorate
from fjsway._rewire.plan import Plan
from tests import oracle
from tests.fast.test_links import edited, on, value
from tests.rewire.test_rewire import LOCAL, allowed, check, exact_greedy


@pytest.mark.parametrize("action", ["add", "remove"])
@pytest.mark.parametrize("name", list(QUADRATICS))
def test_pushed_far_enough_each_gain_in_turn_is_that_of_a_dense_solve(name, action):
    for seed in range(4):
        base, classic = oracle.smooth_network(seed, 12, directed=seed % 2), seed < 2
        net, weight = on(base, base.adjacency, classic), 0.7 * (action == "add")
        plan = Plan.empty(goal_of(name, Electorate(net)), weight, _core.SolverKind.auto)
        goal, pairs = plan.solved_goal.compiled(), np.array(allowed(net, action))
        local = _core.LocalUpdater(plan.updater, goal, not net.directed, False, 1, 1e-11, Run())
        links = *pairs.T, np.full(len(pairs), weight)
        A, chosen = net.adjacency.toarray(), local.choose(links, 5, -np.inf, 4, Run())
        assert len({place for place, _ in chosen}) == 5
        for count, (place, gain) in enumerate(chosen):
            B = edited(A, *pairs[place], weight, not net.directed)
            exact = value(name, on(net, B, classic)) - value(name, on(net, A, classic))
            A = B
            # The mean that polarisation is taken from stays where it was at the start.
            if count == 0 or "polarization" not in name:
                assert gain == pytest.approx(exact, abs=1e-8), seed


@pytest.mark.parametrize(
    ("name", "direction"),
    [("polarization_disagreement", "down"), ("polarization", "down"), ("mse", "up")],
)
@pytest.mark.parametrize("resistance", ["classic", 0.4])
def test_one_batch_of_all_pairs_is_as_good_as_exact_greedy(name, direction, resistance):
    net = generators.power_law(300).replace(resistance=resistance)
    system, greedy = fast.System.from_network(net), 0
    pairs = np.array(allowed(net, "add"))
    for _ in range(10):
        gains = system.edge_gains(pairs, 1, True, name, direction)
        system.change_edge(*pairs[gains.argmax()], 1, both=True)
        greedy += gains.max()
    with tuned(**LOCAL, measure_work=0, history_work=1):
        plan = fjsway.rewire(net, 10, name, direction)
    assert abs(plan.value - plan.value_before) > 0.995 * greedy
    check(net, plan, resistance == "classic", on_the_way=0.01 * greedy)


def test_a_group_without_resistance_is_left_to_exact_gains():
    net = oracle.smooth_network(1, 9).replace(resistance=0)
    with tuned(**LOCAL):
        plan = fjsway.rewire(net, 2, "mean", "up")
    check(net, plan, classic=False)
    assert plan.value > plan.value_before + 1e-3


@pytest.mark.parametrize("settings", [{}, LOCAL])
def test_an_objective_of_ones_own(settings):
    net = oracle.smooth_network(4, 20)
    with tuned(**settings):
        plan = fjsway.rewire(net, 3, lambda x: (x @ x, 2 * x), "down")
    greedy = exact_greedy(net, 3, "controversy", -1, 1, allowed(net, "add"), classic=False)
    x = oracle.opinions(plan.network)
    assert (plan.objective, plan.value) == ("custom", pytest.approx(x @ x))
    assert plan.value_before - plan.value > (0.9 if settings else 0.9999) * (
        plan.value_before - greedy
    )
    assert "to move the objective down" in plan.summary()


def test_an_edge_whose_estimate_has_the_wrong_sign_is_still_found():
    """With little resistance a heavy edge moves a whole clique, which no estimate sees."""
    rng = np.random.default_rng(3)
    A = sp.block_diag([sp.csr_array(1 - np.eye(4))] * 200)
    net = fjsway.Network(A, rng.random(800), 0.02)
    pairs = [(u, v) for u, v in rng.integers(800, size=(60, 2)).tolist() if u // 4 != v // 4]
    gains = fast.System.from_network(net).edge_gains(pairs, 10, True, "conflict")
    empty = Plan.empty(goal_of("conflict", Electorate(net)), 10, _core.SolverKind.auto)
    local = _core.LocalUpdater(empty.updater, empty.goal.compiled(), True, False, 1, 1e-3, Run())
    assert local.estimates((*np.transpose([pairs[gains.argmax()]]), [10]), Run())[0] < 0
    with tuned(**LOCAL):
        plan = fjsway.rewire(net, 1, "conflict", "up", candidates=pairs, weight=10)
    assert plan.value - plan.value_before == pytest.approx(gains.max())


def test_closed_groups_among_others_get_exact_gains():
    rng, nodes = np.random.default_rng(0), np.arange(400)
    A = sp.coo_array((np.ones(400), (nodes, nodes // 4 * 4 + (nodes + 1) % 4)))
    net = fjsway.Network(A, rng.random(400), (rng.random(400) < 0.1) * 1.0, directed=True)
    pairs = [(u, v) for u, v in rng.integers(400, size=(8, 2)).tolist() if u // 4 != v // 4]
    gains = fast.System.from_network(net).edge_gains(pairs, objective="mean")
    with tuned(**LOCAL):
        plan = fjsway.rewire(net, 1, "mean", "up", candidates=pairs)
    assert plan.value - plan.value_before == pytest.approx(gains.max())


def test_one_of_few_candidates_that_flips_alone_is_found():
    net, rng = generators.power_law(301), np.random.default_rng(0)
    pairs = rng.permutation(allowed(net, "add"))[:50]
    gains = fast.System.from_network(net).edge_gains(pairs, both=True)
    threshold = np.median(oracle.opinions(net)) + 0.99 * gains.max()
    plan = fjsway.rewire(net, None, direction="up", candidates=pairs, threshold=threshold)
    assert (plan.status, len(plan.edges)) == ("flipped", 1)
