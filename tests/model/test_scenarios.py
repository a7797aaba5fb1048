"""Each source of error in a scenario has the distribution that it should."""

import gc
import pickle
import weakref

import numpy as np
import pytest

import fjsway
from fjsway._model.imputation import Donors
from tests import oracle


def hidden(net, share, missing="neighbours", seed=0):
    unknown = np.random.default_rng(seed).random(len(net)) < share
    opinions = np.where(unknown, np.nan, net.opinions)
    return fjsway.Network(net.adjacency, opinions, self_weight=net.self_weight, missing=missing)


def test_a_seed_and_a_number_fix_a_scenario_and_none_is_kept():
    net = hidden(oracle.smooth_network(0), 0.3)
    errors = {"opinion_noise": 0.1, "mislabelled": 0.1, "swing": 0.1, "resistance_noise": 0.1}
    worlds = fjsway.scenarios(net, 6, **errors)
    opinions = [world.opinions.tolist() for world in worlds]
    assert len(worlds) == len({tuple(row) for row in opinions}) == 6
    longer, stored = fjsway.scenarios(net, 9, **errors), pickle.loads(pickle.dumps(worlds))
    for same in (worlds[-2], worlds[2:][2], longer[4], stored[4]):
        assert same.opinions.tolist() == opinions[4]
    assert fjsway.scenarios(net, 6, **errors, seed=1)[4].opinions.tolist() != opinions[4]
    assert worlds[0]._graph is net._graph and np.array_equal(worlds[0].unscored, net.unscored)
    gone = weakref.ref(worlds[0])
    gc.collect()
    assert gone() is None
    with pytest.raises(IndexError):
        worlds[6]


def test_noise_for_each_node_and_a_swing_for_all():
    net = oracle.smooth_network(1, 5).replace(resistance=0.5, resistance_range=(0.45, 1))
    noise = np.array([0, 0.01, 0.1, 1, 0])
    worlds = list(fjsway.scenarios(net, 600, noise, {2: 0.1}))
    errors = np.array([world.opinions - net.opinions for world in worlds])
    assert errors.std(axis=0) == pytest.approx(noise, rel=0.12)
    resistances = np.array([world.resistance for world in worlds])
    assert np.all(np.delete(resistances, 2, axis=1) == 0.5) and resistances.min() == 0.45
    assert np.mean(resistances[:, 2] == 0.45) == pytest.approx(0.31, abs=0.06)
    swung = np.array([w.opinions - net.opinions for w in fjsway.scenarios(net, 600, swing=0.2)])
    assert np.ptp(swung, axis=1).max() < 1e-15 and swung.std() == pytest.approx(0.2, rel=0.12)


def test_a_mislabelled_node_copies_someone_on_the_other_side():
    opinions = np.r_[np.linspace(-3, 0.9, 1500), 1, np.linspace(1.1, 2, 500)]
    net = fjsway.Network([(0, 1)], opinions, nodes=range(len(opinions)))
    for world in fjsway.scenarios(net, 3, mislabelled=0.2, threshold=1):
        wrong = world.opinions != opinions
        assert np.all((world.opinions[wrong] - 1) * (opinions[wrong] - 1) < 0)
        assert np.isin(world.opinions, opinions).all() and not wrong[1500]
        assert [wrong[:1500].mean(), wrong[1501:].mean()] == pytest.approx([0.2, 0.2], abs=0.06)
    with pytest.warns(fjsway.InputWarning, match="no effect"):
        assert np.all(fjsway.scenarios(net, 1, mislabelled=1, threshold=5)[0].opinions == opinions)


@pytest.mark.parametrize("directed", [False, True])
def test_lost_edges(directed):
    A = oracle.smooth_network(2, 200, directed).adjacency.toarray() + np.eye(200)
    net = fjsway.Network(A, np.linspace(0, 1, 200), "classic")
    world = fjsway.scenarios(net, 1, lost_edges=0.3)[0]
    B = world.adjacency.toarray()
    assert np.all((B == A) | (B == 0)) and (world.directed, np.any(B != B.T)) == (directed,) * 2
    assert world.edge_count / net.edge_count == pytest.approx(0.7, abs=0.06)
    assert world.resistance == pytest.approx(1 / (1 + B.sum(axis=1)))
    assert fjsway.equilibrium(world) == pytest.approx(oracle.opinions(world), abs=1e-9)
    assert fjsway.scenarios(net, 1, lost_edges=1)[0].edge_count == 0


@pytest.mark.parametrize("missing", ["neighbours", 0.5])
def test_the_unscored_get_the_dissenters_that_a_smooth_fill_hides(missing):
    rng, camp = np.random.default_rng(0), np.arange(1200) // 600
    A = np.triu(rng.random((1200, 1200)) < 0.03, 1) & (camp[:, None] == camp)
    opinions = 0.2 + 0.6 * (camp ^ (rng.random(1200) < 0.1)) + rng.normal(0, 0.01, 1200)
    net = hidden(fjsway.Network(A + A.T, opinions), 0.5, missing)
    unscored = net.unscored
    assert np.mean(abs(net.opinions - 0.2 - 0.6 * camp)[unscored] > 0.5) < 0.01
    for world in fjsway.scenarios(net, 3):
        assert np.array_equal(world.opinions[~unscored], opinions[~unscored])
        assert np.isin(world.opinions[unscored], opinions[~unscored]).all()
        dissent = (world.opinions > 0.5) != camp
        assert dissent[unscored].mean() == pytest.approx(0.1, abs=0.05)


@pytest.mark.parametrize("wanted", [-5, 0, 3, 5, 10, 13, 40])
def test_donors_are_the_ten_nearest_with_ties_broken_at_random(wanted):
    guesses, rng = (
        np.array([0] * 14 + [4, 4, 7] + [10] * 6 + [*range(20, 27)]),
        np.random.default_rng(0),
    )
    drawn = Donors(np.arange(30.0), guesses, np.full(20_000, wanted)).draw(rng).astype(int)
    distances = abs(guesses - wanted) + 0.5 * rng.random((20_000, 30))
    naive = np.argsort(distances, axis=1)[:, :10].ravel()
    shares = [np.bincount(picks, minlength=30) / len(picks) for picks in (drawn, naive)]
    assert shares[0] == pytest.approx(shares[1], abs=0.008)
    assert np.array_equal(shares[0] > 0, shares[1] > 0)


def test_one_scored_node_is_everyones_donor():
    net = fjsway.Network([(0, 1), (1, 2)], [np.nan, 0.3, np.nan], missing=0.9)
    assert fjsway.scenarios(net, 1)[0].opinions.tolist() == [0.3] * 3


def test_hiding_most_of_a_real_network_leaves_its_cost_about_right():
    net = oracle.real("election")
    whole = fjsway.flip(net, effort=0.1).cost
    worlds = fjsway.scenarios(hidden(net, 0.6), 5)
    assert 0.8 < np.median([fjsway.flip(world, effort=0.1).cost for world in worlds]) / whole < 1.1


def test_innate_opinions_settle_at_those_given():
    for seed in range(60):
        net = oracle.random_network(seed)
        found, resisting = fjsway.innate(net), net.resistance > 0
        assert np.array_equal(found[~resisting], net.opinions[~resisting])
        step = net.resistance * found + (1 - net.resistance) * (oracle.dense_w(net) @ net.opinions)
        assert step[resisting] == pytest.approx(net.opinions[resisting], abs=1e-9)
    with pytest.raises(ValueError, match="too near 0"):
        fjsway.innate(fjsway.Network([(0, 1)], [0, 1], 1e-300))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"mislabelled": 5}, "mislabelled must be between 0 and 1"),
        ({"lost_edges": -0.1}, "lost_edges must be between 0 and 1"),
        ({"opinion_noise": [0.1] * 3}, "opinion_noise has length 3, but the graph has 34"),
        ({"resistance_noise": {0: -1}}, "resistance_noise -1 for node 0 is negative"),
        ({"opinion_noise": np.nan}, "must be finite"),
        ({"swing": "big"}, "swing must be a number"),
        ({"count": 0}, "count must be between"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fjsway.scenarios(fjsway.example(), **arguments)
