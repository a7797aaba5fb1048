"""A reading that nothing vouches for warns or refuses, and what is not read is named."""

import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import fast, reference
from fjsway._command.main import main

PAIRS = [(11, 12), (11, 13), (12, 13), (13, 14), (14, 15), (15, 16), (12, 16), (16, 17), (17, 18)]
EDGES = dict.fromkeys(PAIRS, 1)
OPINIONS = {node: node / 100 for node in range(11, 19)}
MATRIX = nx.to_pandas_adjacency(nx.Graph(PAIRS)).rename(index="p{}".format, columns="p{}".format)


def lines(pattern):
    return "".join(pattern.format(u=u, v=v, i=i) + "\n" for i, (u, v) in enumerate(PAIRS))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lines("{u} -> {v}"), "'->' read as a node"),
        (lines("{u} → {v}"), "'→' read as a node"),
        (lines("({u}, {v})"), "'(' read as part of each name"),
        (lines("{u} {v};"), "';' read as part of each name"),
        (lines("16100000{i}1234 {u} {v}"), "'column 1' read as nodes, though it looks like times"),
        (lines("2021-03-1{i},{u},{v}"), "times or dates"),
        (lines("2021031{i},{u},{v}"), "times or dates"),
        (lines("{u},12:0{i}:00"), "'column 2' read as nodes"),
        (lines("{i},{u},{v}"), "read as weights, but looks like ids"),
        (lines("{i}00 {u} {v}"), "read as weights, but looks like ids"),
        (lines("{u},0.{v}"), "0.12 read as a node"),
        (lines("1.{u}457E+11,1.{v}457E+11"), "look rounded"),
        (lines("9{u}345678901234000,9{v}345678901234000"), "look rounded"),
        (lines("{u},{v}") + "NA,11\n", "'NA' read as nodes among"),
        (lines("{u},{v}") + "Total,9\n", "'Total' read as nodes among"),
        (lines("{u} {v} 2 {i}"), "without their last cells"),
        (lines("{u} {v} 2") + "11 18 2 5\n", "cells past column 3"),
        (lines("{u},{v}") + "# 11,18\n", "1 row marked as a comment"),
        (lines("{i},2,0,3,1,0"), "not square"),
        (MATRIX.where(np.tri(8) > 0).to_csv(), "one half of the matrix is empty"),
        (pd.DataFrame(np.triu(MATRIX)).to_csv(), "one half of the matrix is empty"),
        ("\n".join(" ".join(["1"] * k + ["0"]) for k in range(6)), "one half of the matrix"),
    ],
)
def test_doubtful_readings_warn(load, text, cause):
    assert cause in load(text, opinions="uniform").warnings


@pytest.mark.parametrize(
    "pattern",
    [
        "{u} {v}",
        "{u},{v},{i}.5",
        "{u} 9{v} 3",
        "1700000{u}1 1700000{v}1",
        "@a{u}\t#b{v}",
        "{u}.0 {v}e0",
    ],
)
def test_sound_readings_do_not(load, pattern):
    found = load(lines(pattern), opinions="uniform")
    assert (found.net.edge_count, found.warnings) == (9, "")


def with_totals(frame):
    frame = frame.assign(Total=frame.sum(axis=1))
    return pd.concat([frame, frame.sum().to_frame("Total").T])


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (MATRIX.rename(index={"p13": "p31"}), "no column is labelled 'p31', and no row .* 'p13'"),
        (MATRIX.assign(Sum=MATRIX.sum(axis=1)), "no row is labelled 'Sum'"),
        (MATRIX.iloc[:, :6], "no column is labelled 'p17', 'p18'"),
        (with_totals(MATRIX), "this matrix are totals|no opinion: 'Total'"),
        (MATRIX.iloc[:, :4].rename(columns="club {}".format), "two-mode"),
    ],
)
@pytest.mark.parametrize("form", ["to_csv", "to_excel", "to_parquet", "frame"])
def test_what_is_nearly_a_matrix_is_told_why_it_is_none(load, build, frame, cause, form):
    with pytest.raises(ValueError, match=cause):
        if form == "frame":
            build(frame, dict.fromkeys(MATRIX, 0.5))
        else:
            load(getattr(frame.rename_axis("who"), form), opinions="uniform")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,0,0\n0,1,1\n" * 4, "not square"),
        (lines("{u} -- {v}"), "'--' read as a node.* target='column 3'"),
        ("who,a,b,c\n11,12,13,\n12,14,,\n", "format='adjlist'"),
        ("/* made\nby hand */ digraph {\n11 -> 12 }", "Graphviz"),
        ("# 11\n12 3\n13 1\n# 12\n13 2\n", "LGL"),
        ("4 3 1\n2 7\n1 7\t3 2\n2 2\t4 1\n3 1\n", "METIS"),
        ("<!DOCTYPE html><html>", "a web page"),
        (">>graph6<<A_\n", "graph6"),
        ("some\nother\nformat\n", "no edge list"),
        (pd.DataFrame(PAIRS, columns=["a", "b"]).to_json(), "neither a graph nor a table"),
        ('{"users": [11, 12], "follows": [[11, 12]]}', "neither a graph nor a table"),
        ('{"from": 11, "to": 12}\n{"from": 11 "to": 13}\n', "JSON: .* line 2"),
    ],
)
def test_what_is_not_read_is_named(load, text, cause):
    with pytest.raises(ValueError, match=cause):
        load(text, OPINIONS)


def test_a_row_of_totals_among_the_nodes(load):
    assert "'Total'" in load("a,b\n", "id,opinion\na,0\nb,1\nTotal,1\n").warnings
    assert not load("a,Total\n", "id,opinion\na,0\nb,1\nTotal,1\n").warnings


def test_ids_that_count_from_different_numbers(load):
    with pytest.raises(ValueError, match="edges seem to count from 0, and the opinions from 1"):
        load("from,to\n0,1\n1,2\n", {1: 0, 2: 0, 3: 1})


def test_a_table_of_nominations_under_its_header(load):
    text = "who,first,second\n11,12,13\n12,13,\n"
    for nodes in ({"nodes": OPINIONS}, {"opinions": "uniform"}):
        assert set(load(text, format="adjlist", **nodes).edges) == set(PAIRS[:3])


@pytest.mark.parametrize("options", [{"orient": "split"}, {"orient": "records", "lines": True}])
def test_json_as_pandas_writes_it(load, options):
    table = pd.DataFrame(PAIRS, columns=["source", "target"])
    found = load(table.to_json(**options), OPINIONS)
    assert (found.edges, found.warnings) == (EDGES, "")


def test_links_of_d3_are_positions_even_among_names_that_are_numbers(load):
    document = {"nodes": [{"name": name} for name in "201"], "links": [{"source": 0, "target": 1}]}
    found = load(json.dumps(document), opinions="uniform")
    assert (found.edges, "positions" in found.warnings) == ({(0, 2): 1}, True)


def test_a_folder_of_parquet_parts(load, tmp_path):
    table = pd.DataFrame(PAIRS, columns=["source", "target"])
    table.to_parquet(tmp_path / "by source", partition_cols=["source"])
    (folder := tmp_path / "parts").mkdir()
    (folder / "_SUCCESS").touch()
    opinions = pd.Series(OPINIONS).rename_axis("id").to_frame("opinion")
    for i in range(12):
        opinions[i : i + 1].to_parquet(folder / f"part.{i + 5}.parquet")
    found = load(tmp_path / "by source", folder)
    assert (found.edges, list(found.opinions.items())) == (EDGES, list(OPINIONS.items()))
    (folder / "part.csv").write_text("1,2\n")
    with pytest.raises(ValueError, match=r"part\.csv is none"):
        load(folder, OPINIONS)


def test_pajek_projects(load):
    text = (
        "*Partition team\n*Vertices 3\n1\n2\n2\n*Network n\n*Vertices 3 2\n"
        "1 a ic red 0.1 0.2 circle\n2 b\n3 c\n"
        "*Matrix\n2\n3\n*Vector my view\n*Vertices 3\n0.25\n0.5\n1\n"
    )
    found = load(text, opinion="my view")
    assert found.opinions == {"a": 0.25, "b": 0.5, "c": 1}
    assert (found.edges, found.net.directed) == ({("a", "c"): 2, ("b", "c"): 3}, False)
    assert "not used: 'drawing', 'ic', 'team'" in found.summary
    assert load(text, opinion="team", opinion_values={1: 0, 2: 1}).opinions["a"] == 0


@pytest.mark.parametrize("encoding", ["shift_jis", "koi8-r", "utf-8"])
def test_xml_follows_its_encoding(load, encoding):
    body = (
        '<gexf><graph defaultedgetype="mixed"><attributes class="node"><attribute id="opinion" '
        'type="double"><default>0x1.8p-1</default></attribute></attributes><edges>'
        '<edge source="да" target="нет" type="directed"/></edges></graph></gexf>'
    )
    declared = f'<?xml version="1.0" encoding="{encoding}"?>{body}'.encode(encoding)
    misdeclared = f'<?xml version="1.0" encoding="UTF-8"?>{body}'.encode(encoding)
    for found in (load(declared), load(misdeclared, encoding=encoding)):
        assert (found.edges, found.opinions["да"]) == ({("да", "нет"): 1}, 0.75)
    if encoding != "utf-8":
        with pytest.raises(ValueError, match="`encoding`"):
            load(misdeclared)


def test_opinions_in_words(load, build, capsys):
    graph, values = nx.karate_club_graph(), {"Mr. Hi": 0, "officer": 1}
    expected = {node: float(club == "Officer") for node, club in graph.nodes(data="club")}
    table = pd.DataFrame(graph.nodes(data="club"), columns=["who", "side"])
    edges = "\n".join(nx.generate_edgelist(graph, data=False))
    for read in (
        lambda **words: load(lambda file: nx.write_graphml(graph, file), opinion="club", **words),
        lambda **words: build(graph, "club", **words),
        lambda **words: build(graph, table, **words),
        lambda **words: build(graph, table["side"].to_numpy(), **words),
        lambda **words: load(edges, table.to_csv(index=False, header=bool(words)), **words),
    ):
        with pytest.raises(ValueError, match=r"opinion_values=\{'Mr. Hi': 0, 'Officer': 1\}"):
            read()
        with pytest.raises(ValueError, match="'Officer' has no number"):
            read(opinion_values={"Mr. Hi": 0})
        found = read(opinion_values=values)
        assert (
            found.opinions
            == expected
            == dict(enumerate(pickle.loads(pickle.dumps(found.net)).opinions))
        )
    assert main(["flip", "edges", "nodes", "--opinion-values", "Mr. Hi=0", "Officer=1"]) == 0
    assert "34 nodes" in capsys.readouterr().out
    for bad in (["a"], {"a": "b"}, {"a": 0, "A": 1}):
        with pytest.raises(ValueError, match="opinion_values"):
            build(graph, "club", opinion_values=bad)


class Tensor:
    """Like PyTorch's, which is an array only once it has no gradient."""

    layout = "strided"

    def __init__(self, values, attached=True):
        self._values, self._attached, self.shape = np.array(values), attached, np.shape(values)

    def __array__(self, dtype=None, copy=None):
        assert not self._attached
        return self._values

    def detach(self):
        return Tensor(self._values, attached=False)

    def is_floating_point(self):
        return False

    def cpu(self):
        return self


A = np.array([[0, 2, 1, 0], [0, 0, 1, 0], [0, 0, 0, 3], [1, 0, 0, 0]], float)
S, ALPHA = np.array([0.1, 0.8, 0.3, 0.9]), np.array([0.2, 0.4, 0.6, 0.8])
VECTORS = [Tensor, pd.Series, pl.Series, pa.array, pd.DataFrame, pl.DataFrame]
VECTORS += [lambda v: dict(enumerate(v)).values(), lambda v: dict(enumerate(v)).items()]
TABLES = [Tensor, pd.DataFrame, pl.DataFrame, pl.LazyFrame]
TABLES += [lambda m: pd.DataFrame(m, columns=list("wxyz")[: m.shape[1]])]
TABLES += [lambda m: pa.table(dict(zip("wxyz", m.T, strict=False)))]
SOLVES = {
    "fast": fast.equilibrium,
    "reference": reference.equilibrium,
    "System": lambda *given: fast.System(*given).opinions,
    "reference.System": lambda *given: reference.System(*given).opinions,
    "Network": lambda W, alpha, s: fjsway.equilibrium(fjsway.Network(W, s, alpha)),
}


@pytest.mark.parametrize("name", SOLVES)
def test_containers_behave_alike_everywhere(name):
    X = np.eye(4) - (1 - ALPHA)[:, None] * A / A.sum(axis=1)[:, None]
    solve, expected = SOLVES[name], np.linalg.solve(X, ALPHA * S)
    for wrap in VECTORS:
        for W in (A, sp.csr_array(A)):
            assert solve(W, wrap(ALPHA), wrap(S)) == pytest.approx(expected)
    for wrap in TABLES:
        assert solve(wrap(A), ALPHA, S) == pytest.approx(expected)
        if name != "Network":
            assert solve(A, wrap(np.diag(ALPHA)), S) == pytest.approx(expected)
        if name in ("fast", "reference"):
            assert solve(A, ALPHA, wrap(np.c_[S, 2 * S])) == pytest.approx(
                np.outer(expected, [1, 2])
            )


@pytest.mark.parametrize("name", SOLVES)
def test_a_matrix_in_a_frame_goes_by_its_labels(name):
    frame = pd.DataFrame(A, list("abcd"), list("abcd")).iloc[:, ::-1]
    assert SOLVES[name](frame, ALPHA, S) == pytest.approx(fast.equilibrium(A, ALPHA, S))


def test_edges_given_as_W_warn_that_they_were_made_undirected():
    expected = fast.equilibrium((A + A.T) > 0, ALPHA, S)
    for edges in (np.array(A.nonzero()), Tensor(A.nonzero()), np.argwhere(A).tolist()):
        for solve in (SOLVES["fast"], SOLVES["System"]):
            with pytest.warns(fjsway.InputWarning, match="made undirected"):
                assert solve(edges, ALPHA, S) == pytest.approx(expected)


def test_ends_in_the_index_of_a_frame(build):
    grouped = (
        pd.DataFrame(PAIRS * 2, columns=["source", "target"])
        .assign(weight=1)
        .groupby(["source", "target"])
    )
    for counts in (grouped.sum(), grouped.size()):
        assert build(counts, OPINIONS).edges == dict.fromkeys(PAIRS, 2)


def test_an_unknown_object_is_named():
    with pytest.raises(ValueError, match=r"builtins\.object is no kind of graph"):
        fjsway.Network(object(), S)
