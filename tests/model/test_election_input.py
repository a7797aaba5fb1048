"""Turnout, districts and seats: every way to give them, their errors, and what carries them."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fjsway
from fjsway._command.main import main
from fjsway._model.fingerprint import fingerprint

PATH = [("a", "b"), ("b", "c"), ("c", "d")]
OPINIONS = {"a": 0.1, "b": 0.4, "c": 0.6, "d": 0.9}
TURNOUT, DISTRICTS, SEATS = [3, 0, 1.5, 7], ("OH", "PA", "OH", "PA"), {"OH": 18, "PA": 20}
GIVEN = {"turnout": TURNOUT, "districts": DISTRICTS, "seats": SEATS}
NAMED = {"turnout": "turnout", "districts": "district", "seats": "seats"}
TABLE = pd.DataFrame(
    {
        "opinion": pd.Series(OPINIONS),
        "turnout": TURNOUT,
        "district": DISTRICTS,
        "seats": [18, 20, 18, 20],
    }
).rename_axis("id")


def network(**arguments):
    return fjsway.Network(PATH, **{"opinions": OPINIONS} | GIVEN | arguments)


def election(net):
    return net.turnout.tolist(), net.districts, net.seats


def graph():
    G = nx.Graph(PATH)
    nx.set_node_attributes(G, TABLE.to_dict("index"))
    return G


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text("source,target\na,b\nb,c\nc,d\n")

    def write(nodes=None):
        (tmp_path / "nodes.csv").write_text(nodes or TABLE.to_csv())
        return "edges.csv", "nodes.csv"

    return write


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"turnout": np.array(TURNOUT), "districts": np.array(DISTRICTS), "seats": [18, 20, 18, 20]},
        {"turnout": TABLE.turnout[::-1], "districts": TABLE.district[::-1], "seats": TABLE.seats},
        {"districts": TABLE.district.astype("category"), "seats": pd.Series(SEATS)[::-1]},
        {"turnout": TABLE.turnout.to_dict(), "districts": list(TABLE.district.items())[::-1]},
        {"turnout": TABLE.turnout.reset_index(), "districts": TABLE.district.reset_index()},
        {"seats": [18, None, np.nan, 20]},
        {"opinions": TABLE} | NAMED,
    ],
)
def test_every_form_gives_the_same_election(arguments):
    assert election(network(**arguments)) == (TURNOUT, DISTRICTS, SEATS)
    plain = fjsway.Network(PATH, OPINIONS)
    assert election(plain.replace(**GIVEN | arguments)) == (TURNOUT, DISTRICTS, SEATS)


def test_attributes_and_columns_are_used_only_if_named(files):
    nx.write_graphml(graph(), "all.graphml")
    TABLE.to_parquet("nodes.parquet")
    TABLE.to_excel("nodes.xlsx")
    for build in (
        lambda **named: fjsway.Network(graph(), "opinion", **named),
        lambda **named: fjsway.read_network(*files(), **named),
        lambda **named: fjsway.read_network("all.graphml", **named),
        lambda **named: fjsway.read_network("edges.csv", "nodes.parquet", **named),
        lambda **named: fjsway.read_network("edges.csv", "nodes.xlsx", **named),
    ):
        assert election(build()) == ([1] * 4, None, None)
        assert "not used: 'turnout', 'district', 'seats'" in build().summary()
        assert election(net := build(**NAMED)) == (TURNOUT, DISTRICTS, SEATS)
        assert "with turnout, 2 districts with 38 seats" in repr(net)
        assert "not used" not in net.summary()
        assert build(districts="district", seats={"OH": 0, "PA": 2}).seats == {"OH": 0, "PA": 2}


def test_numbered_districts_are_not_taken_for_numbered_nodes():
    table = pd.DataFrame({"id": [0, 1, 2], "opinion": 0.5, "d": [1, 2, 0], "s": [5, 6, 7]})
    A = np.ones((3, 3))
    assert fjsway.Network(A, table, districts="d", seats="s").seats == {1: 5, 2: 6, 0: 7}
    net = fjsway.Network(A, [0, 0, 1], districts=[1, 1, 0])
    assert net.seats == {1: 1, 0: 1}
    assert net.replace(seats=pd.Series([4, 4, 9])).seats == {1: 4, 0: 9}
    assert net.replace(seats=pd.Series([4, 9])).seats == {0: 4, 1: 9}
    with pytest.raises(ValueError, match="no node is in these districts: 2"):
        net.replace(seats={0: 4, 1: 4, 2: 9})
    assert net.replace(districts=[(0, "x"), (0, "x"), (1, "y")]).seats == {(0, "x"): 1, (1, "y"): 1}


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        (("7", "0", "7", ""), (7, 0, 7, None)),
        (("7.0", "0.0", "7.0", ""), (7, 0, 7, None)),
        (("07", "8", "07", "1"), ("07", "8", "07", "1")),
        (("1.10", "1.1", "1", "1"), ("1.10", "1.1", "1", "1")),
        (("7", "8", "7", "8"), (7, 8, 7, 8)),
    ],
)
def test_labels_in_text_and_a_non_voter_without_a_weight(files, cells, labels):
    rows = "id,opinion,voter,w,d\na,0,1,2,{}\nb,0,1,3,{}\nc,1,1,4,{}\nd,1,0,NA,{}\n"
    net = fjsway.read_network(*files(rows.format(*cells)), turnout="w", districts="d")
    assert (net.turnout.tolist(), net.districts) == ([2, 3, 4, 0], labels)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"turnout": [1, -2, 1, 1]}, "turnout -2 for node 'b' is negative"),
        ({"turnout": [1, np.inf, 1, 1]}, "turnout inf for node 'b'"),
        ({"turnout": [1, 1e151, 1, 1]}, "above 1e150"),
        ({"turnout": [1, None, np.nan, 1]}, "turnout of these voters is missing: 'b', 'c'"),
        ({"turnout": {"a": 1, "b": 1, "c": 1}}, "turnout of these voters is missing: 'd'"),
        ({"turnout": [1, 2]}, "length 2"),
        ({"turnout": 0}, "every voter is 0"),
        ({"voters": ["b"]}, "every voter is 0"),
        ({"districts": ["OH", "PA", "", None]}, "district of these voters is missing: 'c', 'd'"),
        ({"districts": [["OH"]] * 4}, "a single name"),
        ({"districts": False}, "seats belong to districts"),
        ({"seats": SEATS | {"TX": 1}}, "no node is in these districts: 'TX'"),
        ({"seats": {"OH": 1}}, "no seats are given for the districts 'PA'"),
        ({"seats": [1, None, 1, None]}, "no seats are given for the districts 'PA'"),
        ({"seats": [1, 2, 1, 3]}, "district 'PA' vary from node to node: 2 and 3"),
        ({"seats": {"OH": 1.5, "PA": 1}}, "seats of 'OH' must be a whole number"),
        ({"seats": {"OH": -1, "PA": 2}}, "seats of 'OH' must not be negative"),
        ({"seats": [1, -1, 1, -1]}, "seats -1 for node 'b' is negative"),
        ({"seats": 0}, "add up to 0"),
        ({"seats": 2**52}, r"below 2\*\*53"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        network(**arguments)
    with pytest.raises(ValueError, match=cause):
        network().replace(**{"seats": SEATS} | arguments)


@pytest.mark.parametrize(
    ("label", "doubt"),
    [("NA", "stands for none"), *((label, "two districts") for label in ("oh ", "OH.", "ＯＨ"))],
)
def test_a_district_that_may_be_a_slip_gets_a_warning(label, doubt):
    with pytest.warns(fjsway.InputWarning, match=doubt):
        assert len(network(districts=["OH", "PA", "OH", label], seats=None).seats) == 3


def test_a_non_voter_needs_nothing_until_it_votes():
    net = network(
        voters=["a", "c"], turnout={"a": 1, "c": 2, "d": 5}, districts=[*DISTRICTS[:3], ""]
    )
    assert election(net) == ([1, 0, 2, 5], ("OH", "PA", "OH", None), SEATS)
    for same in (net, pickle.loads(pickle.dumps(net)), net.replace(costs=2)):
        with pytest.raises(ValueError, match="turnout of these voters is missing: 'b'"):
            same.replace(voters=["a", "b"])
        with pytest.raises(ValueError, match="district of these voters is missing: 'd'"):
            same.replace(voters=["a", "d"])
    assert net.replace(voters=["a", "b"], turnout=2).turnout.tolist() == [2] * 4


def test_replace_takes_them_away_and_keeps_no_stale_seats():
    net, plain = network(), fjsway.Network(PATH, OPINIONS)
    for turnout in (False, 1):
        assert fingerprint(net.replace(turnout=turnout, districts=False)) == fingerprint(plain)
    with pytest.raises(ValueError, match="those of other districts"):
        net.replace(districts=list("xxyy"))
    with pytest.warns(fjsway.InputWarning, match="keep the seats"):
        assert net.replace(districts=["PA", "OH", "OH", "OH"]).seats == SEATS
    assert net.replace(seats=1).replace(districts=list("xxyz")).seats == dict.fromkeys("xyz", 1)
    net.seats["OH"] = 0
    assert election(net) == (TURNOUT, DISTRICTS, SEATS) and not net.turnout.flags.writeable


def test_derived_networks_carry_them(files):
    worlds = fjsway.scenarios(network(), 1, opinion_noise=0.1, lost_edges=0.5)
    made_up = fjsway.read_network(*files(), opinions="uniform", **NAMED)
    for net in (worlds[0], pickle.loads(pickle.dumps(network())), made_up):
        assert election(net) == (TURNOUT, DISTRICTS, SEATS)


def test_dropped_nodes_need_nothing_and_leave_their_seats(files):
    paths = files("id,opinion,turnout,district,seats\na,0,3,OH,18\nb,,,PA,20\nc,1,4,OH,18\n")
    net = fjsway.read_network(*paths, missing="drop", **NAMED)
    for same in (net, pickle.loads(pickle.dumps(net)), net.replace(seats=SEATS)):
        assert election(same) == ([3, 4], ("OH", "OH"), SEATS)
    with pytest.raises(ValueError, match="district of these voters is missing: 'd'"):
        fjsway.read_network(*paths, missing=0.5, districts="district")


def test_the_fingerprint_tells_them_apart_but_ignores_labels():
    plain, values = fjsway.Network(PATH, OPINIONS, resistance=[0, 1, 0, 1]), [0, 1, 0, 1]
    changes = [{}, {"turnout": values}, {"turnout": TURNOUT}, {"districts": values}]
    changes += [{"districts": [0, 0, 1, 1]}, {"districts": values, "seats": 2}]
    changes += [{"turnout": values, "districts": values}, {"resistance_range": (values, values)}]
    prints = [fingerprint(plain.replace(**change)) for change in changes]
    assert len(set(prints)) == len(changes)
    assert fingerprint(plain.replace(districts=DISTRICTS)) == prints[3]


def test_the_command_names_columns(files, capsys):
    flags = [f"--{flag}={column}" for flag, column in NAMED.items()]
    assert main(["equilibrium", *files(), *flags]) == 0
    assert "with turnout, 2 districts with 38 seats" in capsys.readouterr().out
    for arguments, cause in (
        ([*files(TABLE.to_csv().replace("1.5", "-1")), *flags], "line 4: turnout -1 for node 'c'"),
        (["edges.csv", "nodes.csv", "--districts", "state"], "no district column 'state'"),
        (["edges.csv", "--opinions", "normal", "--turnout", "w"], "there is no node table"),
        (["--example", "karate", "--turnout", "w"], "no columns to name"),
    ):
        assert main(["equilibrium", *arguments]) == 1
        assert cause in capsys.readouterr().err
