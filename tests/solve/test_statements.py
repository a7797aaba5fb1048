"""What a result says is true: when time runs out, on any scale, and of every kind of stooge."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import fjsway
from fjsway import fast, generators, reference
from fjsway._analyse.bench.clock import timed
from fjsway._base.words import bound_text
from fjsway._solve.methods.table import METHODS
from tests import oracle


@pytest.mark.parametrize("method", [name for name in METHODS if METHODS[name].quantiles])
def test_a_run_says_whether_the_time_limit_cut_it_short(method, tmp_path):
    net = generators.deep_hierarchy(3000, mean=0.485) if method == "tree" else generators.grid()
    for cut in (
        fjsway.flip(net, method=method, time_limit=0),
        fjsway.shift(net, 5, method, time_limit=0),
    ):
        assert cut.timed_out and "time limit" in cut.summary()
        assert cut.status != "flipped" or cut.l0 < 0.9 * len(net)
        cut.to_json(tmp_path / "r.json")
        assert fjsway.read_result(tmp_path / "r.json").timed_out
    options = {"effort": 0.05} if method == "search" else {}
    whole = fjsway.shift(net, 5, method, time_limit=1000, **options)
    assert not whole.timed_out and "time limit" not in whole.summary()


def test_a_sweep_shows_the_runs_that_were_cut_short():
    runs = fjsway.sweep(generators.grid(), {"degree": {"time_limit": 0}, "greedy": {}})
    assert [row["timed_out"] for row in runs] == [True, False]
    assert "timed_out" in runs.summary()


def test_the_status_of_a_shift_is_the_way_that_the_median_went():
    statuses = set()
    for seed in range(150):
        direction, sign = (("up", 1), ("down", -1))[seed % 2]
        result = fjsway.shift(oracle.random_network(seed), 2, "random", direction=direction)
        gain = round(sign * (result.median - result.median_before), 9)
        assert result.status == ("shifted" if gain > 0 else "backward" if gain else "unchanged")
        assert ("backward" in result.summary()) == (gain < 0)
        statuses.add(result.status)
    assert len(statuses) == 3


@pytest.mark.parametrize("stooge", ["resistance", "opinion", "both"])
def test_the_ceiling_of_a_won_vote_is_that_of_the_kind_of_stooge(stooge):
    net = generators.org_chart(12, mean=0.7)
    won = fjsway.flip(net, method="tree", direction="up", stooge=stooge)
    assert won.status == "already"
    assert won.ceiling == pytest.approx(fjsway.shift(net, 12, "tree", stooge=stooge).median)


def test_a_hierarchys_history_follows_its_stooges():
    net = generators.random_hierarchy(200, mean=0.485)
    result = fjsway.flip(net)
    assert len(result.history) == result.l0 + 1 > 4
    for count, median in result.history:
        taken = np.isin(range(200), result.stooges[: int(count)])
        x = oracle.solve(oracle.dense_w(net), np.where(taken, result.resistance, 0.5), net.opinions)
        assert median == pytest.approx(np.median(x))


def test_a_printed_bound_is_rounded_outward():
    assert [bound_text(2.0051, 3, upper) for upper in (False, True)] == ["2", "2.01"]
    assert [bound_text(-0.66666, 2, upper) for upper in (False, True)] == ["-0.67", "-0.66"]
    assert [bound_text(0.2 + step, 3, False) for step in (0, -1e-14)] == ["0.2", "0.199"]


def test_words_count_people_only_where_that_is_what_was_proved():
    """Each of four followers costs 1. The one whom they all follow would do alone, but is dear."""
    edges = [(0, 4), (1, 4), (2, 4), (3, 4), (4, 5)]
    net = fjsway.Network(edges, [0.4] * 4 + [0.1, 1], directed=True, costs=[1] * 4 + [9, 1])
    assert fjsway.flip(net.replace(costs=1)).l0 == 1
    cheapest = fjsway.flip(net)
    assert cheapest.l0 == cheapest.cost == 2
    hurried = replace(cheapest, optimal=False)
    assert "2 stooges at a cost of 2" in cheapest.summary()
    assert "no cost below 2" in hurried.summary() and "fewer" not in hurried.summary()
    assert "2 people at a cost of 2" in (words := fjsway.audit(net, 0).summary())
    assert "the minimum cost" in words
    assert "cost" not in fjsway.flip(net.replace(protected=[4])).summary()


def test_auto_goes_against_the_side_that_has_won():
    misleading = 0
    for seed in range(300):
        net, rng = oracle.random_network(seed, 7, roles=seed % 2), np.random.default_rng(seed)
        x, goal = oracle.opinions(net), {"threshold": rng.random(), "quantile": rng.random()}
        above = np.quantile(x[net.voters], goal["quantile"]) > goal["threshold"]
        won = [way for way in ("up", "down") if oracle.is_flip(net, x, direction=way, **goal)]
        winner = won[0] if won else "up" if above else "down"
        assert fjsway.flip(net, method="degree", **goal).direction != winner
        misleading += above != (winner == "up")
    assert misleading > 5


@pytest.mark.parametrize(
    ("opinions", "ends"),
    [
        ((0.3, 0.45), (0, 1)),
        ((0.1, 0.2), (0, 1)),
        ((-0.1, 1.2), (-0.1, 1.2)),
        ((-0.2, 0.2), (-1, 1)),
        ((2, 5), (2, 5)),
        ((0.01, 0.02), (0.01, 0.02)),
    ],
)
def test_the_default_extreme_is_the_end_of_the_scale_or_of_its_mirror_image(opinions, ends):
    for sign, (way, end) in itertools.product((1, -1), zip((-1, 1), ends, strict=True)):
        net = fjsway.Network([(0, 1)], sign * np.array(opinions))
        direction = "up" if sign * way > 0 else "down"
        result = fjsway.shift(net, 2, direction=direction, stooge="opinion", objective="mean")
        assert result.innate.tolist() == [sign * end] * 2


@pytest.mark.parametrize(("low", "unit"), [(0, 100), (1, 6), (-1, 2), (0, 1e-3)])
def test_defaults_follow_the_scale_of_the_opinions(low, unit):
    net, middle = fjsway.example("karate"), low + unit / 2
    scaled = net.replace(opinions=low + unit * net.opinions)
    assert fjsway.influence(scaled, middle) == pytest.approx(fjsway.influence(net), abs=1e-8)
    trials = [
        fjsway.robustness(n, fjsway.flip(n, t, effort=0.05), trials=5, effort=0.02).votes.tolist()
        for n, t in ((net, 0.5), (scaled, middle))
    ]
    assert trials[0] == trials[1]
    for backend in (fast, reference):
        plain, other = (
            backend.sigmoid_ascent(net.adjacency, 0.5, n.opinions, 2, theta=t, steps=3)
            for n, t in ((net, 0.5), (scaled, middle))
        )
        assert other == pytest.approx(plain, abs=0.01)
    tree = fjsway.Network([(0, 1), (0, 2)], low + unit * np.array([0, 1, 0.9]), directed=True)
    moved = fjsway.shift(tree, 3, "tree", direction="down", threshold=middle, stooge="both")
    assert moved.median == pytest.approx(low)


def test_defaults_stay_as_they_are_between_0_and_1():
    net = oracle.smooth_network(0)
    assert np.array_equal(fjsway.influence(net), fjsway.influence(net, tau=25))


@pytest.mark.parametrize("method", ["auto", "huber", "sigmoid"])
def test_continuous_flips_are_found_wherever_one_exists(method):
    rng = np.random.default_rng(0)
    singular = [
        oracle.smooth_network(n, n, directed=n % 2).replace(resistance=0, opinions=np.eye(n)[0])
        for n in (3, 4, 7)
    ]
    stars = [
        generators.star(30, opinions=kind, seed=rng.integers(99))
        for kind in ("normal", "lognormal")
    ]
    singular.append(fjsway.Network([(0, 1), (1, 2)], [0, 0, 1], resistance=0))
    for net in (*singular, *stars, generators.trap(6)):
        result = fjsway.flip(net, method=method, norm=1)
        assert result.status == "flipped", net
        x = oracle.solve(oracle.dense_w(net), result.resistance, net.opinions)
        assert oracle.is_flip(net, x, 0.5, result.direction)


def test_a_search_that_was_given_time_to_use_is_not_cut_short():
    net = generators.grid()
    for search in (partial(fjsway.flip, net), partial(fjsway.shift, net, 20)):
        usual, _ = timed(search)
        result = search(time_limit=0.5 + 6 * usual)
        assert not result.optimal  # so it went on to the end
        assert not result.timed_out and "time limit" not in result.summary()
