"""Reference figures on real networks, each checked by SciPy's direct solver as well."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import spsolve

import fjsway
from bench.datasets import BEST_KNOWN, TOPICS
from tests.oracle import is_flip, real

EQUILIBRIA = {
    "beefban-f": (0.109118, 0.462793),
    "beefban-r": (0.092861, 0.490813),
    "russia-f": (0.114157, 0.477142),
    "russia-r": (0.054985, 0.489543),
    "baltimore-f": (0.162673, 0.451846),
    "baltimore-r": (0.849496, 0.507752),
    "gunsense-f": (0.843742, 0.533290),
    "gunsense-r": (0.105147, 0.484452),
    "gilets-jaunes": (0.341219, 0.289335),
    "reddit": (0.498964, 0.497975),
    "slashdot": (0.449309, 0.449475),
}
LAZY_AND_FULL = {
    "beefban-f": (210, 132),
    "beefban-r": (324, 43),
    "russia-f": (471, 327),
    "russia-r": (863, 812),
    "baltimore-f": (214, 154),
    "baltimore-r": (723, 370),
    "gunsense-f": (318, 209),
    "gunsense-r": (2363, None),
}
SIMPLE_BOUNDS = dict(zip(TOPICS, (12, 15, 18, 23, 22, 30, 27, 95), strict=True))


def confirmed(net, result):
    A = net.adjacency + net.self_weight * sp.eye_array(len(net))
    A = A + sp.diags_array((A.sum(axis=1) == 0) * 1.0)
    X = sp.eye_array(len(net)) - sp.diags_array((1 - result.resistance) / A.sum(axis=1)) @ A
    x = spsolve(X.tocsc(), result.resistance * net.opinions, permc_spec="MMD_AT_PLUS_A")
    return np.abs(x - result.opinions).max() < 1e-9 and is_flip(net, x, 0.5, result.direction)


@pytest.mark.parametrize("name", EQUILIBRIA)
def test_median_and_mean(name):
    x = fjsway.equilibrium(real(name))
    assert (np.median(x), x.mean()) == pytest.approx(EQUILIBRIA[name], abs=1e-6)


@pytest.mark.parametrize("name", LAZY_AND_FULL)
def test_greedy_counts(name):
    net = real(name)
    for method, count in zip(["lazy-greedy", "greedy"], LAZY_AND_FULL[name], strict=True):
        if count:
            result = fjsway.flip(net, method=method)
            assert (result.l0, result.shortcut) == (count, None)
            assert confirmed(net, result)


@pytest.mark.parametrize(
    ("name", "lazy", "full"), [("beefban-f", 0.2684, 0.3494), ("gilets-jaunes", 0.3563, 0.3558)]
)
def test_greedy_shifts(name, lazy, full):
    net = real(name)
    assert fjsway.shift(net, 50, "lazy-greedy").median == pytest.approx(lazy, abs=1e-4)
    assert fjsway.shift(net, 50, "greedy").median >= full - 1e-4
    assert fjsway.shift(net, 50, effort=0.1).median > max(lazy, full) + 1e-3


@pytest.mark.parametrize("name", TOPICS)
def test_the_default_is_near_the_best_known(name):
    net, best, bound = real(name), BEST_KNOWN[name], SIMPLE_BOUNDS[name]
    result = fjsway.flip(net, effort=1 if best < 100 else 0.3)
    assert confirmed(net, result)
    assert bound <= result.lower_bound <= result.l0 <= 1.05 * best
    if best == bound:  # baltimore-r: a small group behind the hubs
        assert (result.l0, result.optimal) == (best, True)


def test_a_network_that_cannot_be_flipped():
    result = fjsway.flip(real("gilets-jaunes"))
    assert (result.status, result.reachable_votes, result.l0) == ("impossible", 309, 0)
    assert "309 votes are within reach" in result.summary()


@pytest.mark.parametrize(
    ("name", "budget"), [("beefban-f", 60.5), ("baltimore-f", 42.5), ("russia-r", 404)]
)
def test_huber_budgets(name, budget):
    result = fjsway.flip(real(name), method="huber")
    assert confirmed(real(name), result)
    assert result.l1 <= budget


SHIFTS = (("mean", "up"), ("polarization", "up"), ("polarization", "down"), ("mse", "up"))
GREEDY_VALUES_AND_DRIFT = {
    "reddit": ((0.503644, 0.001005, 0.000257, 0.0010055), 0.04384),
    "beefban-f": ((0.485216, 0.208252, 0.188343, 0.2084823), 0.41046),
    "russia-f": ((0.486717, 0.223239, 0.212425, 0.2232661), 0.44465),
    "beefban-r": ((0.497714, 0.245376, 0.235279, 0.2453757), 0.46327),
}


@pytest.mark.parametrize("name", GREEDY_VALUES_AND_DRIFT)
def test_other_objectives_and_the_least_drift(name):
    net, (values, drift) = real(name), GREEDY_VALUES_AND_DRIFT[name]
    for (objective, direction), value in zip(SHIFTS, values, strict=True):
        goal = {"objective": objective, "direction": direction}
        greedy, default = (
            fjsway.shift(net, 20, "greedy", **goal),
            fjsway.shift(net, 20, effort=0.1, **goal),
        )
        assert greedy.value == pytest.approx(value, abs=1e-6)
        assert (default.value - greedy.value) * (1 if direction == "up" else -1) > -1e-10
    result = fjsway.flip(net, norm=np.inf)
    assert result.optimal and confirmed(net, result)
    assert (result.lower_bound, result.spent) == pytest.approx((drift, drift), abs=1e-5)


@pytest.mark.parametrize(("name", "bound"), [("abortion", 79), ("election", 145)])
def test_continuous_opinions_get_a_near_flip_and_a_real_bound(name, bound):
    result = fjsway.flip(real(name))
    assert confirmed(real(name), result)
    assert 0.4 * bound <= result.lower_bound <= result.l0 <= 1.05 * BEST_KNOWN[name]
    assert fjsway.flip(real(name), effort=2).lower_bound >= 0.95 * bound


@pytest.mark.parametrize("seed", range(1, 7))
def test_no_seed_keeps_to_the_dear_group(seed):
    """Scores lead to a group that takes 37 stooges."""
    assert fjsway.flip(real("beefban-r"), seed=seed).l0 <= 1.1 * BEST_KNOWN["beefban-r"]


def test_a_start_that_takes_long_leaves_room_for_others():
    """The first start is slow, and ends at over four times the optimum of 30."""
    net = real("baltimore-r")
    assert np.median([fjsway.flip(net, effort=0.5, seed=seed).l0 for seed in range(5)]) <= 33
