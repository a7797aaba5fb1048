"""Shifts of the mean, of the quadratic measures and of a user's function."""

import numpy as np
import pytest

import fjsway
from fjsway import fast, reference
from tests import oracle

NAMES = ("mean", "polarization", "mse", "disagreement", "conflict", "controversy")
SIGNS = {"up": 1, "down": -1}
every_objective = pytest.mark.parametrize("name", NAMES)


def single_changes(net, name, alpha):
    """The value after each node has gone to each end of its range, of shape (2, n)."""
    n = len(net)
    trials = np.tile(alpha, (2, n, 1))
    trials[:, np.arange(n), np.arange(n)] = net.resistance_range
    return oracle.measure(name, net, oracle.settle(oracle.dense_w(net), trials, net.opinions))


@every_objective
def test_each_round_of_greedy_takes_the_best_change(name):
    for seed in range(40):
        net = oracle.random_network(seed, 8, 3, roles=seed % 2)
        net = oracle.with_ranges(net, seed) if seed % 3 else net
        direction = ("up", "down")[seed // 2 % 2]
        result = fjsway.shift(net, 3, "greedy", direction=direction, objective=name)
        oracle.check_result(net, result)
        alpha, value, left = net.resistance.copy(), result.value_before, 3
        for node in (*result.stooges, None):
            gains = SIGNS[direction] * (single_changes(net, name, alpha) - value) / net.costs
            closed = net.protected | (alpha != net.resistance) | (net.costs > left)
            gains = np.where(closed, 0, gains).max(axis=0)
            assert (0 if node is None else gains[node]) >= gains.max() - 1e-7
            if node is not None:
                alpha[node], left = result.resistance[node], left - net.costs[node]
                value = oracle.measure(name, net, oracle.opinions(net, alpha))


@every_objective
def test_the_default_is_near_brute_force_and_no_worse_than_greedy(name):
    misses = 0
    for seed in range(24):
        net = oracle.random_network(seed, 6, 3, roles=seed % 2)
        net = oracle.with_ranges(net, seed) if seed % 3 else net
        direction = ("up", "down")[seed // 2 % 2]
        goal, sign = {"direction": direction, "objective": name}, SIGNS[direction]
        _, costs, x = oracle.interventions(net)
        best = (sign * oracle.measure(name, net, x))[costs <= 3].max()
        result = fjsway.shift(net, 3, effort=0.1, **goal)
        oracle.check_result(net, result)
        assert sign * result.value >= sign * fjsway.shift(net, 3, "greedy", **goal).value - 1e-9
        assert (result.ceiling is not None) == (name == "mean")
        assert not result.optimal or sign * result.value == pytest.approx(best, abs=1e-9)
        misses += sign * result.value < best - 1e-9
    assert misses <= 2


@every_objective
@pytest.mark.parametrize("direction", SIGNS)
def test_every_method_and_norm_moves_it_the_right_way(name, direction):
    net = oracle.smooth_network(len(name), 30, directed=direction == "up")
    ways = [("lazy-greedy", 0, 4), ("ascent", 0, 4), ("ascent", 1, 2), ("ascent", 2, 1)]
    for method, norm, budget in (*ways, ("auto", 1, 2), ("auto", np.inf, 0.1)):
        options = {"effort": 0.05} if method == "auto" else {"steps": 20} if norm else {}
        result = fjsway.shift(net, budget, method, norm, direction, objective=name, **options)
        oracle.check_result(net, result)
        assert (result.status, result.objective) == ("shifted", name)
        assert SIGNS[direction] * (result.value - result.value_before) > 0
        assert (result.history[0].value, result.history[-1].value) == (
            result.value_before,
            result.value,
        )


def test_a_resistance_inside_the_range_can_be_best():
    """Only the middle node can change, and it does least harm halfway between its neighbours."""
    net = fjsway.Network(
        [(1, 2)], [0.0, 0.0, 1.0], 1, protected=[0, 2], nodes=range(3), directed=True
    )
    result = fjsway.shift(net, 1, direction="down", objective="polarisation")
    assert result.resistance[1] == pytest.approx(0.5, abs=1e-3)
    assert result.value == pytest.approx(1 / 6)


@pytest.mark.parametrize("method", ["auto", "greedy", "lazy-greedy", "ascent"])
def test_a_function_does_what_its_name_does(method):
    def variance(x):
        return x.var(), 2 * (x - x.mean()) / len(x)

    net = oracle.smooth_network(3, 30)
    options = {"effort": 0.05} if method == "auto" else {}
    named, given = (
        fjsway.shift(net, 4, method, direction="down", objective=objective, **options)
        for objective in ("polarization", variance)
    )
    assert given.objective == "custom" and given.value == pytest.approx(given.opinions.var())
    assert given.value == pytest.approx(named.value, rel=1e-3)


@pytest.mark.parametrize("method", ["auto", "greedy", "ascent"])
def test_what_a_function_raises_reaches_the_caller(method):
    calls = iter(range(6))

    def failing(x):
        return 1 / (5 - next(calls, 5)) + x.sum(), np.ones(len(x))

    with pytest.raises(ZeroDivisionError):
        fjsway.shift(oracle.smooth_network(0, 20), 3, method, objective=failing)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"objective": "variance"}, "polarization"),
        ({"objective": lambda x: 1.0}, "its value and its slope"),
        ({"objective": lambda x: (np.nan, x)}, "objective's value"),
        ({"objective": lambda x: (1.0, x[1:])}, "slope"),
        ({"objective": "mean", "method": "huber"}, "use .*'ascent'"),
        ({"objective": "mean", "method": "degree"}, "use 'search'"),
        ({"objective": "mean", "method": "tree"}, "use 'search'"),
        ({"objective": "mean", "quantile": 0.3}, "no quantile"),
        ({"method": "ascent"}, "use .*'huber'"),
        ({"objective": "conflict", "stooge": "opinion"}, "use stooge='resistance'"),
        ({"method": "huber", "stooge": "both"}, "use 'search'"),
        ({"norm": 1, "stooge": "opinion"}, "use norm=0"),
        ({"method": "greedy", "norm": 2}, "use 'search'"),
        ({"method": "sigmoid", "norm": np.inf}, "use 'search'"),
        ({"norm": 3}, "0, 1, 2 or math.inf"),
    ],
)
def test_a_refusal_names_what_would_work(arguments, words):
    with pytest.raises(ValueError, match=words):
        fjsway.shift(fjsway.example("karate"), 2, **arguments)


@every_objective
@pytest.mark.parametrize("module", [fast, reference])
def test_a_system_gives_every_gain(name, module):
    for seed in range(8):
        net = oracle.random_network(seed, 9, 3, roles=True).replace(protected=[])
        net = oracle.with_ranges(net, seed) if seed % 2 else net
        direction = ("up", "down")[seed // 2 % 2]
        gains, _ = module.System.from_network(net).gains(name, direction)
        change = single_changes(net, name, net.resistance) - oracle.measure(
            name, net, oracle.opinions(net)
        )
        best = (SIGNS[direction] * change).max(axis=0)
        assert gains == pytest.approx(best.clip(0), abs=1e-7)
