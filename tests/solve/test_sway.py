"""What flip and shift promise, whatever the method."""

import dataclasses

import numpy as np
import pytest

import fjsway
from fjsway._solve.methods.table import METHODS
from tests import oracle

GENERAL = ["auto", *(name for name in METHODS if name not in ("tree", "ascent"))]


@pytest.mark.parametrize("method", GENERAL)
def test_figures_match_a_dense_solve_under_every_option(method):
    statuses = set()
    for seed in range(60):
        net, rng = oracle.random_network(seed, roles=True), np.random.default_rng(seed)
        goal = {"direction": rng.choice(["up", "down"]), "quantile": rng.choice([0.5, 0.25, 0.8])}
        flipped = fjsway.flip(net, rng.uniform(0.3, 0.7), method, 0, **goal)
        shifted = fjsway.shift(net, seed % 5, method, 0, **goal)
        for result in (flipped, shifted):
            oracle.check_result(net, result)
            statuses.add(result.status)
    assert statuses >= {"flipped", "already", "shifted", "unchanged"}


@pytest.mark.parametrize("method", GENERAL)
def test_down_is_up_mirrored(method):
    net = oracle.smooth_network(1)
    up = fjsway.flip(net, 0.47, method, quantile=0.25)
    down = fjsway.flip(net.replace(opinions=-net.opinions), -0.47, method, quantile=0.75)
    assert (up.direction, down.direction, up.status) == ("up", "down", "flipped")
    assert np.array_equal(up.resistance, down.resistance)
    assert down.median == pytest.approx(-up.median)


def test_a_tied_vote_is_no_flip():
    result = fjsway.flip(fjsway.example("karate"))
    assert result.median_before == pytest.approx(0.473523, abs=1e-6)
    assert (result.votes_before, result.votes_needed, result.l0) == (17, 18, 2)


def test_an_opinion_on_the_threshold_is_no_vote():
    net = fjsway.Network([[0, 0, 1], [0, 0, 1], [0, 0, 0]], [0, 0, 1])
    result = fjsway.flip(net)
    assert (result.direction, result.votes_before, result.l0) == ("up", 1, 1)


@pytest.mark.parametrize(("direction", "quantile", "needed"), [("up", 0.9, 2), ("down", 0.3, 4)])
def test_rounding_does_not_decide_the_votes_needed(direction, quantile, needed):
    net = oracle.smooth_network(0, 10)
    assert fjsway.flip(net, direction=direction, quantile=quantile).votes_needed == needed


def test_a_result_is_frozen():
    result = fjsway.flip(fjsway.example())
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.l0 = 0
    with pytest.raises(ValueError, match="read-only"):
        result.resistance[0] = 0


def test_running_out_of_time_is_not_a_flip():
    result = fjsway.flip(oracle.smooth_network(0), method="greedy", time_limit=0)
    assert (result.status, result.l0) == ("not-found", 0)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"budget": -1}, "budget must not be negative"),
        ({"budget": np.nan}, "budget must be finite, not NaN"),
        ({"budget": 1.5}, "whole number"),
        ({"budget": "3"}, "budget must be a number"),
        ({"threshold": np.inf}, "threshold must be finite"),
        ({"quantile": 1}, "quantile must be strictly between 0 and 1"),
        ({"direction": "left"}, "direction must be one of"),
        ({"method": "magic"}, "method must be one of"),
        ({"method": "greedy", "norm": 1}, "cannot honour norm=1"),
        ({"method": "greedy", "phi": 0.5}, "belongs to 'lazy-greedy'"),
        ({"method": "lazy-greedy", "phi": 2}, "phi must be between 0 and 1"),
        ({"threads": 0}, "threads must be between"),
        ({"time_limit": -1}, "time_limit must not be negative"),
        ({"solver": "qr"}, "solver must be one of"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fjsway.shift(fjsway.example(), **{"budget": 1} | arguments)


@pytest.mark.parametrize("ends", [(-1, 1), (0, 10)])
def test_another_scale_with_the_default_threshold_warns(ends):
    net = fjsway.example().replace(opinions=np.linspace(*ends, 34))
    with pytest.warns(fjsway.InputWarning, match="threshold"):
        assert fjsway.flip(net).threshold == 0.5
    assert fjsway.flip(net, threshold=0.5).threshold == 0.5  # a choice needs no warning
