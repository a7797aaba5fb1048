"""Results leave whole, and come back whole."""

import dataclasses
import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fjsway
from fjsway._base.write import write_csv
from fjsway._command.main import main

LABELS = ["=SUM(A1)", 7, "7", (1, ("a", 2.5)), 2**70, "zoë", frozenset({1}), b"\xff", -3]
STORED = Path(__file__).parents[1] / "stored"


def assert_same(a, b):
    for field in dataclasses.fields(a):
        left, right = getattr(a, field.name), getattr(b, field.name)
        assert np.array_equal(left, right) if isinstance(left, np.ndarray) else left == right


@pytest.fixture
def net():
    return fjsway.Network(np.eye(9, k=1), np.linspace(0.1, 0.6, 9), nodes=LABELS)


@pytest.mark.parametrize(
    "run",
    [
        fjsway.flip,
        lambda net: fjsway.flip(net, 0.9),
        lambda net: fjsway.flip(net, stooge="both"),
        lambda net: fjsway.shift(net, 1.5, "sigmoid"),
        lambda net: fjsway.flip(net, norm=np.inf),
        lambda net: fjsway.shift(net, np.inf, objective="mean"),
        lambda net: fjsway.shift(net, 2, objective="polarization", stooge="opinion"),
    ],
)
def test_json_round_trip(tmp_path, net, run):
    result = run(net)
    result.to_json(tmp_path / "r.json")
    json.loads((tmp_path / "r.json").read_text(), parse_constant=pytest.fail)  # no Infinity
    assert_same(fjsway.read_result(tmp_path / "r.json"), result)


def test_the_command_writes_a_loadable_result(tmp_path):
    main(["flip", "--example", "karate", "--out", str(tmp_path / "r.json")])
    assert_same(fjsway.read_result(tmp_path / "r.json"), fjsway.flip(fjsway.example()))


def test_version_1_of_every_stored_format_opens(tmp_path):
    """These files are never rewritten. A new version gets files of its own."""
    result = fjsway.read_result(STORED / "result-1.json")
    net, pickled = pickle.loads((STORED / "network-and-result-1.pickle").read_bytes())
    assert_same(pickled, result)
    assert (result.status, result.stooges, net.nodes) == ("flipped", ("b",), ("a", "b", ("c", 1)))
    assert fjsway.equilibrium(net) == pytest.approx(result.opinions_before)
    assert (result.objective, result.value, result.spent) == ("median", result.median, 1)

    stored = (STORED / "sweep-1.jsonl").read_bytes()
    (tmp_path / "runs.jsonl").write_bytes(stored)
    assert fjsway.sweep(net, "greedy", checkpoint=tmp_path / "runs.jsonl")[0]["stooges"] == ("b",)
    assert (tmp_path / "runs.jsonl").read_bytes() == stored  # the run was recognised


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 5}, "newer fjsway"),
        ({"format": 1}, "not a result"),
        ({"status": "FLIPPED"}, "damaged"),
        ({"median": np.nan}, "holds NaN"),
        ({"opinions": [1]}, "damaged"),
    ],
)
def test_foreign_json_is_refused(tmp_path, change, cause):
    document = json.loads((STORED / "result-1.json").read_text())
    (tmp_path / "r.json").write_text(json.dumps(document | change))
    with pytest.raises(ValueError, match=cause):
        fjsway.read_result(tmp_path / "r.json")


def test_dataframe_graph_and_csv_agree(tmp_path, net):
    result = fjsway.flip(net)
    frame = result.to_dataframe()
    assert list(frame.index) == LABELS
    assert set(frame.index[frame["stooge"]]) == set(result.stooges)

    graph = result.to_networkx(nx.empty_graph(LABELS[::-1]))
    assert [graph.nodes[label]["fjsway_opinion"] for label in LABELS] == result.opinions.tolist()

    result.to_csv(tmp_path / "all.csv", all_nodes=True)
    written = pd.read_csv(tmp_path / "all.csv")
    assert written["id"].iloc[[0, -1]].tolist() == ["'=SUM(A1)", "-3"]
    assert written["opinion"].to_numpy() == pytest.approx(result.opinions)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def rows():
        yield [1]
        raise KeyboardInterrupt

    (tmp_path / "x.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_csv(tmp_path / "x.csv", ["id"], rows())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("x.csv", "old")]


def test_version_2_of_every_stored_format_opens(tmp_path):
    result = fjsway.read_result(STORED / "result-2.json")
    net, pickled, measures = pickle.loads(
        (STORED / "network-result-measures-2.pickle").read_bytes()
    )
    assert_same(pickled, result)
    assert (result.objective, result.norm, result.spent) == ("mean", np.inf, pytest.approx(0.1))
    assert net.resistance_range[1].tolist() == [0.9] * 3
    assert measures.mean == pytest.approx(result.value_before)

    stored = (STORED / "sweep-2.jsonl").read_bytes()
    (tmp_path / "runs.jsonl").write_bytes(stored)
    goal = {"norm": np.inf, "objective": "mean", "checkpoint": tmp_path / "runs.jsonl"}
    (run,) = fjsway.sweep(net, "auto", 0.1, **goal)
    assert (run["norm"], run["value"]) == (np.inf, result.value)
    assert (tmp_path / "runs.jsonl").read_bytes() == stored


def test_version_3_of_results_and_pickles_opens():
    result = fjsway.read_result(STORED / "result-3.json")
    net, pickled = pickle.loads((STORED / "network-and-result-3.pickle").read_bytes())
    assert_same(pickled, result)
    assert result.priced and "at a cost of" in result.summary()
    system = fjsway.fast.System.from_network(net)
    system.change_edge(0, 2, 2)
    assert system.resistance[0] == 1 / 4


def test_an_earlier_result_is_priced_if_its_stooges_show_it(tmp_path):
    document = json.loads((STORED / "result-1.json").read_text())
    for cost in (1, 3):
        (tmp_path / "r.json").write_text(json.dumps(document | {"cost": cost}))
        assert fjsway.read_result(tmp_path / "r.json").priced == (cost > 1)


def test_an_audit_of_version_3_opens_and_its_flips_can_be_proved_and_tried():
    report = pickle.loads((STORED / "audit-3.pickle").read_bytes())
    net, defence = report.network, report.defence
    assert (report.flip.extreme, report.assumptions, defence.by_degree) == (2, None, ())
    assert "Other inputs were not tried" in report.html()
    assert fjsway.prove(defence.network, defence.after).lower_bound == defence.after.cost
    first = fjsway.assumptions(net, defence, count=1)[0]
    assert (first["cost"], first["defended"]) == (defence.before.cost, defence.after.cost)


def test_version_4_of_results_and_pickles_opens():
    result = fjsway.read_result(STORED / "result-4.json")
    pickled, report, worlds = pickle.loads((STORED / "uncertainty-4.pickle").read_bytes())
    assert_same(pickled, result)
    assert (result.extreme, result.unscored_nodes) == (2, 1)
    assert fjsway.prove(report.network, result).optimal  # so its fingerprint is still the network's
    assert report.assumptions[0]["cost"] == report.flip.cost and "for Yes" in report.html()
    assert [world.unscored.tolist() for world in worlds] == [[False, False, False, True]] * 3
