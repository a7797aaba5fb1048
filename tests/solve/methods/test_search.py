"""The default method, its bounds and its proofs, against brute force."""

import itertools
from functools import partial

import numpy as np
import pytest

import fjsway
from bench.parameters import searched
from fjsway import generators
from fjsway._base.tuning import tuning
from tests import oracle
from tests.oracle import small_cases


def test_flips_are_bracketed_and_impossible_exactly_when_they_are():
    optima, misses = [], 0
    for net, goal in small_cases(400):
        optimum = oracle.cheapest_flip(net, **goal)
        optima.append(optimum)
        finished = fjsway.flip(net, method="search", effort=0.1, **goal)
        heuristic = fjsway.flip(net, method="search", effort=0.1, exhaustive=False, **goal)
        for result in (finished, heuristic):
            oracle.check_result(net, result)
            assert result.status != "not-found"
            assert (result.status == "impossible") == (optimum == np.inf)
            assert result.lower_bound <= optimum
            assert optimum == np.inf or optimum <= result.cost
        assert finished.optimal and finished.lower_bound == optimum
        assert optimum == np.inf or finished.cost == optimum
        misses += heuristic.cost > optimum
    assert {1, 2, 3, 4, np.inf} <= set(optima)
    assert misses <= 4


@pytest.mark.parametrize("seed", range(6))
def test_twelve_nodes_against_every_subset(seed):
    net = oracle.smooth_network(seed, 12, directed=seed % 2)
    threshold = np.median(fjsway.equilibrium(net)) + 0.04
    result, W = fjsway.flip(net, threshold), oracle.dense_w(net)
    assert (result.status, result.optimal) == ("flipped", True)
    for nodes in map(list, itertools.combinations(range(12), result.l0 - 1)):
        alpha = np.tile(net.resistance, (2 ** len(nodes), 1))
        alpha[:, nodes] = list(itertools.product([0, 1], repeat=len(nodes)))
        X = np.eye(12) - (1 - alpha)[..., None] * W
        x = np.linalg.solve(X, (alpha * net.opinions)[..., None])
        assert (x > threshold + 1e-9).sum(axis=1).max() <= 6


def test_shifts_and_the_ceiling_equal_brute_force():
    for net, goal in small_cases(200, most=6):
        sign, (_, costs, x) = 1 if goal["direction"] == "up" else -1, oracle.interventions(net)
        x = sign * x
        optimum = fjsway.unbudgeted_optimum(net, **goal)
        assert sign * optimum.opinions == pytest.approx(x.max(axis=0), abs=1e-9)
        assert oracle.opinions(net, optimum.resistance) == pytest.approx(optimum.opinions, abs=1e-9)
        assert np.array_equal(optimum.resistance[net.protected], net.resistance[net.protected])

        medians = sign * np.quantile(sign * x[:, net.voters], goal["quantile"], axis=1)
        result = fjsway.shift(net, 3, "search", effort=0.1, **goal)
        assert sign * result.median == pytest.approx(medians[costs <= 3].max(), abs=1e-9)
        assert sign * result.ceiling == pytest.approx(medians.max(), abs=1e-9)
        assert result.optimal


def test_the_bound_holds_against_the_exact_optimum_of_trees():
    tightness = []
    for seed in range(30):
        family = (generators.random_hierarchy, generators.deep_hierarchy)[seed % 2]
        net = family(150, mean=0.485, seed=seed).replace(costs=1 + np.arange(150) % (1 + seed % 3))
        exact = fjsway.flip(net, method="tree")
        found = fjsway.flip(net, method="search", effort=0.05, exhaustive=False)
        assert found.lower_bound <= exact.lower_bound <= (found.cost or np.inf)
        if exact.status == "flipped":
            tightness.append(found.lower_bound / exact.cost)
    assert np.mean(tightness) > 0.2  # a bound of one stooge would give about 0.1


def test_norm_1_beats_its_starting_points_and_respects_its_bound():
    for seed in range(3):
        net = oracle.smooth_network(seed, 40, directed=seed % 2)
        result = fjsway.flip(net, norm=1)
        oracle.check_result(net, result)
        rivals = [fjsway.flip(net, method=m).l1 for m in ("huber", "sigmoid", "search")]
        assert 0 < result.lower_bound <= result.l1 < min(rivals)
        shifted = fjsway.shift(net, 2.5, norm=1)
        oracle.check_result(net, shifted)
        assert shifted.median >= max(fjsway.shift(net, 2.5, m).median for m in ("huber", "sigmoid"))


def test_norm_1_flips_whatever_can_be_flipped():
    for net, goal in small_cases(40):
        net = net.replace(costs=1)
        result = fjsway.flip(net, norm=1, effort=0.1, **goal)
        oracle.check_result(net, result)
        assert (result.status == "impossible") == (oracle.cheapest_flip(net, **goal) == np.inf)
        assert result.status == "impossible" or result.lower_bound <= result.l1


def test_a_flip_that_no_single_change_hints_at():
    """Only a whole chain of stubborn nodes giving way lets the far end's opinion through."""
    edges = [(i, i + 1) for i in range(12)]
    net = fjsway.Network(edges, [0] * 12 + [1], 1, voters=[0], directed=True)
    assert fjsway.flip(net, method="greedy").status == "not-found"
    result = fjsway.flip(net, method="search", exhaustive=False)
    assert (result.status, result.l0) == ("flipped", 12)


def test_no_time_at_all_still_gives_a_verified_flip():
    net = oracle.smooth_network(0, 200)
    result = fjsway.flip(net, time_limit=0)
    oracle.check_result(net, result)
    assert result.status == "flipped"


def test_a_time_limit_is_not_waited_out_once_the_answer_is_proved():
    result = fjsway.flip(fjsway.example("karate"), time_limit=1e6)
    assert (result.l0, result.lower_bound, result.optimal) == (2, 2, True)


def test_the_summary_gives_the_bracket():
    result = fjsway.flip(fjsway.example("grid"))
    assert f"with {result.l0} stooges (search), and no fewer than {result.lower_bound} can" in str(
        result
    )


def test_too_large_a_hierarchy_falls_to_the_search(monkeypatch):
    net = generators.deep_hierarchy(300, mean=0.485)
    assert fjsway.flip(net).method == "tree"
    monkeypatch.setattr(tuning, "tree_work", 1000)
    monkeypatch.setattr(tuning, "tree_node_work", 0)
    result = fjsway.flip(net)
    assert (result.method, result.status) == ("search", "flipped")


@pytest.mark.parametrize("family", [generators.random_hierarchy, generators.deep_hierarchy])
def test_single_moves_come_near_the_optimum_of_a_hierarchy(family):
    net = family(500, mean=0.48)
    exact, found = (fjsway.flip(net, method=method) for method in ("tree", "search"))
    assert exact.optimal and exact.l0 <= found.l0 <= 1.04 * exact.l0
    shifted = fjsway.shift(net, round(1.06 * exact.l0), "search")
    assert shifted.median > 0.5


def test_annealing_does_not_depend_on_the_threads():
    net = generators.random_tree(300)
    for call in (partial(fjsway.flip, net), partial(fjsway.shift, net, 30)):
        one, three = (call(effort=0.3, threads=threads) for threads in (1, 3))
        assert np.array_equal(one.resistance, three.resistance)
        assert one.lower_bound == three.lower_bound


def camps(seed):
    """Two camps of stars, as in a graph of retweets, with a few edges between any two nodes."""
    rng = np.random.default_rng(seed)
    camp = np.repeat([0, 1], [215, 185])
    hubs = [np.flatnonzero(camp == side)[:15] for side in (0, 1)]
    fame = 1 / np.arange(1, 16)
    edges = [(u, rng.choice(hubs[camp[u]], p=fame / fame.sum())) for u in range(400)]
    edges += [(u, rng.choice(hubs[camp[u]])) for u in rng.choice(400, 80)]
    edges += [tuple(pair) for pair in rng.choice(400, (40, 2))]
    return fjsway.Network(edges, dict(enumerate(camp)), self_weight=1, directed=False)


EFFORTS = (1e-6, 0.002, 0.01, 0.013, 0.04, 0.1, 0.15, 0.4)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "build", [camps, partial(generators.random_tree, 500), partial(generators.gnp, 60, 0.06)]
)
def test_more_effort_never_gives_a_dearer_flip_or_a_lower_shift(build, seed):
    net = build(seed=seed)
    priced = net.replace(costs=1 + np.arange(len(net)) % (1 + 2 * seed))
    costs = [fjsway.flip(priced, method="search", effort=e, seed=seed).cost for e in EFFORTS]
    assert costs == sorted(costs, reverse=True) and costs[0] > 0
    shifts = [fjsway.shift(priced, 12, "search", effort=e, seed=seed).median for e in EFFORTS]
    assert np.diff(shifts).min() > -1e-10
    assert costs[-1] < costs[0] or shifts[-1] > shifts[0] + 1e-6


def test_an_effort_is_rounded_to_the_nearest_power_of_two():
    net = generators.random_tree(500)
    less, low, high = (fjsway.flip(net, effort=e).stooges for e in (0.02, 0.09, 0.17))
    assert low == high != less


def test_every_seed_finds_a_group_that_the_first_attempt_misses():
    net = camps(5)
    costs = [fjsway.flip(net, seed=k).cost for k in range(5)]
    assert max(costs) == min(costs) < 0.9 * fjsway.flip(net, effort=1e-9).cost


@pytest.mark.parametrize(
    "factors",
    [
        {"exploring": 0, "revising": 0},
        {"exploring": 0, "revising": 5},
        {"epoch_products": 1e9},
    ],
    ids=["annealing alone", "revisions alone", "no annealing"],
)
def test_each_kind_of_work_improves_on_the_first_attempt(factors):
    first, later = [], []
    for net, goal in [(camps(seed), {}) for seed in range(4)] + list(small_cases(40)):
        options = {"exhaustive": False}
        rough, found = (
            searched(net, factors | {"greedy_share": 0}, goal, effort=effort, **options)
            for effort in (1e-9, 0.1)
        )
        oracle.check_result(net, found)
        assert found.status == rough.status != "not-found"
        first.append(rough.cost), later.append(found.cost)
    assert all(np.less_equal(later, first)) and sum(later) < sum(first)


def test_parameters_belong_to_their_call():
    net = generators.random_tree(300)
    usual = searched(net, {}, {}, effort=0.1)
    assert searched(net, {"work": 1e-6}, {}, effort=0.1).cost > usual.cost
    assert fjsway.flip(net, effort=0.1).stooges == usual.stooges
