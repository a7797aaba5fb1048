"""Matrices, adjacency lists and edge lists are told apart, or the error gives both readings."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

NAMES = ["ana", "bo", "cy", "di", "ed", "flo", "gus", "hal"]


def nodes_of(labels):
    return "id,opinion\n" + "".join(f"{label},0.{i + 1}\n" for i, label in enumerate(labels))


def edges_of(graph):
    listed = graph.edges(data="weight", default=1)
    return {(u, v) if graph.is_directed() or u <= v else (v, u): w for u, v, w in listed}


def random_graph(size, labels, directed, weighted, seed):
    rng = np.random.default_rng(seed)
    graph = nx.cycle_graph(size, nx.DiGraph if directed else nx.Graph)
    graph.add_edges_from(nx.gnp_random_graph(size, 0.3, seed).edges - {(0, size - 1)})
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.integers(1, 9) / 2 if weighted else 1
    return nx.relabel_nodes(graph, dict(enumerate(labels)))


def as_r(frame, file):
    head = " ".join(f'"X{name}"' if isinstance(name, int) else f'"{name}"' for name in frame)
    rows = (f'"{name}" ' + " ".join(map(str, row)) for name, row in frame.iterrows())
    file.write("\n".join([head, *rows]).encode())


MATRICES = {
    "labelled": lambda frame, file: frame.to_csv(file),
    "corner named": lambda frame, file: frame.rename_axis("who").to_csv(file, sep="\t"),
    "columns reversed": lambda frame, file: frame.iloc[:, ::-1].to_csv(file),
    "semicolons": lambda frame, file: frame.to_csv(file, sep=";", decimal=","),
    "blanks for zeros": lambda frame, file: frame.where(frame > 0).to_csv(file),
    "column labels alone": lambda frame, file: frame.to_csv(file, index=False),
    "row labels alone": lambda frame, file: frame.to_csv(file, header=False),
    "bare": lambda frame, file: frame.to_csv(file, header=False, index=False),
    "savetxt": lambda frame, file: np.savetxt(file, frame, header="made for a test"),
    "R": as_r,
    "xlsx": lambda frame, file: frame.to_excel(file),
    "bare xlsx": lambda frame, file: frame.to_excel(file, header=False, index=False),
}


@pytest.mark.parametrize("style", MATRICES)
def test_matrices_in_files(load, style):
    for seed, size in enumerate([3, 4, 5, 8] * 3):
        labels = [NAMES, range(9), range(1, 9)][seed // 4][:size]
        graph = random_graph(size, labels, seed % 2, seed % 3 or size < 5, seed)
        frame = nx.to_pandas_adjacency(graph, labels)
        found = load(partial(MATRICES[style], frame), nodes_of(labels))
        assert found.edges == edges_of(graph), seed
        assert "matrix (format='edgelist'" in found.summary


@pytest.mark.parametrize("labels", [NAMES[:5], [5, 3, 9, 1, 7]])
def test_matrices_in_data_frames(build, labels):
    import polars as pl

    graph = random_graph(5, labels, True, True, 0)
    frame, opinions = nx.to_pandas_adjacency(graph), dict.fromkeys(labels, 0.5)
    as_text = frame.rename(columns=str)
    beside = as_text.reset_index()
    tables = [frame, as_text, beside, pl.from_pandas(beside), frame.reset_index(drop=True)]
    for table in tables:
        assert build(table, opinions).edges == edges_of(graph)
    bare = pl.DataFrame(frame.to_numpy())
    assert build(bare, opinions, nodes=labels).edges == edges_of(graph)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1,2,1\n2,3,1\n1,3,4\n", {(1, 2): 1, (2, 3): 1, (1, 3): 4}),
        ("1 2 1 9\n2 3 1 9\n1 3 4 9\n", {(1, 2): 1, (2, 3): 1, (1, 3): 4}),
        ("1,2\n2,3\n", {(1, 2): 1, (2, 3): 1}),
        ("0,1,1\n1,0,0\n1,0,0\n", {(1, 2): 1, (1, 3): 1}),
    ],
)
def test_small_squares(load, text, edges):
    assert load(text, nodes_of([1, 2, 3])).edges == edges


def test_what_could_be_either_is_an_error_until_the_format_is_named(load, build):
    text, nodes = "1,2,3\n2,3,1\n3,1,2\n", nodes_of([1, 2, 3])
    with pytest.raises(ValueError, match="matrix of 3 nodes or a list of 3 edges"):
        load(text, nodes)
    assert load(text, nodes, format="edgelist").edges == {(1, 2): 3, (2, 3): 1, (1, 3): 2}
    assert load(text, nodes, format="matrix").edges[2, 2] == 3
    assert load(text, nodes, format="adjlist").edges == {(1, 2): 1, (2, 3): 1, (1, 3): 1}
    with pytest.raises(ValueError, match="no square matrix"):
        load("1,2,3\n" * 9, nodes, format="matrix")
    with pytest.raises(ValueError, match="format must be one of edgelist, matrix, adjlist"):
        load(text, nodes, format="table")

    frame = pd.DataFrame([(0, 1, 2.0), (1, 2, 1.0), (0, 2, 4.0)])
    with pytest.raises(ValueError, match="matrix of 3 nodes or a list of 3 edges"):
        build(frame, [0, 0, 1])
    assert build(frame, [0, 0, 1], format="edgelist").edges == {(0, 1): 2, (1, 2): 1, (0, 2): 4}
    assert build(frame, [0, 0, 1, 1]).edges == {(0, 1): 2, (1, 2): 1, (0, 2): 4}


ADJACENCY_LISTS = {
    "networkx": lambda graph: partial(nx.write_adjlist, graph),
    "bare": lambda graph: "\n".join(nx.generate_adjlist(graph)),
    "commas": lambda graph: "\n".join(nx.generate_adjlist(graph, ",")),
    "both ways": lambda graph: "".join(" ".join(map(str, [u, *graph[u]])) + "\n" for u in graph),
    "colons": lambda graph: "".join(f"{u}: {', '.join(map(str, graph[u]))}\n" for u in graph),
    "one cell": lambda graph: "".join(f"{u}\t{','.join(map(str, graph[u]))}\n" for u in graph),
}


@pytest.mark.parametrize("style", ADJACENCY_LISTS)
@pytest.mark.parametrize("labels", [NAMES, range(8)])
def test_adjacency_lists(load, style, labels):
    for seed in range(4):
        graph = random_graph(8, labels, seed % 2, False, seed)
        found = load(ADJACENCY_LISTS[style](graph), nodes_of(labels), directed=bool(seed % 2))
        assert found.edges == edges_of(graph)
        assert "adjacency list" in found.summary


def test_an_adjacency_list_of_equal_degrees(load):
    nodes = nodes_of(range(1, 6))
    onward = "".join(f"{u + 1} {(u + 1) % 5 + 1} {(u + 2) % 5 + 1}\n" for u in range(5))
    assert "could be an adjacency list" in load(onward, nodes).warnings
    assert len(load(onward, nodes, name="g.adjlist").edges) == 10
    ring = "".join(f"{u + 1} {(u + 1) % 5 + 1} {(u - 1) % 5 + 1}\n" for u in range(5))
    with pytest.raises(ValueError, match="could be an adjacency list, or a list of edges"):
        load(ring, nodes)


PATH = "".join(f"{u} {u + 1}\n" for u in range(5)) + "0 2\n0 3\n"


@pytest.mark.parametrize("counts", ["6", "7", "6 7", "6 6 7", "6 14"])
@pytest.mark.parametrize("weight", ["", " 2.5"])
def test_a_first_line_of_counts(load, counts, weight):
    found = load(f"{counts}\n" + PATH.replace("\n", f"{weight}\n"), nodes_of(range(6)))
    assert (len(found.edges), found.warnings) == (7, "")
    assert "read as counts (header=False" in found.summary


def test_counts_that_are_wrong_or_could_be_an_edge(load):
    assert "but 7 edges follow" in load("6 6 9\n" + PATH, nodes_of(range(6))).warnings
    tree, nodes = "6 5\n1 2\n1 3\n1 4\n4 5\n4 6\n", nodes_of(range(1, 7))
    with pytest.raises(ValueError, match="could be an edge or the counts"):
        load(tree, nodes)
    assert [len(load(tree, nodes, header=h).edges) for h in (True, False)] == [5, 6]


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("width", [2, 3])
def test_pandas_header_above_columns_without_names(load, index, width):
    for labels in (NAMES[:6], range(1, 7), range(6)):
        rows = [(labels[u], labels[u + 1], 0.5)[:width] for u in range(5)]
        edges = pd.DataFrame(rows).to_csv(index=index)
        nodes = pd.DataFrame([(label, 0.25) for label in labels]).to_csv(index=index)
        expected = {row[:2]: row[2] if width == 3 else 1 for row in rows}
        stated = load(edges, nodes, header=True, node_header=True)
        assert (stated.edges, stated.opinions) == (expected, dict.fromkeys(labels, 0.25))
        guessed = load(edges, nodes)
        sure = guessed.edges == expected and guessed.opinions == stated.opinions
        assert sure or (not index and "header" in guessed.warnings)
        assert sure or labels != NAMES[:6]


@pytest.mark.parametrize(
    ("edges", "options", "weights", "note"),
    [
        ("1 2 3 8\n2 3 4 9\n", {}, [3, 4], "edge columns not used: 'column 4'"),
        ("1 2 3 8\n2 3 4 9\n", {"weight": "column 4"}, [8, 9], "not used: 'column 3'"),
        ("1 2 3\n2 3 4 9\n1 1 0\n", {}, [3, 4], "cells past column 3 not used in 1 row"),
        ("1,2\n2,3,x,y\n2,3\n", {"weight": False}, [1, 1], "cells past column 2 not used"),
        ("1 2 # first\n2 3\n", {}, [1, 1], "unweighted"),
        ("1\t2 3\n2 3\t4\n", {}, [3, 4], " weighted"),
        ("1,2,2021-03-04\n2,3,2021-03-05\n", {}, [1, 1], "holds dates"),
        ("1 2 1600000001234\n2 3 1600000005678\n", {}, [1, 1], "read as times"),
        ("1 2 1000000000\n2 3 2000000000\n", {}, [1e9, 2e9], " weighted"),
        ("#,from,to\n1,1,2\n2,2,3\n", {}, [1, 1], "not used: '#'"),
        ('"V1" "V2" "V3"\n"1" 1 2 3\n"2" 2 3 4\n', {}, [3, 4], "took 'V1' as source"),
        ("from\tto\n1\t1\t2\n2\t2\t3\n", {}, [1, 1], "R's row names"),
        ('"","from","to"\n"1",1,2\n"2",2,3\n', {}, [1, 1], "not used: 'column 1'"),
        (
            "Wave two\nfrom,to\n1,2\n#,1\n2,3\n",
            {},
            [1, 1],
            "1 line above the header not used; 1 row",
        ),
        ("1.0 2e0 3\n2.000e+00 3.0 4\n", {}, [3, 4], "floats read as integers"),
        ('1,2,"1,000.5"\n2,3,"2,000"\n', {}, [1000.5, 2000], " weighted"),
        ("1;2;1.000,5\n2;3;2.000\n", {}, [1000.5, 2000], " weighted"),
        ("1;2;1 000,5\n2;3;4\n", {}, [1000.5, 4], " weighted"),
        ("1 2 {}\n2 3 {'at': <x, 1>, 'weight': np.float64(4.0)}\n", {}, [1, 4], "not used: 'at'"),
        ("1,2,{'n': 3, 's': \"}, '\"}\n2,3,{'n': 4}\n", {"weight": "n"}, [3, 4], "not used: 's'"),
    ],
)
def test_every_cell_of_the_edges_is_used_or_named(load, edges, options, weights, note):
    found = load(edges, nodes_of([1, 2, 3]), **options)
    assert found.edges == dict(zip([(1, 2), (2, 3)], weights, strict=True))
    assert note in found.summary


def test_nodes_may_be_called_like_columns(load):
    found = load("node1,node2\nnode2,node3\n", nodes_of(["node1", "node2", "node3"]))
    assert len(found.edges) == 2


@pytest.mark.parametrize(
    ("top", "directed", "warned"),
    [
        ("# Directed, weighted\n", True, ""),
        ("% type: directed\n", True, ""),
        ("# directed: false\n", False, ""),
        ("# Undirected graph\n", False, ""),
        ("# Directed graph (each unordered pair of nodes is saved once)\n", False, "directed=True"),
        ("# follows, as a directed network\n", False, "directed=True"),
    ],
)
def test_comments_on_direction(load, top, directed, warned):
    found = load(top + "1 2\n2 3\n", nodes_of([1, 2, 3]))
    assert (found.net.directed, bool(found.warnings)) == (directed, bool(warned))
    assert warned in found.warnings
    assert not load(top + "1 2\n2 3\n", nodes_of([1, 2, 3]), directed=False).warnings


@pytest.mark.parametrize(
    ("column", "words", "edges"),
    [
        ("Type", ("Gerichtet", "Gerichtet"), {(2, 1), (3, 2)}),
        ("Type", ("Non orienté", "Non orienté"), {(1, 2), (2, 3)}),
        ("Type", ("Directed", "Undirected"), {(2, 1), (3, 2), (2, 3)}),
        ("directed", ("TRUE", "true"), {(2, 1), (3, 2)}),
        ("type", ("reply", "retweet"), {(1, 2), (2, 3)}),
    ],
)
def test_columns_on_direction(load, column, words, edges):
    found = load(f"source,target,{column}\n2,1,{words[0]}\n3,2,{words[1]}\n", nodes_of([1, 2, 3]))
    assert (set(found.edges), found.warnings) == (edges, "")
    assert ("not used: 'type'" in found.summary) == ("reply" in words)


def test_other_declarations(load):
    nodes = nodes_of([1, 2, 3])
    with pytest.raises(ValueError, match="bipartite, so 1 is one node as a source"):
        load("% bip unweighted\n1 1\n2 1\n", nodes)
    assert len(load("% bip unweighted\n1 3\n2 3\n", nodes).edges) == 2
    assert "declared undirected" in load("% sym\n1 2\n", nodes, directed=True).warnings
    for empty in ("source,target\n", "# nothing yet\n"):
        assert "has no edges" in load(empty, nodes).warnings
    with pytest.raises(ValueError, match=r"line 2: the weight is negative .* --unweighted"):
        load("1,2,1\n2,3,-1\n", nodes)


def test_a_damaged_matrix_is_not_read_as_edges_in_silence(load):
    rows = ["0,1,1,0,0", "1,0,0,1,0", "1,0,0,0,1", "0,1,0,0,1", "0,0,1,1,0"]
    nodes = nodes_of(range(5))
    assert len(load("\n".join(["Friendships", *rows]), nodes).edges) == 5
    for gap in ("NA", ""):
        damaged = "\n".join([*rows[:4], f"0,0,1,{gap},0"])
        assert "square like a matrix" in load(damaged, nodes, weight=False).warnings
    with pytest.raises(ValueError, match="no column is labelled 'cy'"):
        load(",ana,bo,Cy\nana,0,1,0\nbo,1,0,1\ncy,0,1,0\n", nodes_of(NAMES[:3]))
    banner = "%%MatrixMarket\xa0matrix coordinate real general\n5 5 1\n1 2 3\n"
    assert load(banner, nodes).edges == {(0, 1): 3}
