"""Every kind of graph object gives the same network."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp

import fjsway

MATRIX = np.array([[0, 2, 0, 0], [0, 3, 1, 0], [4, 0, 0, 0], [0, 0, 0, 0]])
OPINIONS = {"a": 0.1, "b": 0.2, "c": 0.9, "lone": 0.7}
EDGES = [("c", "a", 4), ("a", "b", 2), ("b", "b", 3), ("b", "c", 1)]
COLUMNS = dict(
    zip(("Source", "Target", "Weight"), map(list, zip(*EDGES, strict=True)), strict=True)
)


def by_label(net):
    order = [list(net.nodes).index(label) for label in OPINIONS]
    assert net.opinions[order].tolist() == list(OPINIONS.values())
    return net.adjacency.toarray()[np.ix_(order, order)].tolist()


@pytest.mark.parametrize("dtype", [np.int8, np.uint64, np.float32, np.longdouble])
@pytest.mark.parametrize("form", ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"])
def test_sparse_formats(form, dtype):
    for kind in (sp.coo_array, sp.coo_matrix):
        net = fjsway.Network(kind(MATRIX.astype(dtype)).asformat(form), [0] * 4)
        assert net.adjacency.toarray().tolist() == MATRIX.tolist()


@pytest.mark.parametrize("dtype", ["f2", ">f8", "u1", object])
def test_dense_arrays_in_any_layout(dtype):
    for array in (MATRIX, np.asfortranarray(MATRIX), np.repeat(MATRIX, 2, axis=1)):
        view = array.astype(dtype)[:, :: array.shape[1] // 4]
        view.setflags(write=False)
        assert fjsway.Network(view, [0] * 4).adjacency.toarray().tolist() == MATRIX.tolist()


def test_repeated_entries_do_not_overflow_their_dtype():
    matrix = sp.coo_array((np.int8([100, 100]), ([0, 0], [1, 1])), shape=(2, 2))
    assert fjsway.Network(matrix, [0, 1]).adjacency[0, 1] == 200


@pytest.mark.parametrize(
    "table",
    [
        EDGES,
        COLUMNS,
        pd.DataFrame(COLUMNS, index=[9, 8, 7, 6]),
        pd.DataFrame(COLUMNS).astype({"Source": "category", "Weight": "Int64"}),
        pd.DataFrame(EDGES),
        pl.DataFrame(COLUMNS),
        pa.table(COLUMNS),
        np.rec.fromrecords(EDGES, names=list(COLUMNS)),
        pd.DataFrame(MATRIX, list(OPINIONS), list(OPINIONS)).iloc[:, ::-1],
    ],
)
def test_tables_with_opinions_matched_by_label(table):
    for opinions in (OPINIONS, pd.Series(OPINIONS)[::-1]):
        assert by_label(fjsway.Network(table, opinions, directed=True)) == MATRIX.tolist()


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_long_integer_ids_survive_a_float_column(frame):
    a, b = 2**62 + 1, 2**62 + 2
    net = fjsway.Network(frame({"source": [a], "target": [b], "weight": [0.5]}), {b: 1, a: 0})
    assert (net.nodes, net.adjacency[0, 1]) == ((b, a), 0.5)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("column", ["target", "weight"])
def test_a_missing_cell_is_an_error(frame, column):
    columns = {"source": [0, 1], "target": [1, 0], "weight": [1, 1]} | {column: [1, None]}
    with pytest.raises(ValueError, match=f"row 1: the {column} is missing"):
        fjsway.Network(frame(columns), [0, 1])


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_and_igraph(kind):
    graph = kind()
    graph.add_weighted_edges_from(EDGES + [("a", "b", 5)] * graph.is_multigraph())
    graph.add_node("lone")
    nx.set_node_attributes(graph, OPINIONS, "view")
    nx.set_node_attributes(graph, {"b": True}, "safe")
    expected = nx.to_numpy_array(graph, list(OPINIONS)).tolist()
    other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    for given in (graph, other):
        net = fjsway.Network(given, "view", protected="safe")
        assert (by_label(net), net.directed) == (expected, graph.is_directed())
        assert [net.nodes[i] for i in np.flatnonzero(net.protected)] == ["b"]
        assert (
            by_label(fjsway.Network(given, OPINIONS, reverse=True))
            == np.transpose(expected).tolist()
        )
        assert not fjsway.Network(given, "view", weight=False).weighted


def test_a_series_is_never_matched_by_position():
    net = fjsway.Network(MATRIX, pd.Series([0.4, 0.3, 0.2, 0.1], index=[3, 2, 1, 0]))
    assert net.opinions.tolist() == [0.1, 0.2, 0.3, 0.4]
    with pytest.raises(ValueError, match="not in the graph: 'a'"):
        fjsway.Network(MATRIX, pd.Series(OPINIONS))
    with pytest.raises(ValueError, match="two different values of opinion: 'a'"):
        fjsway.Network([("a", "b")], pd.Series([0, 1, 1], index=["a", "b", "a"]))


def test_an_array_for_a_scrambled_graph_warns():
    with pytest.warns(fjsway.InputWarning, match="matched by position"):
        assert fjsway.Network(nx.Graph([(1, 0)]), [0, 1]).nodes == (1, 0)


def test_mutual_edges_agree_or_add_up():
    edges, opinions = [("a", "b", 1), ("b", "a", 2)], {"a": 0, "b": 1}
    with pytest.raises(ValueError, match="weight 2 one way and 1 the other"):
        fjsway.Network(edges, opinions)
    assert fjsway.Network(edges, opinions, mutual="add").adjacency[0, 1] == 3
    assert fjsway.Network(edges, opinions, weight=False).adjacency[0, 1] == 1


@pytest.mark.parametrize(("n", "cause"), [(10**12, "the limit is"), (4 * 10**8, "length 2")])
def test_a_huge_shape_is_refused_before_anything_is_allocated(n, cause):
    with pytest.raises(ValueError, match=cause):
        fjsway.Network(sp.coo_array((n, n)), [0, 1])


def sample(kind):
    graph = kind()
    graph.add_weighted_edges_from(EDGES + [("a", "b", 5)] * graph.is_multigraph())
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_views_and_dicts_of_networkx(kind):
    graph = sample(kind)
    expected = by_label(fjsway.Network(graph, OPINIONS))
    forms = [graph.edges, graph.edges(data=True), graph.edges(data="weight"), graph.adj]
    forms += [nx.to_dict_of_dicts(graph), graph.adjacency()]
    forms += [graph.edges(keys=True, data=True)] if graph.is_multigraph() else []
    for form in forms:
        net = fjsway.Network(form, OPINIONS)
        assert (by_label(net), net.directed) == (expected, graph.is_directed())
    if not graph.is_multigraph():
        for rows in (list(graph.edges(data=True)), iter(graph.edges(data=True))):
            assert (
                by_label(fjsway.Network(rows, OPINIONS, directed=graph.is_directed())) == expected
            )


def test_opinions_as_views_pairs_and_tables():
    graph = sample(nx.DiGraph)
    graph.add_nodes_from((node, {"opinion": value}) for node, value in OPINIONS.items())
    columns = {"id": list(OPINIONS)[::-1], "opinion": list(OPINIONS.values())[::-1]}
    frame = pd.DataFrame(columns)
    forms = [graph.nodes(data="opinion"), graph.nodes(data=True), graph.nodes, columns, frame]
    forms += [list(OPINIONS.items()), pl.LazyFrame(columns), pa.table(columns)]
    forms += [frame.set_index("id"), frame.assign(age=3).set_index("id").rename_axis(None)]
    for opinions in forms:
        for given in (graph, pl.LazyFrame(COLUMNS)):
            assert by_label(fjsway.Network(given, opinions, directed=True)) == MATRIX.tolist()

    table = frame.assign(resistance=[0.1, 0.2, 0.3, 0.4], safe=[0, 0, 0, 1], age=30)
    net = fjsway.Network(EDGES, table, protected="safe")
    assert (net.resistance.tolist(), net.protected.tolist()) == ([0.1, 0.2, 0.3, 0.4], [0, 0, 0, 1])
    assert "not used: 'age'" in net.summary()
    assert "'resistance'" in fjsway.Network(EDGES, table, 0.5).summary()
    assert net.replace(resistance=table[["id", "resistance"]][1:]).resistance[:2].tolist() == [
        0.5,
        0.2,
    ]


def test_a_frame_of_one_column_goes_by_its_index(build):
    frame = pd.DataFrame({"x": [0.9, 0.1]}, index=["b", "a"])
    assert build(nx.Graph([("a", "b")]), frame).opinions == {"a": 0.1, "b": 0.9}
    assert build(nx.Graph([("a", "b")]), frame.reset_index(drop=True)).opinions["a"] == 0.9
    assert "by position" in build(np.ones((2, 2)), frame).warnings


@pytest.mark.parametrize("size", [4, 5, 9])
def test_dicts_of_neighbours(build, size):
    ring = {u: [(u - 1) % size, (u + 1) % size] for u in range(size)}
    expected = {tuple(sorted(edge)): 1 for edge in nx.cycle_graph(size).edges}
    for form in (ring, {u: set(row) for u, row in ring.items()}):
        assert build(form, np.zeros(size)).edges == expected
    assert build(list(ring.values()), np.zeros(size), format="adjlist").edges == expected
    assert build({"a": ["b"], "b": ["c"]}, OPINIONS).edges == {("a", "b"): 1, ("b", "c"): 1}
    assert build({0: [0, 1], 1: [1, 2]}, [0, 0, 1]).edges == {(0, 1): 1, (1, 2): 1}
    with pytest.raises(ValueError, match="nodes with their neighbours, or the columns"):
        build({0: [1], 1: [2], 2: [1]}, [0, 0, 1])


def test_arrays_of_edges(build):
    rows = np.array([[0, 1], [1, 2], [2, 3], [3, 4]])
    expected = dict.fromkeys(map(tuple, rows.tolist()), 1)
    for form in (rows, rows.T, rows.astype(float), rows.tolist(), np.c_[rows, np.ones(4)]):
        assert build(form, np.zeros(5)).edges == expected
    with pytest.raises(ValueError, match="an edge in each row or in each column"):
        build(rows[:3].T, np.zeros(5))
    with pytest.raises(ValueError, match="square"):
        build(np.eye(4)[:, :3], np.zeros(4))


def test_igraph_keeps_the_labels_of_networkx(build):
    graph = igraph.Graph.from_networkx(nx.Graph([(2, 0), (2, 1)]))
    assert set(build(graph, {0: 0, 1: 0, 2: 1}).edges) == {(0, 2), (1, 2)}
    assert "by position" in build(graph, [0, 0, 1]).warnings
    named = igraph.Graph.from_networkx(nx.Graph([("b", "a")]))
    assert build(named, {0: 0, 1: 1}).net.nodes == (0, 1)


@pytest.mark.parametrize(
    ("edge", "warned"),
    [((7, 3), True), (("10", "9"), True), (("v2", "v1"), True), ((3, 7), False), ("ba", False)],
)
def test_an_array_for_labels_that_suggest_another_order(build, edge, warned):
    assert ("by position" in build(nx.Graph([tuple(edge)]), [0, 1]).warnings) == warned


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_attributes_are_used_or_named(build, convert):
    def read(**attributes):
        graph = nx.Graph([(0, 1, attributes)])
        graph.nodes[0]["age"] = 30
        return build(convert(graph), [0, 1])

    assert read(Weight=5).edges == {(0, 1): 5}
    assert read(Weight=5, weight=2).edges == {(0, 1): 2}
    assert "ignoring 'value'" in read(value=5).warnings
    found = read(colour="red", source="survey")
    assert not found.warnings
    assert all(name in found.summary for name in ("'colour'", "'source'", "'age'"))


def test_refusals_name_the_way_out():
    for graph in (nx.Graph([("0", "1")]), [("0", "1")], np.ones((2, 2))):
        labels = ["0", "1"] if isinstance(graph, np.ndarray) else [0, 1]
        with pytest.raises(ValueError, match="one is text and one is not"):
            fjsway.Network(graph, dict.fromkeys(labels, 0.5))
    for signed in (np.array([[0, -2], [-2, 0]]), sp.csr_array([[0, -2], [-2, 0]]), [(0, 1, -2)]):
        with pytest.raises(ValueError, match=r"negative .* weight=False"):
            fjsway.Network(signed, [0, 1])
        assert fjsway.Network(signed, [0, 1], weight=False).adjacency.data.tolist() == [1, 1]


def test_values_by_label_keep_their_fractions_beside_a_whole_default():
    net = fjsway.Network(MATRIX, [0, 0.2, 1, 1], resistance_range=({1: 0.25}, {2: 0.75}))
    assert [ends.tolist() for ends in net.resistance_range] == [[0, 0.25, 0, 0], [1, 1, 0.75, 1]]
    assert fjsway.gradient(net, {0: 0.5}) == pytest.approx(fjsway.gradient(net, [0.5, 0, 0, 0]))
    with pytest.raises(ValueError, match=r"cost 2\.5 for node 1"):
        net.replace(costs={1: 2.5})
