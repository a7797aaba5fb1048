"""The generated networks are what the paper describes."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import fjsway
from fjsway import generators, reference
from fjsway.generators._examples import EXAMPLES
from tests import oracle

RANDOM = set(generators.__all__) - {"sample_opinions", "trap", "set_cover"}


@pytest.mark.parametrize("name", sorted(RANDOM))
def test_the_seed_decides(name):
    first, again, other = (getattr(generators, name)(seed=seed) for seed in (1, 1, 2))
    assert (first.adjacency != again.adjacency).nnz == 0
    assert np.array_equal(first.opinions, again.opinions)
    assert not np.array_equal(first.opinions, other.opinions)


@pytest.mark.parametrize("kind", ["normal", "lognormal", "bimodal"])
def test_opinions_share_their_mean_and_deviation(kind):
    s = generators.sample_opinions(100_000, kind)
    assert (s.mean(), s.std()) == pytest.approx((0.45, 0.1), abs=2e-3)


def test_topologies():
    assert nx.is_isomorphic(nx.Graph(generators.grid(5).adjacency), nx.grid_2d_graph(5, 5))
    assert nx.is_isomorphic(nx.Graph(generators.star().adjacency), nx.star_graph(99))
    assert generators.gnp(400).edge_count == pytest.approx(0.05 * 400 * 399 / 2, rel=0.05)
    assert generators.preferential_attachment().edge_count == 5 * 95
    blocks = generators.communities().adjacency.toarray()
    assert (blocks[:50, :50].mean(), blocks[:50, 50:].mean()) == pytest.approx((0.5, 0.3), abs=0.04)


def test_random_trees_are_uniform():
    trees = Counter(
        generators.random_tree(4, seed=s).adjacency.toarray().tobytes() for s in range(960)
    )
    assert len(trees) == 16
    assert 35 < min(trees.values()) <= max(trees.values()) < 85


def test_hierarchies():
    families = (generators.org_chart, generators.random_hierarchy, generators.deep_hierarchy)
    org, random, deep = (nx.DiGraph(family(300).adjacency) for family in families)
    assert all(map(nx.is_arborescence, (org, random, deep)))
    assert {degree for _, degree in list(org.out_degree)[:70]} == {2, 3, 4, 5}
    assert nx.dag_longest_path_length(deep) >= 60


@pytest.mark.parametrize("directed", [False, True])
def test_power_law(directed):
    net = generators.power_law(20_000, 70_000, directed=directed)
    degree = net.adjacency.sum(axis=0)
    assert (net.edge_count, net.directed, net.weighted) == (70_000, directed, False)
    assert degree.max() > 100 * np.median(degree)
    assert abs(np.corrcoef(degree, np.arange(20_000))[0, 1]) < 0.03


def test_the_trap_lures_greedy():
    net = generators.trap()
    assert fjsway.flip(net, method="greedy").stooges[0] == "hub"
    assert sorted(fjsway.flip(net).stooges) == [f"follower {i}" for i in range(6)]


def test_the_median_rises_exactly_when_a_cover_exists():
    seen = set()
    for seed in range(25):
        rng = np.random.default_rng(seed)
        sets = [set(np.flatnonzero(rng.random(4) < 0.5).tolist()) for _ in range(3)]
        k = seed % 2 + 1
        covered = any(len(set().union(*some)) == 4 for some in itertools.combinations(sets, k))
        net = generators.set_cover(sets, k, range(4))
        W, best = oracle.dense_w(net), 0
        for nodes in itertools.combinations(range(10), k):  # the rest are isolated
            alpha = net.resistance.copy()
            alpha[list(nodes)] = 1 - alpha[list(nodes)]
            best = max(best, np.median(oracle.solve(W, alpha, net.opinions)))
        assert (best > 1e-9) == covered
        seen.add(covered)
    assert seen == {True, False}


def test_karate_is_zacharys_club():
    club, net = nx.karate_club_graph(), fjsway.example("karate")
    assert np.array_equal(net.adjacency.toarray(), nx.to_numpy_array(club, weight=None))
    assert net.opinions.tolist() == [club.nodes[u]["club"] == "Mr. Hi" for u in club]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_can_be_solved(name):
    net = fjsway.example(name)
    x = fjsway.equilibrium(net)
    assert x == pytest.approx(
        reference.equilibrium(net.adjacency, net.resistance, net.opinions), abs=1e-9
    )
