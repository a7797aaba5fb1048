"""Edges that move a quantile or flip the vote, against brute force and dense solves."""

import itertools
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import fjsway
from fjsway import generators
from fjsway._command.main import main
from tests import oracle
from tests.fast.test_links import edited, on
from tests.rewire.test_rewire import allowed


def flipped(net, A, classic, threshold, direction, quantile=0.5):
    after = on(net, A, classic)
    return oracle.is_flip(after, oracle.opinions(after), threshold, direction, quantile)


def with_edges(net, edges, weight):
    A = net.adjacency.toarray()
    for edge in edges:
        A = edited(A, *edge, weight, not net.directed)
    return A


@pytest.mark.parametrize("action", ["add", "remove"])
def test_the_fewest_edges_are_those_of_brute_force(action):
    seen, missed = set(), 0
    for seed in range(40):
        rng, classic, weight = np.random.default_rng(seed), seed % 3 == 0, float(action == "add")
        net = oracle.random_network(seed, 7, roles=True)
        net, direction = on(net, net.adjacency, classic), ["up", "down"][seed % 2]
        pairs = [tuple(p) for p in rng.permutation(allowed(net, action))[:8].tolist()]
        quantile, x = rng.choice([0.5, 0.3]), oracle.opinions(net)[net.voters]
        threshold = np.quantile(x, quantile) + rng.uniform(-0.03, 0.15) * (1 - seed % 2 * 2)
        goal = threshold, direction, quantile
        sets = (c for k in range(len(pairs) + 1) for c in itertools.combinations(pairs, k))
        flips = (len(c) for c in sets if flipped(net, with_edges(net, c, weight), classic, *goal))
        fewest = next(flips, None)
        plan = fjsway.rewire(
            net, None, "median", direction, action, pairs, threshold=threshold, quantile=quantile
        )
        seen.add(plan.status)
        assert np.array_equal(plan.network.adjacency.toarray(), with_edges(net, plan.edges, weight))
        assert (plan.status == "already") == (fewest == 0), seed
        assert plan.status != "impossible" or (fewest is None and not classic), seed
        assert bool(plan.edges) == (plan.status == "flipped")
        if plan.edges:
            assert flipped(net, with_edges(net, plan.edges, weight), classic, *goal), seed
        missed += len(plan.edges) != (fewest or 0)
    assert seen == {"flipped", "already", "impossible", "not-found"} and missed == 0


def test_impossible_rests_on_the_ceiling_of_given_resistances():
    net = fjsway.Network([(0, 1), (1, 2), (3, 4)], [0, 0, 0, 1, 1])
    assert fjsway.rewire(net, None).status == "impossible"  # 0.5 is no vote
    assert "Impossible to flip up by any edges" in fjsway.rewire(net, None).summary()
    assert fjsway.rewire(net, None, threshold=0.5 - 1e-6).status == "not-found"
    assert fjsway.rewire(net, None, threshold=0.1).status == "flipped"
    classic = fjsway.rewire(net.replace(resistance="classic"), None, threshold=2)
    assert classic.status == "not-found" and "does not prove" in classic.summary()


def test_a_flip_of_a_larger_network_and_its_words():
    net = generators.power_law(1500)
    plan = fjsway.rewire(net, None, threads=1)
    assert (plan.status, plan.direction, plan.budget) == ("flipped", "up", None)
    assert flipped(net, with_edges(net, plan.edges, 1), False, 0.5, "up")
    assert not flipped(net, with_edges(net, plan.edges[:-1], 1), False, 0.5, "up")
    assert "upper bound" in plan.summary() and "No further edge" not in plan.summary()
    assert plan.history[0] == (0, plan.value_before)
    assert plan.history[-1] == (len(plan.edges), plan.value)
    assert fjsway.rewire(net, None, threads=3).edges == plan.edges
    assert fjsway.rewire(plan.network, None, direction="up").status == "already"
    late = fjsway.rewire(net, None, time_limit=0)
    assert (late.status, late.timed_out, late.edges) == ("not-found", True, ())


def test_batches_move_a_median_that_no_single_edge_moves():
    """Most nodes are tied at the median, so each exact gain is 0."""
    ring = [(u, (u + 1) % 200) for u in range(200)]
    net = fjsway.Network([*ring, (200, 201)], [0] * 200 + [1, 1], directed=True)
    gains = fjsway.fast.System.from_network(net).edge_gains(allowed(net, "add"))
    plan = fjsway.rewire(net, 50, "median", "up")
    assert gains.max() < 1e-9 and plan.value > 0.06  # as by linking every fourth node
    assert plan.value == pytest.approx(np.median(oracle.opinions(plan.network)))


@pytest.mark.parametrize("direction", ["up", "down"])
def test_a_quantile_of_the_voters(direction):
    net = generators.power_law(400).replace(voters=range(0, 400, 2))
    plan, median = (fjsway.rewire(net, 15, "median", direction, quantile=q) for q in (0.2, 0.5))
    ours, other = (np.quantile(oracle.opinions(p.network)[::2], 0.2) for p in (plan, median))
    assert plan.value == pytest.approx(ours) and "0.2 quantile" in plan.summary()
    assert (ours > other) == (direction == "up") and plan.status == "shifted"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"budget": None, "objective": "mean"}, "mean needs a budget"),
        ({"budget": 2, "quantile": 0.3}, "and no quantile"),
        ({"budget": 2, "direction": "auto"}, "takes direction='up' or 'down'"),
        ({"budget": None, "threshold": "half"}, "threshold"),
    ],
)
def test_bad_requests(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        fjsway.rewire(fjsway.example("karate"), **options)


def test_the_command_without_a_budget(capsys):
    assert (
        main(["rewire", "--example", "karate", "--threshold=0.4", "--direction=up", "--json"]) == 0
    )
    facts = json.loads(capsys.readouterr().out)
    plan = fjsway.rewire(fjsway.example("karate"), None, direction="up", threshold=0.4)
    assert (facts["status"], facts["edges"]) == (plan.status, list(map(list, plan.edges)))
    assert (facts["threshold"], facts["budget"], plan.status) == (0.4, None, "flipped")


def test_a_released_rewiring_opens():
    plan = pickle.loads((Path(__file__).parents[1] / "stored/rewiring-3.pickle").read_bytes())
    assert (plan.status, plan.quantile, plan.edges) == ("shifted", 0.5, (("a", "d"),))
    assert plan.summary().startswith("Added 1 edge, to move the polarization down.\n")
    assert plan.opinions == pytest.approx(oracle.opinions(plan.network))
