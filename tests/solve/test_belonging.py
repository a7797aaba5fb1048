"""A result records its whole question, and is proved only on its own network."""

import json
import pickle

import numpy as np
import pytest

import fjsway
from tests import oracle

# One stooge with an opinion of 2 wins both votes of its pair, and one of 1 only its own.
PAIRS = fjsway.Network([(u, u + 1) for u in range(0, 12, 2)], np.zeros(12))


def as_version_3(result, path):
    result.to_json(path)
    document = json.loads(path.read_text()) | {"version": 3, "fingerprint": 12345}
    for name in ("extreme", "proof_effort", "unscored_nodes", "unscored_stooges"):
        del document[name]
    path.write_text(json.dumps(document))
    return fjsway.read_result(path)


def followers(leader):
    """Two nodes without resistance settle at 0.2, either together or by following `leader`."""
    edges = [(1, 0), (4, 5), *([(2, 3), (3, 2)] if leader is None else [(2, leader), (3, leader)])]
    opinions, resistance = [0.8, 0.2, 0.2, 0.2, 0.2, 0.8], [1, 1, 0, 0, 1, 1]
    return fjsway.Network(edges, opinions, resistance, directed=True, nodes=range(6))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("stooge", ["opinion", "both"])
def test_the_extreme_is_recorded_with_or_without_a_stooge(stooge, sign, tmp_path):
    goal = {"threshold": sign * 0.5, "direction": "up" if sign > 0 else "down", "stooge": stooge}
    stalled = fjsway.flip(PAIRS, method="greedy", extreme=sign * 2, **goal)
    stalled.to_json(tmp_path / "r.json")
    assert stalled.l0 == 0
    for result in (stalled, fjsway.read_result(tmp_path / "r.json")):
        result = pickle.loads(pickle.dumps(result))
        assert result.extreme == sign * 2
        assert 1 <= fjsway.prove(PAIRS, result).lower_bound <= 4  # four pairs are a majority
    assert fjsway.flip(PAIRS, stooge=stooge).extreme == 1
    assert fjsway.flip(PAIRS).extreme is None


def test_an_earlier_result_gives_its_extreme_by_its_stooges_or_says_that_it_is_missing(tmp_path):
    goal, path = {"stooge": "opinion", "extreme": 2}, tmp_path / "r.json"
    found = as_version_3(fjsway.flip(PAIRS, **goal), path)
    assert (found.extreme, fjsway.prove(PAIRS, found).lower_bound) == (2, 4)
    for silent in (
        fjsway.flip(PAIRS, method="greedy", **goal),
        fjsway.flip(PAIRS, stooge="opinion", extreme=0.3),
    ):
        with pytest.raises(ValueError, match="does not record `extreme`"):
            fjsway.prove(PAIRS, as_version_3(silent, path))
    hopeless = as_version_3(fjsway.flip(PAIRS, 1.5, stooge="opinion"), path)
    assert fjsway.prove(PAIRS, hopeless).status == "impossible"


def test_other_edges_are_refused_though_everything_settles_alike():
    old, new = followers(None), followers(4)
    assert fjsway.equilibrium(old) == pytest.approx(fjsway.equilibrium(new))
    for call in (fjsway.prove, fjsway.robustness):
        with pytest.raises(ValueError, match="another network: the edges"):
            call(new, fjsway.flip(old, direction="up"))
        with pytest.raises(ValueError, match="another network"):
            call(old.replace(protected=[0]), fjsway.flip(old, direction="up"))


def test_what_an_earlier_result_has_proved_is_proved_again(tmp_path):
    old, new = followers(None).replace(protected=[1]), followers(4).replace(protected=[1])
    stored = as_version_3(fjsway.flip(old, direction="up"), tmp_path / "r.json")
    assert fjsway.prove(old, stored).status == stored.status == "impossible"
    proved = fjsway.prove(new, stored)
    assert proved.status == "not-found"
    assert proved.lower_bound <= oracle.cheapest_flip(new) == 1

    net = fjsway.generators.grid(6)
    found = fjsway.flip(net)
    proved = fjsway.prove(net, as_version_3(found, tmp_path / "r.json"))
    assert (proved.stooges, proved.fingerprint) == (found.stooges, found.fingerprint)
    assert proved.lower_bound == fjsway.prove(net, found).lower_bound


def test_only_a_result_that_prove_has_not_seen_advises_it(tmp_path):
    net = fjsway.generators.grid(8)
    found = fjsway.flip(net, method="random")
    proved = fjsway.prove(net, found, 0.01)
    proved.to_json(tmp_path / "r.json")
    assert proved.cost > 1.5 * proved.lower_bound and "--prove" in found.summary()
    for result in (proved, fjsway.read_result(tmp_path / "r.json")):
        assert "--prove" not in result.summary() + result._repr_html_()
