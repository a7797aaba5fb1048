"""Flips, shifts and proofs with turnout and districts, against brute force in exact fractions."""

import math
import os
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from bench.tuned import tuned
from fjsway import fast, generators, reference
from tests import oracle
from tests.fast.test_links import edited

ROUNDS = int(os.environ.get("FJSWAY_PROOFS", "1"))


def deciding(net, x, direction="up", quantile=0.5):
    """By the definition, going up or mirrored. Weights count as the decimals that they print as."""
    share = Fraction(str(quantile))
    y, share = (x, 1 - share) if direction == "up" else (-x, share)
    weights = [Fraction(str(w)) * bool(v) for w, v in zip(net.turnout, net.voters, strict=True)]

    def greatest(blocs, part):
        total = sum(weight for _, weight in blocs)
        wins = (t for t, _ in blocs if sum(w for level, w in blocs if level >= t) > part * total)
        return max(wins, default=-math.inf)

    if net.districts is None:
        return greatest(list(zip(y, weights, strict=True)), share)
    blocs = {label: [] for label in net.seats}
    for label, opinion, weight in zip(net.districts, y, weights, strict=True):
        blocs[label].append((opinion, weight))
    half = Fraction(1, 2)
    return greatest([(greatest(blocs[k], half), seats) for k, seats in net.seats.items()], share)


def wins(net, x, threshold=0.5, direction="up", quantile=0.5):
    cutoff = threshold if direction == "up" else -threshold
    return deciding(net, x, direction, quantile) > cutoff + 1e-9 * max(
        1, np.abs(net.opinions).max()
    )


def elections(count):
    """With ties, weights of 0, empty districts and districts without seats."""
    for seed, (net, goal) in enumerate(oracle.small_cases(count, 6)):
        rng, n, given = np.random.default_rng([seed, 7]), len(net), {}
        if seed % 4 != 1:
            given["turnout"] = rng.choice(
                [[0, 1, 2, 3], [0, 0.1, 0.2, 0.3], [1, 1, 1, 50]][seed % 3], n
            )
            given["turnout"][net.voters.argmax()] += 1
        if seed % 4 != 0:
            given["districts"] = rng.integers(rng.integers(1, 5), size=n).tolist()
            given["seats"] = {k: int(rng.integers(4)) for k in given["districts"]}
            given["seats"][given["districts"][0]] += 1
        yield net.replace(**given), goal


def cheapest(net, goal, stooge="resistance"):
    _, costs, x = oracle.interventions(net, stooge, [float(goal["direction"] == "up")])
    order = np.argsort(costs, kind="stable")
    return next((costs[i] for i in order if wins(net, x[i], **goal)), math.inf)


@pytest.mark.parametrize("stooge", ["resistance", "both"])
def test_the_cheapest_flip_and_its_bounds(stooge):
    seen = set()
    for net, goal in elections(80 * ROUNDS):
        extreme = {"extreme": float(goal["direction"] == "up")} if stooge == "both" else {}
        least = cheapest(net, goal, stooge)
        found = fjsway.flip(net, **goal, stooge=stooge, **extreme)
        seen.add(found.status)
        assert found.status == {0: "already", math.inf: "impossible"}.get(least, "flipped")
        assert (found.lower_bound, found.cost) == (least, least if least < math.inf else 0)
        # Without trying every set, the bound rests on the relaxations alone.
        with tuned(exhaustive_work=0):
            other = fjsway.flip(net, **goal, method="greedy", stooge=stooge, **extreme)
            assert fjsway.prove(net, other, effort=0.01).lower_bound <= least
        assert other.status != "flipped" or wins(net, other.opinions, **goal)
    assert seen == {"already", "impossible", "flipped"}


def test_the_highest_shift():
    for net, goal in elections(60):
        sign, rule = 1 if goal["direction"] == "up" else -1, (goal["direction"], goal["quantile"])
        _, costs, x = oracle.interventions(net)
        best = max(deciding(net, opinions, *rule) for opinions in x[costs <= 2])
        found = fjsway.shift(net, 2, **goal)
        assert sign * found.median == sign * found.value == pytest.approx(best, abs=1e-8)
        assert sign * found.median_before == pytest.approx(
            deciding(net, oracle.opinions(net), *rule)
        )


def districts_of_a_grid(side=12, count=3):
    net, rng = generators.grid(side), np.random.default_rng(1)
    rows, columns = np.divmod(np.arange(side * side), side)
    districts = rows * count // side * count + columns * count // side
    seats = dict(enumerate(rng.integers(1, 9, count * count).tolist()))
    turnout = rng.lognormal(3, 1, len(net)).round()
    return net.replace(turnout=turnout), net.replace(
        turnout=turnout, districts=districts, seats=seats
    )


@pytest.mark.parametrize(
    "options",
    [
        *({"method": m} for m in ("search", "lazy-greedy", "random", "degree", "betweenness")),
        {"method": "lazy-greedy", "screen": True},
        *({"norm": norm} for norm in (1, 2, math.inf)),
    ],
)
def test_every_method_goes_by_the_right_count(options):
    for net in districts_of_a_grid():
        found = fjsway.flip(net, 0.47, direction="up", **options)
        x = oracle.opinions(net, found.resistance)
        assert (found.status == "flipped") == wins(net, x, 0.47)
        assert found.status == "flipped" or options.get("method") not in (None, "search")
        assert found.median == pytest.approx(deciding(net, x)) and found.lower_bound <= found.spent
        if options.get("norm") == math.inf:
            less = fjsway.shift(net, found.spent - 1e-5, norm=math.inf)
            assert found.optimal and not wins(net, oracle.opinions(net, less.resistance), 0.47)


@pytest.mark.parametrize("method", ["greedy", "huber", "sigmoid", "search"])
def test_a_heavy_voter_draws_the_stooges(method):
    """Of two equal and separate groups, only the one with the weight can win the vote."""
    group = generators.grid(4)
    A, s = sp.block_diag([group.adjacency] * 2), np.tile(group.opinions, 2)
    for heavy in (0, 1):
        turnout = np.where(np.arange(32) // 16 == heavy, 1, 1e-3) * (1 + np.arange(32) % 3)
        net = fjsway.Network(A, s, turnout=turnout)
        found = fjsway.shift(net, 2, method, norm=0)
        assert {u // 16 for u in found.stooges} == {heavy} and found.median > found.median_before


def test_turnout_is_as_so_many_followers():
    net, rng = generators.grid(6), np.random.default_rng(0)
    n, turnout = len(net), rng.integers(0, 5, len(net))
    leaders = np.repeat(np.arange(n), turnout)
    following = sp.csr_array(
        (np.ones(len(leaders)), (np.arange(len(leaders)), leaders)), (len(leaders), n)
    )
    A = sp.vstack([net.adjacency, following]).tocsr()
    A.resize((A.shape[0],) * 2)
    extra = np.arange(A.shape[0]) >= n
    opinions, resistance = np.append(net.opinions, net.opinions[leaders]), np.where(extra, 0, 0.5)
    crowd = fjsway.Network(A, opinions, resistance, directed=True, voters=extra, protected=extra)
    ours, theirs = fjsway.flip(net.replace(turnout=turnout)), fjsway.flip(crowd)
    assert (ours.votes_before, ours.votes_needed) == (theirs.votes_before, theirs.votes_needed)
    assert 0 < ours.cost <= theirs.cost and ours.lower_bound <= theirs.cost
    x = oracle.opinions(crowd, np.append(ours.resistance, resistance[n:]))
    assert oracle.is_flip(crowd, x)


@pytest.mark.parametrize("method", ["auto", "greedy", "huber", "degree"])
def test_equal_weights_in_one_district_change_no_flip(method):
    for net in (generators.grid(8), generators.random_hierarchy(60), fjsway.example("karate")):
        same = net.replace(turnout=np.full(len(net), 0.3), districts=["all"] * len(net))
        plain, weighted = fjsway.flip(net, method=method), fjsway.flip(same, method=method)
        assert (weighted.method, weighted.direction) == (plain.method, plain.direction)
        assert weighted.status == plain.status
        if method == "huber":  # whose c is chosen by the reported median
            assert weighted.spent == pytest.approx(plain.spent, rel=0.1)
        else:
            assert (weighted.stooges, weighted.lower_bound) == (plain.stooges, plain.lower_bound)


@pytest.mark.parametrize(
    ("turnout", "won"),
    [
        ([0.1, 0.2, 0.3], False),
        ([0.1, 0.2 + 1e-12, 0.3], True),
        ([4e15, 1, 4e15], True),
        ([4e15, 0, 4e15], False),
        ([1e-200, 2e-200, 3e-200], False),
        ([1e100, 2e100, 2.9e100], True),
    ],
)
def test_rounding_decides_no_count(turnout, won):
    for given in ({}, {"districts": [0, 0, 0]}):
        net = fjsway.Network(sp.csr_array((3, 3)), [1, 1, 0], turnout=turnout, **given)
        assert fjsway.flip(net, direction="up").status == ("already" if won else "impossible")


def test_the_hull_bound_weighs_votes_and_districts():
    for net in districts_of_a_grid(20):
        with tuned(exhaustive_work=0):
            found = fjsway.flip(net, 0.52, direction="up", effort=0.2)
            proved = fjsway.prove(net, found, effort=0.02)
        assert 0.4 * found.cost < proved.lower_bound <= found.cost and found.cost > 10


def test_a_method_that_cannot_count_so_names_one_that_can():
    tree = generators.random_hierarchy(40)
    weighted = tree.replace(turnout=np.arange(40))
    assert (fjsway.flip(tree).method, fjsway.flip(weighted).method) == ("tree", "search")
    with pytest.raises(ValueError, match="'tree' cannot honour turnout; use 'search'"):
        fjsway.flip(weighted, method="tree")
    for method in ("huber", "sigmoid", "tree"):
        with pytest.raises(ValueError, match="cannot honour districts; use 'search'"):
            fjsway.flip(tree.replace(districts=np.arange(40) % 3), method=method)
    with pytest.raises(ValueError, match="turnout=True names no column"):
        tree.replace(turnout=True)
    with pytest.raises(ValueError, match=r"cannot honour turnout or districts; use fast\.System"):
        reference.System.from_network(weighted)


def test_measures_take_no_notice():
    net, seated = generators.grid(12), districts_of_a_grid()[1]
    assert fjsway.measures(seated) == fjsway.measures(net)
    plain, other = (fjsway.shift(each, 4, objective="polarization") for each in (net, seated))
    assert (plain.stooges, plain.value) == (other.stooges, other.value)


def test_edges():
    for net in districts_of_a_grid():
        plan = fjsway.rewire(net, None, direction="up", threshold=0.48)
        assert plan.status == "flipped" and wins(plan.network, oracle.opinions(plan.network), 0.48)
        assert plan.value == pytest.approx(deciding(net, plan.opinions))
        assert "Deciding opinion" in plan.summary()
    for net, goal in elections(30):
        A, direction, system = (
            net.adjacency.toarray(),
            goal["direction"],
            fast.System.from_network(net),
        )
        now, pairs = deciding(net, oracle.opinions(net), direction), [(0, 1), (1, 0)]
        if now == -math.inf:
            assert fjsway.rewire(net, 2, "median", direction).status == "unchanged"
            classic = net.replace(resistance="classic")
            assert fjsway.rewire(classic, None, direction=direction).status == "impossible"
            assert not system.edge_gains(pairs, direction=direction).any()
            continue
        values = net.opinions, net.resistance, net.self_weight
        after = (
            fjsway.Network(edited(A, *pair, 2, False), *values, directed=True) for pair in pairs
        )
        expected = [deciding(net, oracle.opinions(other), direction) - now for other in after]
        assert system.edge_gains(pairs, 2, direction=direction) == pytest.approx(expected, abs=1e-8)
