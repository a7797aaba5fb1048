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
