"""Network refuses bad input by name, and never changes the caller's arrays."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from tests import oracle

PAIR = [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"graph": [[0, np.nan], [1, 0]]}, "row 0, column 1 is NaN"),
        ({"graph": [[0, 1], [-2, 0]]}, "row 1, column 0 is negative"),
        ({"graph": [[0, np.inf], [1, 0]]}, "infinite"),
        ({"graph": [[0, 1j], [1, 0]]}, "real numbers, not complex"),
        ({"graph": [["0", "1"], ["1", "0"]]}, "real numbers, not text"),
        ({"graph": [[0, 1], [1]]}, "differ in length"),
        ({"graph": np.ones((2, 3))}, "square"),
        ({"graph": np.ones((0, 0)), "opinions": []}, "empty"),
        ({"graph": None}, "square matrix"),
        ({"graph": "edges.csv"}, "read_network"),
        ({"opinions": [0, np.nan]}, "opinion NaN for node 1"),
        ({"opinions": [0, 1, 1]}, "length 3, but the graph has 2 nodes"),
        ({"opinions": {0: 1}}, "no opinion: 1"),
        ({"opinions": {0: 1, 1: 1, 5: 0}}, "not in the graph: 5"),
        ({"opinions": np.ma.masked_equal([0, 1], 1)}, "masked"),
        ({"resistance": 1.2}, r"resistance 1.2 for node 0 is outside \[0, 1\]"),
        ({"resistance": [0.5, np.nan]}, "resistance NaN"),
        ({"resistance": "clasic"}, "no attribute 'clasic'"),
        ({"self_weight": -1}, "self_weight must not be negative"),
        ({"voters": []}, "at least one node must vote"),
        ({"voters": [True]}, "length 1"),
        ({"protected": ["ana"]}, "not in the graph: 'ana'"),
        ({"costs": [1, 0]}, "cost 0 for node 1 is not a positive integer"),
        ({"costs": [1, 1.5]}, "positive integer"),
        ({"nodes": ["a", "a"]}, "more than one node: 'a'"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fjsway.Network(**{"graph": PAIR, "opinions": [0, 1]} | arguments)


@pytest.mark.parametrize(
    ("form", "part", "value"),
    [
        ("csr", "indices", [1, 7]),
        ("csr", "indices", [-1, 0]),
        ("csr", "indices", [1.5, 0]),
        ("csr", "indptr", [0, 9, 2]),
        ("csr", "indptr", [0, 1, 90]),
        ("csr", "indptr", [0, 5, 0]),
        ("csr", "data", [1.0]),
        ("csc", "indices", [1, 2**40]),
        ("bsr", "indices", [9]),
        ("coo", "col", [1, 9]),
        ("dia", "offsets", [0]),
    ],
)
def test_a_malformed_sparse_matrix_is_refused(form, part, value):
    matrix = sp.csr_array(np.array(PAIR, float)).asformat(form)
    setattr(matrix, part, np.array(value))
    with pytest.raises(ValueError, match="malformed sparse matrix"):
        fjsway.Network(matrix, [0, 1])


def test_inputs_are_copied_and_not_tidied_in_place():
    parts = [np.array([2.0, 0.0, 1.0, 1.0, 3.0]), np.array([1, 0, 1, 1, 0]), np.array([0, 3, 5])]
    matrix, s = sp.csr_array(tuple(part.copy() for part in parts)), np.array([0.0, 1.0])
    net = fjsway.Network(matrix, s)
    fjsway.flip(net)
    assert all(map(np.array_equal, parts, [matrix.data, matrix.indices, matrix.indptr]))
    matrix.data[:], s[:] = 9, 9
    assert net.adjacency.toarray().tolist() == [[0, 3], [3, 1]]
    assert net.opinions.tolist() == [0, 1]


@pytest.mark.parametrize(
    "given",
    [["c"], {"c"}, [False, False, True], [0, 0, 1], {"c": True, "a": False}, iter("c")],
)
def test_roles_are_masks_or_labels(given):
    net = fjsway.Network(np.ones((3, 3)), [0, 1, 1], nodes="abc", protected=given)
    assert net.protected.tolist() == [False, False, True]


def test_replace_leaves_the_original():
    net = fjsway.example()
    other = net.replace(resistance={3: 0.1}, protected=[0])
    assert (other.resistance[3], other.resistance[4], other.protected.sum()) == (0.1, 0.5, 1)
    assert (net.resistance[3], net.protected.sum()) == (0.5, 0)


def test_networks_and_results_pickle():
    net = oracle.random_network(3, least=8, roles=True)
    again = pickle.loads(pickle.dumps(net))
    result = pickle.loads(pickle.dumps(fjsway.shift(again, 3)))
    assert again.summary() == net.summary()
    oracle.check_result(net, result)


def test_one_changed_entry_makes_a_graph_directed():
    net, rng = fjsway.generators.power_law(60_000), np.random.default_rng(0)
    assert not fjsway.Network(net.adjacency, net.opinions).directed
    for value in (0, 1 + 1e-12):
        A = net.adjacency
        A.data[rng.integers(A.nnz)] = value
        changed = fjsway.Network(A, net.opinions)
        assert changed.directed and (changed.adjacency != A).nnz == 0


def test_a_network_and_its_record_refuse_assignment():
    net = fjsway.Network(np.ones((3, 3)), [0, 0.5, 1], resistance_range=(0.1, 0.9))
    for owner, name in ((net, "_record"), (net, "_graph"), (net._record, "opinions")):
        with pytest.raises(AttributeError):
            setattr(owner, name, None)
    assert [array.flags.writeable for array in net._record.arrays().values()] == [False] * 8


def test_replace_shares_the_graph_and_keeps_a_subclass_with_its_attributes():
    class Named(fjsway.Network):
        pass

    net = Named(np.ones((3, 3)), [0, 0.5, 1])
    net.name = "town"
    other = net.replace(costs=2)
    assert (type(other), other.name, other._graph) == (Named, "town", net._graph)
    assert (net.costs.tolist(), other.costs.tolist()) == ([1] * 3, [2] * 3)
