"""The dynamic program against brute force."""

import itertools

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import fast, generators, reference
from tests import oracle

KINDS = ["resistance", "opinion", "both"]


def random_forest(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, 9)
    A = np.diag(rng.random(n) * (rng.random(n) < 0.2))
    order = rng.permutation(n)
    for i in range(1, n):
        if rng.random() < 0.9:
            A[order[rng.integers(max(0, i - 3), i)], order[i]] = rng.choice(
                [1, rng.uniform(0.2, 3)]
            )
    alpha = np.where(rng.random(n) < 0.3, rng.integers(0, 3, n) / 2, rng.random(n))
    s = rng.random(n).round(rng.choice([0, 1, 9, 9]))
    roles = oracle.random_roles(rng, n)
    roles["costs"] *= rng.choice([1, 1, 1, 10**8 + 1])
    if rng.random() < 0.4:
        room = rng.choice([0, 0.3, 0.8, 1], (2, n))
        high = np.minimum(alpha + room[1], 1)
        roles["resistance_range"] = alpha * (1 - room[0]), high
    return fjsway.Network(A, s, alpha, **roles)


def every_outcome(net, kind, direction):
    """The cost and the opinions of all interventions at once."""
    n, extreme = len(net), float(direction == "up")
    counts = [1 if p else 3 if kind == "resistance" else 2 for p in net.protected]
    picks = np.array(list(itertools.product(*map(range, counts))))
    low, high = net.resistance_range
    alpha = np.choose(picks, [net.resistance, low, high])
    s = np.broadcast_to(net.opinions, picks.shape)
    if kind != "resistance":
        alpha = np.where((picks > 0) & (kind == "both"), high, net.resistance)
        s = np.where(picks > 0, extreme, s)
    W = oracle.dense_w(net)
    alpha = np.where(np.diag(W) == 1, 1, alpha)  # a leaf keeps its opinion
    x = np.linalg.solve(np.eye(n) - (1 - alpha)[..., None] * W, (alpha * s)[..., None])
    return (picks > 0) @ net.costs, x[..., 0][:, net.voters]


@pytest.mark.parametrize("kind", KINDS)
def test_flip_and_shift_equal_brute_force(kind):
    statuses = set()
    for seed in range(1000):
        net, rng = random_forest(seed), np.random.default_rng([seed, 1])
        direction, quantile = rng.choice(["up", "down"]), rng.choice([0.5, 0.5, 0.3, 0.75])
        settings = {"method": "tree", "direction": direction, "quantile": quantile, "stooge": kind}
        sign, threshold = (1 if direction == "up" else -1), rng.choice([0.5, 0.4, 0.7])
        costs, x = every_outcome(net, kind, direction)

        share = (1 - quantile if sign > 0 else quantile) * x.shape[1]
        flips = (sign * (x - threshold) > 1e-9).sum(axis=1) > round(share, 9)
        result = fjsway.flip(net, threshold, **settings)
        statuses.add(result.status)
        assert (result.status == "impossible") == (not flips.any()), seed
        if flips.any():
            assert (result.cost, result.optimal) == (costs[flips].min(), True), seed
            assert result.votes >= result.votes_needed

        budget = rng.integers(0, 5) * net.costs.min()
        best = (sign * np.quantile(x[costs <= budget], quantile, axis=1)).max()
        result = fjsway.shift(net, budget, **settings)
        assert sign * result.median == pytest.approx(best, abs=1e-9), seed
        assert result.cost <= budget and result.optimal
    assert statuses == {"flipped", "already", "impossible"}


@pytest.mark.parametrize(
    "family", [generators.org_chart, generators.random_hierarchy, generators.deep_hierarchy]
)
def test_pruning_loses_nothing_against_the_reference(family):
    for seed in range(10):
        net = family(70, mean=0.49, seed=seed)
        given, theta = (
            (net.adjacency, net.resistance, net.opinions),
            np.median(net.opinions) + 0.005,
        )
        ours, theirs = (module.tree_dp(*given, theta=theta) for module in (fast, reference))
        assert np.sum(ours != 0.5) == np.sum(theirs != 0.5)
        assert oracle.is_flip(net, oracle.opinions(net, ours), theta)


@pytest.mark.parametrize("module", [fast, reference])
def test_the_drop_in_says_when_no_flip_exists(module):
    with pytest.raises(ValueError, match="no resistances lift a majority"):
        module.tree_dp([[0, 1], [0, 0]], 0.5, [0.1, 0.2])


def test_a_real_organisation_needs_20():
    result = fjsway.flip(oracle.real("hmrc-hierarchy"))
    assert (result.method, result.l0, result.optimal) == ("tree", 20, True)


def test_a_long_path_needs_no_deep_stack():
    n = 100_000
    s = np.where(np.arange(n) < n // 2 - 10, 0.9, 0.1)
    s[-100::5] = 0.52
    result = fjsway.flip(fjsway.Network(sp.eye_array(n, k=1), s), method="tree")
    assert (result.status, result.optimal) == ("flipped", True)


def test_a_tight_memory_limit_recomputes_and_a_tighter_one_refuses():
    net = generators.deep_hierarchy(2000, mean=0.485)
    roomy, tight = (fjsway.flip(net, method="tree", memory_limit=m) for m in (1e9, 2e6))
    assert tight.stooges == roomy.stooges
    with pytest.raises(ValueError, match="memory limit of 5,000 bytes"):
        fjsway.flip(net, method="tree", memory_limit=5000)


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        (["ac", "bc", "ad"], "node 'c' has two listeners, 'a' and 'b'$"),
        (["ab", "bc", "ca"], "nodes 'b', 'c', 'a' listen to each other in a cycle$"),
        (["ba", "ca", "dc"], "reversing the edges would make it one"),
        (["ab", "ba"], "must be read as directed"),
    ],
)
def test_another_graph_is_refused_with_the_reason(edges, cause):
    net = fjsway.Network(list(map(tuple, edges)), dict.fromkeys("abcd", 0.4), directed=True)
    with pytest.raises(ValueError, match=cause):
        fjsway.flip(net, method="tree")
