"""Every way to get and keep the columns of the inverse, against dense solves."""

import numpy as np
import pytest

import fjsway
from fjsway import fast, generators, reference
from tests import oracle
from tests.edits import Dense, check_inverse
from tests.paths.table import COLUMNS, down_each, taking

columns = down_each(COLUMNS)


def test_a_system_follows_mixed_edits(columns):
    for seed in range(10):
        net, rng = oracle.smooth_network(seed, 16, directed=seed % 2), np.random.default_rng(seed)
        system, dense = fast.System.from_network(net), Dense(net)
        for step in range(30):
            if step % 6 == 0:
                check_inverse(system, dense, rng)
            suffix, arguments, dense = dense.edited(rng)
            expected = pytest.approx(dense.opinions(), abs=1e-9)
            assert getattr(system, f"what_if{suffix}")(*arguments) == expected, (seed, step)
            getattr(system, f"change{suffix}")(*arguments)
            assert system.opinions == expected, (seed, step)


def test_a_loop_over_the_nodes_reads_ahead_rightly(columns):
    net = oracle.smooth_network(0, 24)
    system, W, alpha = fast.System.from_network(net), oracle.dense_w(net), net.resistance.copy()
    system.columns([1, 5, 9])
    for changed in (3, 20, 11):
        for u in range(24):
            expected = oracle.solve(W, np.where(np.arange(24) == u, 1, alpha), net.opinions)
            assert system.what_if(u, 1) == pytest.approx(expected, abs=1e-10)
        system.change(changed, 0.1)
        alpha[changed] = 0.1


@pytest.fixture(scope="module")
def algorithm_2():
    """Networks and goals, each with the resistances that one solve for each candidate gives."""
    cases = []
    for seed, phi in enumerate((None, 1, 0.8, 0.3)):
        net = oracle.smooth_network(seed, 18, directed=seed % 2)
        given = net.adjacency, net.resistance, net.opinions, 10, phi
        cases.append((given, reference.lazy_greedy(*given)))
    return cases


def test_greedy_chooses_exactly_what_algorithm_2_does(algorithm_2, columns):
    fast.System(*algorithm_2[0][0][:3]).columns([0, 1, 2])  # too few to factorise for
    for given, expected in algorithm_2:
        assert np.array_equal(fast.lazy_greedy(*given), expected)


@pytest.mark.parametrize("stooge", ["resistance", "opinion", "both"])
def test_bounding_the_gains_changes_no_choice_of_full_greedy(stooge):
    for seed in range(150):
        net = oracle.random_network(seed, 150, 40, roles=seed % 2)
        net = oracle.with_ranges(net, seed) if seed % 3 == 0 else net
        net = net.replace(opinions=net.opinions.round()) if seed % 7 == 0 else net
        goal = {"quantile": [0.5, 0.3, 0.85][seed % 5 % 3], "stooge": stooge}
        with taking(must_not=["prospects"], bounded_products=np.inf):
            plain = fjsway.shift(net, 12, "greedy", direction="auto", **goal)
        with taking(["prospects"] if plain.l0 else [], bounded_products=0):
            bounded = fjsway.shift(net, 12, "greedy", direction="auto", **goal)
        assert bounded.stooges == plain.stooges, seed


def test_batches_come_near_full_greedy_on_the_mean():
    shares = []
    for seed in range(12):
        net = oracle.smooth_network(seed, 200, directed=seed % 2)
        net = net.replace(**oracle.random_roles(np.random.default_rng(seed), 200))
        net = oracle.with_ranges(net, seed) if seed % 3 == 0 else net
        with taking(["batches"], batched_rows=50):
            result = fjsway.shift(net, 30, "lazy-greedy", objective="mean", screen=True)
        oracle.check_result(net, result)
        for spent, value in result.history[1:]:
            first = np.array(result.stooges)[np.cumsum(net.costs[list(result.stooges)]) <= spent]
            alpha = np.where(np.isin(np.arange(200), first), result.resistance, net.resistance)
            expected = oracle.measure("mean", net, oracle.opinions(net, alpha))
            assert value == pytest.approx(expected, abs=1e-9)
        full = fjsway.shift(net, 30, "greedy", objective="mean")
        shares.append((result.value - full.value_before) / (full.value - full.value_before))
    assert min(shares) > 0.9 and np.mean(shares) > 0.97


def test_screening_reports_exact_steps(columns):
    for seed, n in enumerate((40, 40, 40, 40, 40, 80)):
        net = oracle.smooth_network(seed, n, directed=seed % 2)
        result = fjsway.shift(net, n - 10 if seed else 1, "lazy-greedy", screen=True)
        oracle.check_result(net, result)
        assert result.shortcut == "screened" and "(lazy-greedy, screened)" in result.summary()
        for count, step in enumerate(result.history):
            taken = np.isin(np.arange(n), result.stooges[:count])
            x = oracle.opinions(net, np.where(taken, result.resistance, net.resistance))
            assert step.median == pytest.approx(np.median(x), abs=1e-10)
        assert np.all(np.diff([step.median for step in result.history]) > 0)


def test_screening_starts_by_predicted_work_and_says_so(tmp_path):
    net = oracle.smooth_network(0)
    work = len(net) * net._work
    for limit, screen, shortcut in (
        (work, None, None),
        (work - 1, None, "screened"),
        (0, False, None),
    ):
        with taking(exact_lazy_work=limit):
            result = fjsway.shift(net, 5, "lazy-greedy", screen=screen)
            assert fjsway.shift(net, 5, "greedy").shortcut is None
        result.to_json(tmp_path / "result.json")
        assert fjsway.read_result(tmp_path / "result.json").shortcut == result.shortcut == shortcut


def test_a_shortlist_of_everyone_is_full_greedy():
    for seed in range(5):
        net = oracle.smooth_network(seed, directed=seed % 2)
        with taking(exact_lazy_work=len(net) * net._work - 1, first_shortlist=2):
            screened = fjsway.shift(net, 4, "lazy-greedy")
        assert screened.shortcut and screened.stooges == fjsway.shift(net, 4, "greedy").stooges


def test_a_system_factorises_only_once_that_repays():
    net = generators.power_law(1500)
    system = fast.System.from_network(net)
    with taking(must_not=["lu"]):
        system.solve(net.opinions), system.what_if(7, 1), system.columns(range(8))
    with taking(["lu"], ["blocks"]):
        system.diagonal()
    with taking(["blocks"], ["lu"]):  # these factors would be nearly full
        fast.System.from_network(generators.gnp(1500, 0.02)).columns(range(400))
