"""The table of assumptions, and robustness over scenarios, against brute force."""

import csv
import json
import math
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from matplotlib.figure import Figure

import fjsway
from fjsway import plots
from fjsway._base.run import stopping_when
from fjsway._base.tuning import tuning
from fjsway._command.main import main
from tests import oracle

GRID = fjsway.generators.grid(7)
QUICK = {"count": 3, "effort": 0.1}


def by_name(table):
    return {(row["assumption"], row["level"]): row for row in table}


def brute(net, direction, protected=(), stooge="resistance"):
    guarded = net.replace(protected=np.isin(range(len(net)), protected))
    return oracle.cheapest_flip(guarded, 0.5, direction, stooge=stooge)


def tiny(seed):
    rng = np.random.default_rng(seed)
    opinions = np.abs(seed % 2 - np.r_[rng.uniform(0, 0.4, 4), 0.9, 1])
    return oracle.smooth_network(seed, 6, directed=seed % 3 == 0).replace(opinions=opinions)


@pytest.fixture(scope="module")
def defended():
    return fjsway.assumptions(GRID, fjsway.harden(GRID, 2, effort=0.1), **QUICK)


def test_every_row_equals_brute_force_on_its_own_scenarios():
    seen = set()
    for seed in range(6):
        net = tiny(seed)
        defence = fjsway.harden(net, 1, effort=0.1)
        way, hubs = defence.before.direction, fjsway.shift(net, len(defence.protected), "degree")
        rows = by_name(fjsway.assumptions(net, defence, count=3, seed=seed))
        drawn = {
            ("mislabelled", 0.05): {"mislabelled": 0.05},
            ("noise", 0.05): {"opinion_noise": 0.05, "resistance_noise": 0.05},
            ("swing", 0.02): {"swing": 0.02},
            ("lost edges", 0.1): {"lost_edges": 0.1},
        }
        worlds = {
            key: fjsway.scenarios(net, 3, **errors, seed=seed) for key, errors in drawn.items()
        }
        worlds |= {("resistance", a): [net.replace(resistance=a)] for a in (0.25, 0.75, "classic")}
        worlds["settled opinions", None] = [net.replace(opinions=fjsway.innate(net))]
        worlds |= {
            key: [net] for key in (("as given", None), ("stooge", "opinion"), ("stooge", "both"))
        }
        assert rows.keys() - worlds.keys() == {("mislabelled", 0.01), ("resistance", "mixed")}
        for key, nets in worlds.items():
            kind, row = key[1] if key[0] == "stooge" else "resistance", rows[key]
            costs = [
                sorted(brute(world, way, protected, kind) for world in nets)
                for protected in ((), defence.protected, hubs.stooges)
            ]
            assert [row["cost"], row["defended"], row["by_degree"]] == [
                c[len(c) // 2] for c in costs
            ]
            assert (row["low"], row["high"]) == (costs[0][0], costs[0][-1]), (seed, key)
            seen.update(*costs)
    assert seen >= {0, 1, 2, math.inf}


def test_wrong_labels_undo_a_proof_on_a_real_network():
    net = oracle.real("russia-r")
    table = fjsway.assumptions(net)
    rows = by_name(table)
    assert rows["mislabelled", 0.01]["cost"] < 0.1 * rows["as given", None]["cost"]
    assert "5% mislabelled" in table.summary().splitlines()[0]
    assert rows["resistance", 0.25]["cost"] < 1.05 * fjsway.flip(net.replace(resistance=0.25)).cost
    assert table.excess < 0.1 and "Checked against default flips in 4" in table.summary()


def test_the_table_does_not_depend_on_where_it_runs():
    distributed = pytest.importorskip("distributed")
    own = {"rows": {"calm": GRID.replace(resistance=0.6), "wild": {"mislabelled": 0.3}}} | QUICK
    serial = fjsway.assumptions(GRID, **own, threads=1)
    assert [row["assumption"] for row in serial[-2:]] == ["calm", "wild"]
    assert fjsway.assumptions(GRID, **own, threads=3) == serial
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert fjsway.assumptions(GRID, **own, executor=pool) == serial
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        assert fjsway.assumptions(GRID, **own, executor=client) == serial


def test_rows_of_ones_own():
    net = tiny(0)
    worlds = fjsway.scenarios(net.replace(resistance=0.3), 5, opinion_noise=[0.2] * 6)
    own = {"lazy": worlds, "listed": iter(list(worlds)), "won": net.replace(opinions=np.ones(6))}
    *_, lazy, listed, won = table = fjsway.assumptions(net, rows=own, count=1)
    assert lazy | {"assumption": "listed"} == listed
    assert lazy["cost"] == sorted(brute(world, "up") for world in worlds)[2]
    assert won["cost"] == table.weakest["cost"] == 0 and "has won already" in table.summary()


def test_the_unscored_are_redrawn_in_every_row_and_a_result_counts_them():
    opinions = np.where(np.arange(49) % 3, GRID.opinions, np.nan)
    net = fjsway.Network(GRID.adjacency, opinions, missing="neighbours")
    table = fjsway.assumptions(net, count=3, effort=10)
    assert {row["scenarios"] for row in table[1:]} == {3} and "17 unscored nodes" in str(table)
    costs = sorted(fjsway.flip(world).cost for world in fjsway.scenarios(net, 3))
    assert by_name(table)["unscored", 17 / 49]["cost"] == costs[1]
    result = fjsway.flip(net)
    among = sum(node % 3 == 0 for node in result.stooges)
    assert (result.unscored_nodes, result.unscored_stooges) == (17, among)
    for text in (result.summary(), result._repr_html_(), fjsway.harden(net, 1).summary()):
        assert f"{among} of the {result.l0} stooges" in text and "overstate safety" in text
    assert "score" not in fjsway.flip(GRID).summary()


def test_its_forms(defended, tmp_path):
    weakest = min(defended, key=lambda row: row["cost"])
    assert defended.weakest["cost"] == weakest["cost"] < defended[0]["cost"]
    assert f"takes {weakest['cost']} " in defended.summary().splitlines()[0]
    assert "The defence" in defended.summary() and "by degree" in defended._repr_html_()
    again = pickle.loads(pickle.dumps(defended))
    assert (again, str(again), again.__getstate__()["version"]) == (defended, str(defended), 4)
    defended.to_csv(tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="") as file:
        costs = [float(row["defended"]) for row in csv.DictReader(file)]
    assert (
        costs == defended.to_dataframe()["defended"].tolist() == [r["defended"] for r in defended]
    )


def test_the_plot_has_a_place_for_every_cost():
    net = tiny(0)
    own = {"$won$ \\": net.replace(opinions=np.ones(6)), "lost": net.replace(opinions=np.zeros(6))}
    table, figure = fjsway.assumptions(net, rows=own, count=3), Figure()
    ax = plots.assumptions(table, figure.subplots())
    figure.canvas.draw()
    ticks = dict(zip((t.get_text() for t in ax.get_xticklabels()), ax.get_xticks(), strict=True))
    *plain, won, lost = ax.lines[0].get_xdata()
    assert (ax.get_xscale(), won, lost) == ("log", ticks["0"], ticks["no flip"])
    assert plain[0] == table[0]["cost"] and len(ax.collections[0].get_segments()) == len(table)


def test_a_large_network_gets_fewer_scenarios_and_says_so(monkeypatch):
    monkeypatch.setattr(tuning, "large_work", GRID._work / 100)
    table = fjsway.assumptions(GRID, effort=0.1)
    assert {row["scenarios"] for row in table} == {1} and "network is large" in str(table)


def test_time_limit_interruption_and_a_scenario_that_fails():
    late = fjsway.assumptions(GRID, time_limit=0)
    assert (len(late), late.timed_out) == (1, True) and "left no scenario for: 1% mis" in str(late)
    calls = iter(range(10**9))
    with stopping_when(lambda: next(calls) > 200), pytest.raises(InterruptedError):
        fjsway.assumptions(GRID, count=10_000, threads=2)
    table = fjsway.assumptions(GRID.replace(resistance={0: 1e-200}), count=1, effort=0.1)
    assert "settled opinions is left out: ValueError: a resistance is too near 0" in str(table)
    assert ("settled opinions", None) not in by_name(table)


def test_the_command(tmp_path, capsys):
    line = ["assumptions", "--example", "trap", "--protect", "3", "--scenarios", "1", "--out"]
    assert main([*line, str(tmp_path / "a.csv"), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["rows"][0]["defended"] == "infinity" and printed["weakest"] in printed["rows"]
    assert (tmp_path / "a.csv").read_text().count("\n") == len(printed["rows"]) + 1
    assert main([*line, str(tmp_path / "a.png")]) == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert "as given" in capsys.readouterr().out


def test_bad_arguments():
    defence = fjsway.harden(GRID, 1, effort=0.1)
    for arguments, cause in [
        ({"count": 0}, "count must be"),
        ({"rows": {"x": {"mislabelled": 2}}}, "between 0 and 1"),
        ({"rows": {"x": []}}, "has no scenario"),
        ({"rows": {"x": fjsway.example()}}, "the nodes of the network"),
        ({"defence": defence, "threshold": 0.6}, "chosen for threshold=0.5"),
        ({"defence": defence, "direction": "down"}, "chosen for direction='up'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            fjsway.assumptions(GRID, **arguments)
    with pytest.raises(ValueError, match="another network"):
        fjsway.assumptions(defence.network, defence)
    with pytest.raises(TypeError, match="Defence"):
        fjsway.assumptions(GRID, defence.before)


def test_robustness_of_a_defence_compares_three_protections_in_the_same_scenarios():
    for seed in range(4):
        net = tiny(seed)
        defence = fjsway.harden(net, 1, effort=0.1)
        way, hubs = defence.before.direction, fjsway.shift(net, len(defence.protected), "degree")
        worlds = fjsway.scenarios(net, 5, 0.1, mislabelled=0.1, lost_edges=0.2)
        found = fjsway.robustness(net, defence, scenarios=worlds)
        columns = found.costs, found.defended, found.by_degree
        for costs, protected in zip(columns, ((), defence.protected, hubs.stooges), strict=True):
            assert costs.tolist() == [brute(world, way, protected) for world in worlds], seed
        assert "protection by degree" in found.summary()
    assert len(fjsway.robustness(net, defence, trials=2).defended) == 2


def test_stooges_that_fall_short_are_given_their_share_of_the_swing():
    result, worlds = fjsway.flip(GRID), fjsway.scenarios(GRID, 8, 0.03, swing=0.01)
    found = fjsway.robustness(GRID, result, scenarios=(world for world in worlds), effort=0.05)
    for world, swing in zip(worlds, found.swing, strict=True):
        before = oracle.votes(world, oracle.opinions(world))
        after = oracle.votes(world, oracle.opinions(world, result.resistance))
        assert swing == (after - before) / (25 - before)
    short = np.sort(found.swing[found.swing < 1])
    assert found.holds == np.mean(found.swing >= 1) < 1
    assert f"a median of {short[(len(short) - 1) // 2]:.0%} of the swing" in found.summary()
    for arguments, cause in [
        ({"scenarios": []}, "empty"),
        ({"scenarios": worlds, "trials": 3}, "either scenarios"),
        ({"scenarios": [fjsway.example()]}, "the nodes of the network"),
    ]:
        with pytest.raises(ValueError, match=cause):
            fjsway.robustness(GRID, result, **arguments)


def test_the_weakest_row_is_checked_by_a_default_flip(monkeypatch):
    monkeypatch.setattr(tuning, "quick_effort", 1e-6)
    monkeypatch.setattr(tuning, "survey_checks", 1)
    net = fjsway.generators.grid(12)
    table = fjsway.assumptions(net, count=1)
    assert table.weakest["level"] == "both" and table.excess >= 0
    assert table.weakest["cost"] <= fjsway.flip(net, stooge="both").cost


def test_the_words_blame_the_right_row_and_credit_a_defence_with_no_more_than_it_does():
    def said(*rows):
        keys = "assumption", "level", "cost", "low", "high", "defended", "by_degree"
        table = fjsway.Assumptions(dict(zip(keys, row, strict=True), scenarios=3) for row in rows)
        table.protected = 10
        return table.summary().split("\n\n")[0]

    given, unscored = ("as given", None, 90, 90, 90, 150, 99), ("unscored", 0.5, 6, 5, 9, 7, 6)
    tied = said(given, ("mislabelled", 0.01, 6, 2, 9, 6, 6), unscored)
    assert "weakest assumption is unscored" in tied and "hardly helps" in tied
    lower = said(given, ("mislabelled", 0.01, 4, 2, 9, 8, 4), unscored)
    assert "still helps with 1% mis" in lower and "nothing else, it takes 6" in lower
    both = said(given, ("stooge", "both", 3, 3, 3, 3, 3), ("noise", 0.05, 70, 60, 80, 99, 70))
    assert "does not help with stubborn" in both and "the worst is noise" in both
    never = ("as given", None, *[math.inf] * 5), ("noise", 0.05, math.inf, 3, *[math.inf] * 3)
    assert "in a minority of the scenarios, at a cost from 3" in said(*never)
