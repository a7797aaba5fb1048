"""What a header, an option or the values imply about directions and weights is not passed over."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import fjsway
from tests.read.test_plausible import Tensor

PAIRS = [("ana", "bo"), ("bo", "cy"), ("cy", "di"), ("di", "ana"), ("bo", "di")]
OPINIONS = {"ana": 0.1, "bo": 0.8, "cy": 0.3, "di": 0.6}


@pytest.fixture(params=["file", "frame"])
def headed(request, load, build):
    def read(header, pairs=PAIRS, **options):
        frame = pd.DataFrame(pairs, columns=header.split(","))
        if request.param == "file":
            return load(frame.to_csv(index=False), OPINIONS, **options)
        return build(frame, OPINIONS, **options)

    return read


@pytest.mark.parametrize(
    "header", ["follower,followee", "from_user,to_user", "user,Follows", "retweeterId,retweetedId"]
)
def test_a_header_that_implies_a_direction(headed, header):
    found = headed(header)
    assert not found.net.directed and "directed=True" in found.warnings
    assert not headed(header, directed=True).warnings + headed(header, directed=False).warnings
    assert not headed(header, PAIRS + [pair[::-1] for pair in PAIRS]).warnings


@pytest.mark.parametrize(
    "header", ["to_user,from_user", "user,follower", "account,followed_by", "target_n,source_n"]
)
def test_a_header_that_runs_backward(headed, header):
    found = headed(header, directed=True)
    assert set(found.edges) == set(PAIRS) and "reverse=True" in found.warnings
    assert not headed(header, directed=True, reverse=True).warnings
    source, target = header.split(",")
    assert not headed(header, directed=True, source=source, target=target).warnings


@pytest.mark.parametrize(
    "header", ["source,target", "from,to", "FromNodeId,ToNodeId", "to,from", "town,topic", "u,v"]
)
def test_ordinary_headers_imply_nothing(headed, header):
    assert not headed(header).warnings + headed(header, directed=True).warnings


def test_reversing_needs_a_direction(headed, build):
    found = headed("source,target", reverse=True)
    assert "directed=True" in found.warnings and "edges reversed" not in found.summary
    assert "no effect" in build(nx.Graph(PAIRS), OPINIONS, reverse=True).summary


def normalised(dtype):
    A = np.triu(np.random.default_rng(0).random((30, 30)), 1).astype(dtype)
    scale = (A + A.T).sum(axis=1) ** dtype(-0.5)
    W = scale[:, None] * (A + A.T) * scale
    assert W.dtype == dtype and (W != W.T).any()
    return W


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_matrix_that_is_symmetric_but_for_rounding(load, build, dtype):
    W, s = normalised(dtype), np.linspace(0, 1, 30)
    readings = [build(form, s) for form in (W, sp.csc_array(W), pd.DataFrame(W))]
    readings += [build(W, s, directed=False), load(lambda file: np.save(file, W), s)]
    for found in readings:
        A = found.net.adjacency.toarray()
        assert not found.net.directed and not found.warnings and np.array_equal(A, A.T)
        assert np.allclose(A, W, rtol=4 * np.finfo(dtype).eps, atol=0)
    assert np.array_equal(build(W, s, directed=True).net.adjacency.toarray(), W)
    W[3, 4] *= 1 + 100 * np.finfo(dtype).eps
    assert build(W, s).net.directed


def test_half_precision_and_whole_numbers(build):
    assert not build(normalised(np.float16), np.zeros(30)).net.directed
    assert build([[0, 8_000_000], [8_000_001, 0]], [0, 1]).net.directed


def triples(values):
    return [(u, v, value) for (u, v), value in zip(PAIRS, values, strict=True)]


@pytest.mark.parametrize(
    ("values", "doubt"),
    [
        ([1998, 2004, 2004, 2021, 1987], "years"),
        ([202001, 202012, 201907, 202103, 202104], "dates"),
        ([20200131, 20201201, 20190704, 20210315, 20210401], "dates"),
        ([20200131120000 + 10**8 * i for i in range(5)], "dates"),
        ([0] * 5, "keys"),
        ([1, 2, 2000, 5, 3], ""),
        ([0, 1, 1, 0, 1], ""),
        ([190000, 200000, 185000, 205000, 195000], ""),
    ],
)
def test_an_inferred_weight_is_named_and_checked(load, build, values, doubt):
    text = "".join(f"{u} {v} {value}\n" for u, v, value in triples(values))
    for found in (load(text, OPINIONS), build(triples(values), OPINIONS)):
        assert "took 'column 3' as weight" in found.summary
        assert doubt in found.warnings if doubt else not found.warnings
    assert not load(text, OPINIONS, weight="column 3").warnings
    assert not load(f"source target weight\n{text}", OPINIONS).warnings


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_the_keys_of_a_multigraph(build, kind):
    edges = list(kind(PAIRS + PAIRS[:2] * 2).edges)
    assert "multigraph" in build(edges, OPINIONS, directed=kind().is_directed()).warnings


def test_edges_that_lack_a_weight_are_counted(build):
    graph = nx.Graph(PAIRS)
    assert "weight 1" not in build(graph.edges(data="weight"), OPINIONS).summary
    graph.edges[PAIRS[0]]["weight"] = 0.5
    assert "4 edges without a weight given weight 1" in build(graph, OPINIONS).summary


def test_weights_that_come_from_repeats(build):
    with pytest.raises(ValueError, match="2 one way and 1 the other, because repeated rows add up"):
        build([("ana", "bo"), ("bo", "ana"), ("bo", "ana")], OPINIONS)


@pytest.mark.parametrize("directed", [False, True])
def test_the_summary_counts_nodes_without_edges(build, directed):
    net = build(PAIRS[:1], OPINIONS, directed=directed).net
    assert pickle.loads(pickle.dumps(net)).summary().count("2 nodes without edges") == 1
    assert "without edges" not in build(PAIRS[:3], OPINIONS, directed=directed).summary


@pytest.mark.parametrize("role", ["voters", "protected"])
def test_a_value_for_each_node_is_no_list_of_labels(build, role):
    counts = np.random.default_rng(0).integers(1, 6, 20)
    for given in (counts, counts.tolist(), pd.Series(counts)):
        assert "an item for each node" in build(np.eye(20), counts, **{role: given}).warnings
    for given in (range(20), [3, 3, 4, 4, 4], counts > 2, counts % 2):
        assert not build(np.eye(20), counts, **{role: given}).warnings


class Trained(Tensor):
    requires_grad = True


@pytest.mark.parametrize("which", range(3))
@pytest.mark.parametrize(
    "call",
    [
        fjsway.fast.equilibrium,
        fjsway.fast.System,
        fjsway.reference.equilibrium,
        lambda W, alpha, s: fjsway.Network(W, s, alpha),
    ],
)
def test_a_gradient_is_not_dropped_in_silence(call, which):
    arguments = [np.ones((3, 3)), np.full(3, 0.5), np.arange(3.0)]
    arguments[which] = Trained(arguments[which])
    with pytest.warns(fjsway.InputWarning, match="gradient"):
        call(*arguments)


def test_nor_is_that_of_a_row():
    with pytest.warns(fjsway.InputWarning, match="gradient") as seen:
        net = fjsway.Network([Trained([0.0, 2.0]), Trained([3.0, 0.0])], [0, 1])
    assert net.adjacency.toarray().tolist() == [[0, 2], [3, 0]]
    assert {warning.filename for warning in seen} == {__file__}


def test_nor_is_that_of_a_column(build):
    columns = {"source": [0, 1], "target": [1, 2], "weight": Trained([1.0, 2.0])}
    assert "gradient" in build(columns, [0, 1, 1]).warnings
