"""What results, their stored forms and the commands say of turnout and districts."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import fjsway
from fjsway._command.main import main
from tests import oracle
from tests.results.counts import count, deciding, election, flips
from tests.results.test_export import STORED, assert_same

NODES = """id,opinion,resistance,size,state,electors
a,0.9,0.5,10,north,2
b,0.1,0.5,30,north,2
c,0.2,0.5,500,south,3
d,0.8,1,5,west,2
"""
FLAGS = "e.csv n.csv --directed --turnout size --districts state --seats electors"


@pytest.fixture
def union(tmp_path, monkeypatch):
    """b listens to a, who listens to c. Two small states have most of the seats."""
    monkeypatch.chdir(tmp_path)
    Path("e.csv").write_text("source,target\nb,a\na,c\nd,c\n")
    Path("n.csv").write_text(NODES)
    named = {"turnout": "size", "districts": "state", "seats": "electors"}
    return fjsway.read_network("e.csv", "n.csv", directed=True, **named)


def printed(capsys, command, *flags):
    assert main([command, *FLAGS.split(), *flags]) == 0
    out = capsys.readouterr().out
    return json.loads(out, parse_constant=pytest.fail) if "--json" in flags else out


@pytest.mark.parametrize("seed", range(48))
def test_every_figure_agrees_with_an_exact_count(seed, tmp_path):
    net, direction = election(seed), ("up", "down")[seed // 6 % 2]
    x = oracle.opinions(net)
    threshold = np.median(x) + (0.02 if direction == "up" else -0.02)
    result = fjsway.flip(net, threshold, direction=direction)
    after = oracle.opinions(net, result.resistance)
    was, now = (count(net, opinions, threshold, direction) for opinions in (x, after))
    cheapest = min(map(len, flips(net, threshold, direction)), default=math.inf)

    assert result.status == {0: "already", math.inf: "impossible"}.get(cheapest, "flipped")
    assert result.lower_bound <= cheapest and now["wins"] == (cheapest < math.inf)
    assert (result.votes_before, result.votes) == (was["votes"], now["votes"])
    assert (result.seats_before, result.seats) == (was["seats"], now["seats"])
    assert result.voter_count == net.voters.sum()
    assert result.total_turnout == (None if seed % 6 == 5 else now["total"])
    assert result.median == pytest.approx(deciding(net, after, direction))
    assert result.median_before == pytest.approx(deciding(net, x, direction))

    settled = oracle.interventions(net)[2]
    top = settled.max(axis=0) if direction == "up" else settled.min(axis=0)
    best = count(net, top, threshold, direction)
    optimum = fjsway.unbudgeted_optimum(net, direction, threshold=threshold)
    assert (result.reachable_votes, result.reachable_seats) == (best["votes"], best["seats"])
    assert (optimum.votes, optimum.seats) == (best["votes"], best["seats"])
    assert optimum.seats_needed == result.seats_needed
    if net.seats:
        assert result.seats_needed == sum(net.seats.values()) // 2 + 1
        assert {row["district"]: row["seats"] for row in result.districts} == net.seats
    for row in result.districts or ():
        margins = [state["margins"][row["district"]] for state in (was, now)]
        assert [row["margin_before"], row["margin"]] == pytest.approx(margins)
        assert [row["won_before"], row["won"]] == [bool(m and m > 0) for m in margins]
        inside = tuple(u for u in result.stooges if net.districts[u] == row["district"])
        assert row["stooges"] == inside

    result.to_json(tmp_path / "r.json")
    assert_same(fjsway.read_result(tmp_path / "r.json"), result)
    assert_same(pickle.loads(pickle.dumps(result)), result)
    assert "Deciding opinion" in result.summary() and "edian" not in result._repr_html_()


def test_seats_decide_though_the_popular_vote_is_lost(union):
    result = fjsway.flip(union)
    assert result.votes < result.votes_needed
    assert result.summary().splitlines() == [
        "Flipped up with 1 stooge (search), which is optimal.",
        "Deciding opinion: 0.325 -> 0.55",
        "Votes above 0.5 by turnout: 15 -> 45 of 545",
        "Seats: 2 -> 4 of 7 (4 needed)",
        "Changed: 1 node (l0), by 0.5 in all (l1)",
        "Stooges: 'b'",
        "Districts that turn: 1 of 3",
        "  'north', 2 seats: margin -50.00% -> +100.00%; stooges in it: 'b'",
    ]
    assert "<td>north</td><td>2</td><td>-50.00%</td><td>+100.00%</td>" in result._repr_html_()
    assert "2 of the 7 seats are within reach, and 4 are needed" in str(fjsway.flip(union, 0.85))


def test_a_tie_of_fractional_weights_is_no_win():
    net = fjsway.Network(np.eye(3), [1, 1, 0], turnout=[0.1, 0.2, 0.3])
    result = fjsway.flip(net, direction="up")  # in floats, 0.1 + 0.2 is more than half
    assert result.status == "impossible"
    assert "0.3 votes by turnout are within reach, and more than 0.3 are needed" in str(result)


def test_a_plain_network_has_no_seats_and_no_new_columns():
    result = fjsway.flip(net := fjsway.example())
    assert result.seats is result.seats_needed is result.districts is result.total_turnout is None
    assert "seats" not in fjsway.sweep(net, "degree")[0]


@pytest.mark.parametrize(("direction", "end"), [("up", -math.inf), ("down", math.inf)])
def test_empty_districts_may_leave_no_way_to_win(union, capsys, direction, end):
    net = union.replace(turnout=[10, 0, 0, 0])
    for result in (
        fjsway.flip(net, direction=direction),
        fjsway.shift(net, 1, direction=direction),
    ):
        assert result.status in ("impossible", "unchanged") and result.median == end
        assert "without votes hold so many seats" in result.summary()
        result.to_json("r.json")
        assert_same(fjsway.read_result("r.json"), result)
    for _ in range(2):  # the second comes from the file
        assert fjsway.sweep(net, direction=direction, checkpoint="c.jsonl")[0]["median"] == end

    Path("n.csv").write_text(NODES.replace(",500,", ",0,").replace(",5,", ",0,"))
    facts = printed(capsys, "audit", "--direction", direction, "--json")["flip"]
    assert (facts["median"], facts["history"]) == (None, [[0, None]])
    assert "without votes hold so many seats" in Path("report.html").read_text(encoding="utf-8")
    assert printed(capsys, "equilibrium", "--json")["deciding"] is None
    assert printed(capsys, "bench", "--json", "--out", "b.json")["jobs"][-1]["agrees"]


def test_the_commands_speak_of_turnout_and_seats(union, capsys):
    text = printed(capsys, "equilibrium")
    assert "Votes by turnout: 15 above 0.5, 530 below, 0 tied\nSeats: 2 above 0.5, 5 below" in text
    facts = printed(capsys, "equilibrium", "--json")
    assert [facts[key] for key in ("above", "seats_above", "seats_below")] == [15, 2, 5]
    assert facts["deciding"] == pytest.approx(0.325)

    facts = printed(capsys, "flip", "--prove", "--json")
    assert [facts[key] for key in ("seats_before", "seats", "seats_needed")] == [2, 4, 4]
    assert facts["districts"][0]["stooges"] == ["b"]

    runs = printed(capsys, "compare", "--json")["runs"]
    assert {run["method"] for run in runs}.isdisjoint(("tree", "huber", "sigmoid"))
    assert {run["error"] for run in runs} == {None} and runs[0]["seats"] == 4
    assert "deciding opinion  votes  seats" in printed(capsys, "compare")


def test_a_result_belongs_to_its_electorate(union):
    result = fjsway.flip(union)
    for other in ({"turnout": False}, {"seats": {"north": 2, "south": 3, "west": 3}}):
        with pytest.raises(ValueError, match=r"another network.*turnout, districts"):
            fjsway.prove(union.replace(**other), result)
    net, early = pickle.loads((STORED / "network-and-result-1.pickle").read_bytes())
    with pytest.raises(ValueError, match="another network"):
        fjsway.prove(net.replace(districts=["x", "y", "y"]), early)


def test_stored_elections_open(union, tmp_path):
    result = fjsway.read_result(STORED / "election-4.json")
    net, pickled = pickle.loads((STORED / "election-4.pickle").read_bytes())
    assert_same(pickled, result)
    assert (result.seats, result.districts[0]["stooges"], net.seats) == (4, ("b",), union.seats)
    assert fjsway.prove(union, result).optimal  # so its fingerprint is still the network's

    document = json.loads((STORED / "election-4.json").read_text())
    for damage in ({"districts": [{"district": "north"}]}, {"seats": "4"}, {"districts": 0}):
        (tmp_path / "r.json").write_text(json.dumps(document | damage))
        with pytest.raises(ValueError, match="damaged"):
            fjsway.read_result(tmp_path / "r.json")
