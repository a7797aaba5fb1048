"""harden against brute force, and its promises."""

import itertools
import json
import math

import numpy as np
import pytest

import fjsway
from fjsway._analyse.defence.attacker import Attacker
from fjsway._analyse.defence.judge import Judge
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._command.main import main
from fjsway._solve import sway
from tests import oracle


def test_tiny_networks_get_the_best_defence_and_a_target_is_met():
    surplus = []
    for net, threshold, cheapest in oracle.tiny_defences(16):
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
    net = fjsway.generators.power_law(200, 400).replace(protected=[5])
    defence = fjsway.harden(net, 5)
    hubs = np.argsort(-net.adjacency.sum(axis=0), kind="stable")[:5].tolist()
    assert set(np.flatnonzero(defence.network.protected)) == {5, *defence.protected}
    assert defence.after.cost >= fjsway.flip(net.replace(protected=[5, *hubs])).cost
    assert defence.after.cost <= 1.03 * fjsway.flip(defence.network, seed=77).cost
    assert defence.before.cost < defence.after.cost
    assert "cheapest flip found" in defence.summary()
    assert fjsway.harden(net, 5, threads=1).protected == defence.protected


def test_no_one_is_protected_where_nothing_is_gained():
    net = fjsway.example()
    for defence in (
        fjsway.harden(net, 3, threshold=2),
        fjsway.harden(net, 0),
        fjsway.harden(net, target=2, direction="up"),
    ):
        assert (defence.protected, len(defence.history)) == ((), 1)


def test_a_generous_budget_stops_once_a_flip_is_impossible():
    defence = fjsway.harden(fjsway.example("trap"), 1000)
    assert (len(defence.protected), defence.after.status) == (1, "impossible")


def test_no_time_still_gives_a_judged_defence():
    defence = fjsway.harden(fjsway.example("grid"), 4, time_limit=0)
    assert len(defence.protected) == 4
    assert defence.timed_out and "time limit" in defence.summary()
    assert [count for count, _ in defence.history] == [0, 4]  # nothing between was searched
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
    assert printed["after"]["cost"] >= printed["before"]["cost"] == 1
    assert (printed["other_before"]["direction"], printed["other_before"]["cost"]) == ("up", 2)


def test_an_undecided_vote_is_held_both_ways_unless_one_is_asked_for():
    net = fjsway.example("karate")
    both, upward = (
        fjsway.harden(net, target=math.inf, direction=d, effort=0.1) for d in ("auto", "up")
    )
    for direction in ("up", "down"):
        assert fjsway.flip(both.network, direction=direction).status == "impossible"
        assert f"Defended: Impossible to flip {direction}" in both.summary()
    assert fjsway.flip(upward.network, direction="down").status == "flipped"
    assert upward.other_after is None and "down" not in upward.summary()


def test_every_figure_of_a_history_is_a_true_flip():
    """Resistances near 0 deceive the rough solves that mend a flip."""
    steps = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        net = oracle.smooth_network(seed, 6, directed=seed % 2).replace(
            opinions=rng.random(6), resistance=rng.choice([1e-4, 1e-3, 0.5], 6)
        )
        now = oracle.opinions(net)
        ways = [way for way in ("up", "down") if not oracle.is_flip(net, now, 0.5, way)]
        defence = fjsway.harden(net, 3, effort=0.05)
        for count, cost in defence.history:
            guarded = net.replace(protected=np.isin(range(6), defence.protected[:count]))
            assert cost == min(oracle.cheapest_flip(guarded, 0.5, way) for way in ways), seed
            steps += count > 0
    assert steps > 40


def test_a_target_that_time_does_not_allow_is_said_to_be_open():
    defence = fjsway.harden(fjsway.example("grid"), target=math.inf, time_limit=0)
    assert defence.after.status == "flipped"
    assert "a target may be unmet" in defence.summary()


@pytest.mark.parametrize("budget", [1, 6, 400])
def test_a_large_network_is_defended_by_its_mainstays(monkeypatch, budget):
    monkeypatch.setattr(tuning, "large_work", 0)
    net = fjsway.generators.power_law(150, 300)
    defence = fjsway.harden(net, budget, effort=0.05)
    oracle.check_result(defence.network, defence.after)
    assert len(set(defence.protected)) == len(defence.protected) <= budget
    assert [count for count, _ in defence.history][-1] == len(defence.protected)
    if budget < 400:
        hubs = fjsway.shift(net, budget, "degree").stooges
        assert defence.after.cost >= fjsway.flip(net.replace(protected=hubs), effort=0.1).cost
    else:
        assert defence.after.status == "impossible"


@pytest.mark.parametrize("seed", [0, 5])
def test_no_cost_is_above_that_of_flip_and_no_bound_falls(seed):
    net = fjsway.generators.power_law(250, 700, seed=seed)
    settings = {"seed": seed, "effort": 0.2}
    defence, report = fjsway.harden(net, 4, **settings), fjsway.audit(net, 4, **settings)
    assert [count for count, _ in defence.history] == [0, 1, 2, 3, 4]
    for plan in (defence, report.defence):
        costs = [cost for _, cost in plan.history]
        assert costs == sorted(costs) and (costs[0], costs[-1]) == (
            plan.before.cost,
            plan.after.cost,
        )
        for count, cost in plan.history:
            guarded = net.replace(protected=plan.protected[:count])
            assert cost <= fjsway.flip(guarded, **settings).cost
        assert fjsway.flip(net, **settings).lower_bound < plan.before.lower_bound
        assert plan.before.lower_bound <= plan.after.lower_bound <= plan.after.cost


def test_a_cheaper_flip_that_was_met_replaces_that_of_the_search():
    net = fjsway.generators.grid(8)
    best, poor = fjsway.flip(net), fjsway.flip(net, method="degree")
    problem = sway.pose(net, Run(), None)
    attacker = Attacker([problem], 1)
    judge = Judge(attacker, 1, [poor])
    attacker.remember(0, problem.changes_of(sway.outcome_of(best)))
    (found,) = judge.flips([], Run())
    oracle.check_result(net, found)
    assert judge.history([]) == ((0, best.cost),) and found.cost == best.cost < poor.cost
