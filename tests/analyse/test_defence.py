"""harden against brute force, and its promises."""

import itertools
import json
import math

import numpy as np
import pytest

import fjsway
from fjsway._command.main import main
from tests import oracle


def tiny_networks(count):
    for seed in range(count):
        net = oracle.smooth_network(seed, 6, directed=seed % 2).replace(
            costs=1 + np.arange(6) % (1 + seed % 2)
        )
        threshold = np.median(fjsway.equilibrium(net)) + 0.02
        oracle.dense_w(net)
        flips = [
            (cost, set(np.flatnonzero(alpha != net.resistance)))
            for alpha, cost, x in zip(*oracle.interventions(net), strict=True)
            if oracle.is_flip(net, x, threshold)
        ]

        def cheapest(protected, flips=flips):
            return min((c for c, nodes in flips if nodes.isdisjoint(protected)), default=math.inf)

        yield net, threshold, cheapest


def test_tiny_networks_get_the_best_defence_and_a_target_is_met():
    surplus = []
    for net, threshold, cheapest in tiny_networks(16):
        best = [max(map(cheapest, itertools.combinations(range(6), k))) for k in range(7)]
        for budget in (1, 2):
            defence = fjsway.harden(net, budget, threshold=threshold, effort=0.1)
            assert len(defence.protected) <= budget
            assert defence.history[-1][1] == cheapest(defence.protected) == best[budget]
            oracle.check_result(defence.network, defence.after)
        for target in (best[0] + 1, math.inf):
            defence = fjsway.harden(net, target=target, threshold=threshold, effort=0.1)
            assert cheapest(defence.protected) >= target
            surplus.append(len(defence.protected) - np.argmax(np.array(best) >= target))
    assert np.mean(surplus) < 0.3


def test_a_defence_beats_the_hubs_and_is_judged_afresh():
    net = fjsway.generators.power_law(300, 600).replace(protected=[5])
    defence = fjsway.harden(net, 5, effort=0.2)
    hubs = np.argsort(-net.adjacency.sum(axis=0), kind="stable")[:5].tolist()
    assert set(np.flatnonzero(defence.network.protected)) == {5, *defence.protected}
    assert defence.after.cost >= fjsway.flip(net.replace(protected=[5, *hubs])).cost
    assert defence.after.cost <= 1.03 * fjsway.flip(defence.network, seed=77, effort=3).cost
    assert defence.before.cost < defence.after.cost
    assert "cheapest flip found" in defence.summary()
    assert fjsway.harden(net, 5, effort=0.2, threads=1).protected == defence.protected


def test_no_one_is_protected_where_nothing_is_gained():
    net = fjsway.example()
    for defence in (
        fjsway.harden(net, 3, threshold=2),
        fjsway.harden(net, 0),
        fjsway.harden(net, target=2),
    ):
        assert (defence.protected, len(defence.history)) == ((), 1)


def test_a_generous_budget_stops_once_a_flip_is_impossible():
    defence = fjsway.harden(fjsway.example("trap"), 1000)
    assert (len(defence.protected), defence.after.status) == (1, "impossible")


def test_no_time_still_gives_a_judged_defence():
    defence = fjsway.harden(fjsway.example("grid"), 4, time_limit=0)
    assert len(defence.protected) == 4
    oracle.check_result(defence.network, defence.after)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({}, "either"), ({"budget": 1, "target": 1}, "either"), ({"budget": -1}, "not be negative")],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fjsway.harden(fjsway.example(), **arguments)


def test_the_command(tmp_path, capsys):
    out = tmp_path / "protect.csv"
    assert (
        main(["harden", "--example", "karate", "--budget", "2", "--json", "--out", str(out)]) == 0
    )
    printed = json.loads(capsys.readouterr().out)
    assert out.read_text().split() == ["id,protected", *(f"{u},1" for u in printed["protected"])]
    assert printed["after"]["cost"] >= printed["before"]["cost"] == 2
