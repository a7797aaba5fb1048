"""Graphs that come without opinions."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import generators
from fjsway._model.loading import with_synthetic_opinions


def read(tmp_path, text, nodes=None, **options):
    (tmp_path / "e.txt").write_text(text)
    return fjsway.read_network(tmp_path / "e.txt", nodes, **{"opinions": "normal"} | options)


def pairs(net):
    rows, columns = net.adjacency.nonzero()
    return {(net.nodes[u], net.nodes[v]) for u, v in zip(rows, columns, strict=True) if u < v}


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n30\t7\n7\t1000\n", {(7, 30), (7, 1000)}),
        ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", {(1, 2), (2, 3)}),
        ("id_1,id_2\n5,6\n6,10\n", {(5, 6), (6, 10)}),
        ("source,target\nbo,ana\ncy,bo\n", {("ana", "bo"), ("bo", "cy")}),
        ("bo ana\ncy bo\n", {("ana", "bo"), ("bo", "cy")}),
        ("7 007\n7 x\n", {("007", "7"), ("7", "x")}),
        ("1.0 2.0\n2.0 1e+01\n", {(1, 2), (2, 10)}),
        (f"1 {2**70}\n1 -4\n", {(1, 2**70), (-4, 1)}),
        ("0 1 {'weight': 2}\n1 2 {}\n", {(0, 1), (1, 2)}),
        (",a,b,c,d\na,0,1,0,0\nb,1,0,0,0\nc,0,0,0,1\nd,0,0,1,0\n", {("a", "b"), ("c", "d")}),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n4 4 1\n3 1\n", {(0, 2)}),
        ("*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 3\n", {("a", "c")}),
    ],
)
def test_a_bare_file_is_enough(tmp_path, text, edges):
    net = read(tmp_path, text)
    assert pairs(net) == edges
    assert np.array_equal(net.opinions, generators.sample_opinions(len(net)))
    assert "synthetic opinions (normal, seed 0)" in net.summary()
    assert "synthetic" not in net.replace(opinions=np.zeros(len(net))).summary()


def test_two_words_that_could_be_a_header_are_doubted(tmp_path):
    with pytest.warns(fjsway.InputWarning, match="may be a header"):
        assert len(read(tmp_path, "who,whom\nana,bo\n")) == 4
    assert read(tmp_path, "who,whom\nana,bo\n", header=True).nodes == ("ana", "bo")


@pytest.mark.parametrize("opinions", ["", ",opinion"])
def test_a_node_table_gives_all_but_the_opinions(tmp_path, opinions):
    rows = [f"{row}{opinions and ',9'}" for row in ("c,.1", "b,.2", "a,.3")]
    (tmp_path / "n.csv").write_text("\n".join([f"id,resistance{opinions}", *rows]))
    net = read(tmp_path, "a,b\n", tmp_path / "n.csv")
    assert (net.nodes, net.resistance.tolist()) == (("c", "b", "a"), [0.1, 0.2, 0.3])
    assert net.opinions.max() < 1 and ("not used: 'opinion'" in net.summary()) == bool(opinions)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_gexf])
def test_a_graph_file_keeps_its_other_attributes(tmp_path, write):
    graph = nx.path_graph(["x", "y", "z"])
    nx.set_node_attributes(graph, 0.25, "resistance")
    write(graph, tmp_path / "g")
    net = fjsway.read_network(tmp_path / "g", opinions="partition")
    assert (net.nodes, net.resistance[0], net.opinions.sum()) == (("x", "y", "z"), 0.25, 1)
    with pytest.raises(ValueError, match="--opinions"):
        fjsway.read_network(tmp_path / "g")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("source,target\n", {}, "empty"),
        ("1 2\n2 3\n", {"opinions": "gaussian"}, "'partition'"),
        ("1 2\n2 3\n", {"seed": -1}, "seed"),
        ("1 2\n2 3\n", {"opinion": "stance"}, "makes them up"),
        ("1 2\n2 3\n", {"resistance": "grit"}, "no resistance column 'grit'"),
    ],
)
def test_bad_requests_are_refused(tmp_path, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, text, **options)


@pytest.mark.parametrize(
    ("kind", "mean", "std"),
    [
        ("normal", 0.45, 0.1),
        ("lognormal", 0.45, 0.1),
        ("bimodal", 0.45, 0.1),
        ("uniform", 0.5, 0.289),
    ],
)
def test_each_kind_follows_its_seed(kind, mean, std):
    net = generators.grid(70)
    first, again, other = (with_synthetic_opinions(net, kind, s).opinions for s in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    assert (first.mean(), first.std()) == pytest.approx((mean, std), abs=0.01)


def cut(net):
    sides = with_synthetic_opinions(net, "partition", 0).opinions
    assert set(sides) <= {0, 1} and sides.sum() == len(net) // 2
    return sides @ net.adjacency @ (1 - sides)


def test_a_partition_is_balanced_and_finds_the_narrow_place():
    assert cut(generators.grid(30)) <= 1.5 * 30
    for size in (20, 300):
        planted = generators.communities((size, size), 15 / size, 1 / size)
        assert cut(planted) <= planted.adjacency[:size][:, size:].sum()
    apart = sp.block_diag([generators.grid(12).adjacency] * 2)
    assert cut(fjsway.Network(apart, np.zeros(288))) == 0
    for n in (1, 2, 7):
        assert cut(fjsway.Network(sp.eye_array(n), np.zeros(n))) == 0
