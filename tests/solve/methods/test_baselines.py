"""The baselines follow their rankings and the paper's rule."""

import networkx as nx
import numpy as np
import pytest

import fjsway
from fjsway._base.tuning import tuning
from tests import oracle


def test_degree_counts_listeners_and_follows_the_rule():
    edges = [("a", "hub"), ("b", "hub"), ("c", "hub"), ("a", "b"), ("c", "b"), ("a", "c")]
    opinions = {"a": 0.1, "b": 0.2, "c": 0.3, "hub": 0.9}
    result = fjsway.shift(fjsway.Network(edges, opinions, directed=True), 2, "degree")
    assert result.stooges == ("hub", "b")
    assert result.resistance.tolist() == [0.5, 0, 0.5, 1]


@pytest.mark.parametrize("directed", [False, True])
def test_betweenness_matches_networkx(directed):
    net = oracle.smooth_network(0, directed=directed)
    graph = nx.DiGraph(net.adjacency) if directed else nx.Graph(net.adjacency)
    score = nx.betweenness_centrality(graph)
    assert list(fjsway.shift(net, 8, "betweenness").stooges) == sorted(score, key=score.get)[:-9:-1]


def test_sampled_betweenness_finds_the_same_hubs(monkeypatch):
    net = fjsway.generators.power_law(2000)
    exact = fjsway.shift(net, 10, "betweenness").stooges
    monkeypatch.setattr(tuning, "betweenness_work", 2e6)
    assert len(set(exact) & set(fjsway.shift(net, 10, "betweenness").stooges)) >= 8


def test_random_depends_on_the_seed_alone():
    net = fjsway.example()
    first, again, other = (fjsway.shift(net, 5, "random", seed=seed).stooges for seed in (1, 1, 2))
    assert first == again != other


def test_a_flip_needs_its_last_stooge():
    net = fjsway.generators.power_law(300, mean=0.48)
    result = fjsway.flip(net, method="degree")
    without = np.where(np.arange(300) == result.stooges[-1], 0.5, result.resistance)
    assert result.status == "flipped"
    assert not oracle.is_flip(net, oracle.opinions(net, without))


def test_a_shift_passes_over_the_nodes_that_it_cannot_afford():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        net = oracle.smooth_network(seed, 20).replace(costs=rng.integers(1, 9, 20))
        left, expected = int(rng.integers(40)), []
        result = fjsway.shift(net, left, "degree")
        for node in fjsway.shift(net, np.inf, "degree").stooges:
            if net.costs[node] <= left:
                expected.append(node)
                left -= net.costs[node]
        assert list(result.stooges) == expected
