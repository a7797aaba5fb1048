"""Every way to leave an opinion out is an error that names `missing`, which then covers it."""

import json
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io

import fjsway
from fjsway._command.main import main
from tests.read.test_mismatch import NAMES, REASONS, VALUES, WAYS, read

PAIRS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)]
SCORES = {2: 0.25, 3: 0.5, 5: 1.0}
FILLED = {0: 0.25, 1: 0.25, 2: 0.25, 3: 0.5, 4: 0.75, 5: 1.0}
CELLS = [SCORES.get(node) for node in range(6)]
FRAME = pd.DataFrame({"id": range(6), "opinion": CELLS})
GRAPH = nx.Graph(PAIRS)
nx.set_node_attributes(GRAPH, SCORES, "opinion")
EDGES = "source,target\n" + "".join(f"{u},{v}\n" for u, v in PAIRS)


def check(read):
    with pytest.raises(ValueError, match=r"3 unscored nodes.*missing='neighbours'"):
        read()
    found = read(missing="neighbours")
    assert (found.opinions, found.warnings) == (pytest.approx(FILLED), "")
    assert set(found.edges) == set(PAIRS)
    assert {found.net.nodes[i] for i in np.flatnonzero(found.net.unscored)} == {0, 1, 4}
    dropped = read(missing="drop")
    assert (dropped.opinions, dropped.edges) == (SCORES, {(2, 3): 1})


MASKED = np.ma.masked_invalid(FRAME["opinion"].to_numpy())
OBJECTS = [SCORES, dict(enumerate(CELLS)), CELLS, FRAME["opinion"].to_numpy(), MASKED, FRAME]
OBJECTS += [FRAME.dropna(), pd.Series(SCORES), pd.Series(CELLS, dtype="Float64"), pl.Series(CELLS)]
OBJECTS += [pl.DataFrame({"id": range(6), "opinion": CELLS}), list(enumerate(CELLS))]
OBJECTS += [{"id": range(6), "opinion": np.ma.array(MASKED.filled(7), mask=MASKED.mask)}]


@pytest.mark.parametrize("opinions", OBJECTS)
def test_objects(load, build, opinions):
    for graph in (PAIRS, nx.Graph(PAIRS), nx.to_numpy_array(GRAPH)):
        check(partial(build, graph, opinions))
    check(partial(load, EDGES, opinions))


def test_attributes_and_neighbours(build):
    for graph in (GRAPH, igraph.Graph.from_networkx(GRAPH)):
        check(partial(build, graph, "opinion"))
    assert build(nx.to_dict_of_lists(GRAPH), SCORES, missing="neighbors").opinions == pytest.approx(
        FILLED
    )


@pytest.mark.parametrize("gap", ["", "NA", "n/a", "NaN", "null", "#N/A", "-", "."])
@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}, {"header": False}])
def test_words_for_a_missing_cell(load, gap, options):
    check(partial(load, EDGES, FRAME.to_csv(index=False, na_rep=gap, **options)))


@pytest.mark.parametrize("rows", [FRAME, FRAME.dropna()])
def test_formats_of_the_nodes(load, rows):
    for nodes in (
        rows.to_parquet(index=False),
        rows.to_json(orient="records"),
        partial(rows.to_excel, index=False),
    ):
        check(partial(load, EDGES, nodes))


FILES = {
    "GraphML": partial(nx.write_graphml, GRAPH),
    "GML": partial(nx.write_gml, GRAPH),
    "JSON": json.dumps(nx.node_link_data(GRAPH, edges="links")),
    "no header": EDGES.split("\n", 1)[1].replace(",", " "),
    "labelled matrix": nx.to_pandas_adjacency(GRAPH, [3, 1, 0, 5, 4, 2]).to_csv(),
    "adjacency list": partial(nx.write_adjlist, GRAPH),
}


@pytest.mark.parametrize("name", FILES)
def test_formats_of_the_edges(load, name):
    if name in ("GraphML", "GML", "JSON"):
        check(partial(load, FILES[name]))
    found = load(FILES[name], SCORES, missing="neighbours")
    assert (found.opinions, set(found.edges)) == (pytest.approx(FILLED), set(PAIRS))
    assert (found.net.nodes[:3], found.warnings) == (tuple(SCORES), "")


def test_the_rows_of_a_matrix(load):
    write = partial(scipy.io.mmwrite, a=nx.to_scipy_sparse_array(GRAPH))
    assert load(write, {0: 0, 5: 1}, missing="neighbours").opinions[1] == pytest.approx(0.2)
    assert load(write, {1: 0, 6: 1}, missing="neighbours").opinions[2] == pytest.approx(0.2)
    with pytest.raises(ValueError, match="list every row"):
        load(write, SCORES, missing=0)


def test_mostly_blank_rows_and_a_stray_one(load):
    assert load(EDGES, "0,\n1,\n2,0.25\n3,\n", missing=0).net.unscored.sum() == 5
    assert "last row" in load(EDGES, "id,opinion\n2,0.25\n```\n", missing=0).warnings


def test_a_first_row_of_unscored_nodes_is_no_header(load):
    rows, scores = "ana,bo\nbo,cy\ncy,di\n", {"cy": 0, "di": 1}
    for header in ("", "who,whom\n"):
        found = load(header + rows, scores, missing=0.5)
        assert (len(found.net), found.net.edge_count, found.warnings) == (4, 3, "")


def test_nodes_without_a_row_have_the_defaults(load, build):
    nodes = FRAME.dropna().assign(resistance=0.9, cost=3, protected=1, voter=1, max_resistance=0.95)
    for found in (
        load(EDGES, nodes.to_csv(index=False), missing=0),
        build(PAIRS, nodes, missing=0),
    ):
        net = found.net
        values = net.resistance, net.costs, net.protected, net.voters, net.resistance_range[1]
        assert np.array(values)[:, [0, -1]].T.tolist() == [[0.9, 3, 1, 1, 0.95], [0.5, 1, 0, 0, 1]]


def test_words_with_gaps(load, build):
    words = {"left": 0, "none": 0.25}
    cells = ["NA", "left", "none", None, "left", "left"]
    frame = pd.DataFrame({"id": range(6), "opinion": cells})
    for read_with in (
        partial(build, PAIRS, cells),
        partial(load, EDGES, frame.to_csv(index=False)),
    ):
        found = read_with(opinion_values=words, missing=1)
        assert found.net.opinions.tolist() == [1, 0, 0.25, 1, 0, 0]
    assert load(EDGES, "id,opinion\n0,\n1,yes\n2,no\n0,NA\n", missing="drop").opinions == {
        1: 1,
        2: 0,
    }


@pytest.mark.parametrize("how", WAYS)
@pytest.mark.parametrize(("names", "ids", "reason"), [*REASONS, (NAMES, list("vwxyz"), "No node")])
def test_ids_that_plainly_mismatch_are_not_filled_in_silence(load, build, how, names, ids, reason):
    nodes = pd.DataFrame({"id": ids, "opinion": VALUES})
    assert reason in read(how, load, build, names, nodes, missing=0.5).warnings


def test_the_commands(load, capsys):
    load(EDGES, FRAME.to_csv(index=False), missing=0)
    assert main(["equilibrium", "edges", "nodes"]) == 1
    assert "--missing" in capsys.readouterr().err
    for how, said in (
        ("neighbours", "from neighbours"),
        ("drop", "dropped"),
        ("-0.5", "with -0.5"),
    ):
        assert main(["equilibrium", "edges", "nodes", "--missing", how]) == 0
        assert said in capsys.readouterr().out
    for source in (["edges"], ["--example", "karate"]):
        assert main(["flip", *source, "--opinions", "normal", "--missing", "drop"]) == 1
        assert "makes them all up" in capsys.readouterr().err
    assert fjsway.bench("edges", "nodes", missing="drop", methods=[])[0]["nodes"] == 3
