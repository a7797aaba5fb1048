"""Nodes without an opinion are refused, filled in or dropped, and the network remembers them."""

import copy
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway._base.run import Run
from fjsway._model.unscored import harmonic_fill

NAN = np.nan
PATH = nx.to_numpy_array(nx.path_graph(5))
GAPS = [0.2, NAN, 0.6, NAN, 1.0]


def dense_fill(A, s, unscored):
    """Those that reach no scored node are fixed at the mean, and the rest is one dense solve."""
    reach = np.linalg.matrix_power(np.eye(len(A)) + (A > 0), len(A)) > 0
    free = unscored & reach[:, ~unscored].any(axis=1)
    x = np.where(unscored, s[~unscored].mean(), s)
    L = np.diag(A.sum(axis=1)) - A
    x[free] = np.linalg.solve(L[free][:, free], -L[free][:, ~free] @ x[~free])
    return x


@pytest.mark.parametrize("seed", range(40))
def test_the_fill_against_a_dense_solve(seed):
    rng, n = np.random.default_rng(seed), 24
    A = rng.random((n, n)) * (rng.random((n, n)) < 0.07)
    A, s, unscored = A if seed % 4 else A + A.T, rng.normal(5, 2, n), rng.random(n) < 0.6
    # A closed ring, a sink, and a node that hears both and a scored node.
    A[:4], unscored[:5], unscored[5] = 0, True, False
    A[[0, 1, 2, 4, 4, 4], [1, 2, 0, 0, 3, 5]] = 1, 2, 3, 1, 1, 2
    expected = dense_fill(A, s, unscored)
    net = fjsway.Network(A, np.where(unscored, NAN, s), 0.3, seed % 2, missing="neighbours")
    assert net.opinions == pytest.approx(expected, abs=1e-8)
    assert np.array_equal(net.opinions[~unscored], s[~unscored])
    assert np.array_equal(net.unscored, unscored)
    again = harmonic_fill(net._record.edges, np.where(unscored, 1e9, s), unscored, Run())
    assert np.array_equal(again, net.opinions)


def test_reversed_edges_are_filled_as_they_end_up():
    net = fjsway.Network(np.triu(PATH), GAPS, reverse=True, missing="neighbours")
    assert net.opinions == pytest.approx([0.2, 0.2, 0.6, 0.6, 1])


def test_a_number_and_the_summary():
    net = fjsway.Network(PATH, GAPS, missing=0)
    assert net.opinions.tolist() == [0.2, 0, 0.6, 0, 1]
    assert "2 nodes filled in with 0" in net.summary()
    assert "from neighbours" in fjsway.Network(PATH, GAPS, missing="neighbours").summary()
    whole = fjsway.Network(PATH, np.zeros(5), missing="drop")
    assert not whole.unscored.any() and "unscored" not in whole.summary()


def test_dropping_cuts_every_argument():
    A, low = np.arange(25.0).reshape(5, 5), np.arange(5) / 100
    given = {"voters": [0, 1, 2, 3], "protected": [3, 4], "costs": [1, 2, 3, 4, 5]}
    net = fjsway.Network(A, GAPS, low + 0.5, resistance_range=(low, 1), missing="drop", **given)
    assert (net.nodes, net.opinions.tolist()) == ((0, 2, 4), [0.2, 0.6, 1])
    assert np.array_equal(net.adjacency.toarray(), A[::2, ::2])
    assert (net.voters.tolist(), net.protected.tolist()) == ([1, 1, 0], [0, 0, 1])
    assert (net.costs.tolist(), net.unscored.tolist()) == ([1, 3, 5], [0, 0, 0])
    assert np.array_equal([net.resistance, net.resistance_range[0]], [low[::2] + 0.5, low[::2]])
    assert "2 nodes dropped" in net.summary()
    classic = fjsway.Network(A, GAPS, "classic", missing="drop")
    assert classic.resistance == pytest.approx(1 / (1 + A[::2, ::2].sum(axis=1)))


def test_the_mask_survives():
    net = fjsway.Network(PATH, GAPS, missing="neighbours")
    system = fjsway.fast.System.from_network(net)
    system.change_edge(0, 4, 1)
    others = [net.replace(opinions=np.ones(5)), copy.copy(net), copy.deepcopy(net)]
    others += [
        pickle.loads(pickle.dumps(net)),
        net._holding(net._record.with_edges(sp.csr_array(2 * PATH), False, Run(), follows=False)),
    ]
    assert all("2 nodes filled in" in other.summary() for other in others)
    for other in (*others, system._network()):
        assert other.unscored.tolist() == [0, 1, 0, 1, 0] and not other.unscored.flags.writeable
    state, old = net.__getstate__(), object.__new__(fjsway.Network)
    del state["unscored"]
    old.__setstate__(state)
    assert old.unscored.tolist() == [0] * 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"missing": "mean"}, "'neighbours', 'drop' or a number"),
        ({"missing": True}, "must be a number"),
        ({"missing": NAN}, "must be finite"),
        ({"opinions": [None] * 5}, "no node has an opinion"),
        ({"opinions": {}}, "no node has an opinion"),
        ({"opinions": [0, NAN, np.inf, 0, 0]}, "opinion inf for node 2"),
        ({"opinions": [0, NAN]}, "length 2"),
        ({"resistance": GAPS}, "resistance NaN"),
        ({"missing": "drop", "voters": [1, 3]}, "at least one node must vote"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fjsway.Network(PATH, **{"opinions": GAPS, "missing": 0.5} | arguments)


def test_calls_without_the_option_do_not_name_it():
    net = fjsway.Network(PATH, np.zeros(5))
    for call in (
        lambda: net.replace(opinions=GAPS),
        lambda: fjsway.equilibrium(net, opinions=GAPS),
        lambda: fjsway.fast.equilibrium(PATH, 0.5, GAPS),
    ):
        with pytest.raises(ValueError, match="NaN for node 1") as caught:
            call()
        assert "missing" not in str(caught.value)


def test_the_error_counts_blanks_and_nodes_without_a_row_together(tmp_path):
    edges, opinions = [(0, 1), (1, 2), (2, 3), (3, 4)], {0: None, 1: 0.2, 2: 0.9}
    (tmp_path / "e.csv").write_text("source,target\n0,1\n1,2\n2,3\n3,4\n")
    (tmp_path / "n.csv").write_text("id,opinion\n0,\n1,0.2\n2,0.9\n")
    for build in (
        lambda: fjsway.read_network(tmp_path / "e.csv", tmp_path / "n.csv"),
        lambda: fjsway.Network(edges, opinions),
        lambda: fjsway.Network(edges, {"id": [0, 1, 2], "opinion": [np.nan, 0.2, 0.9]}),
    ):
        with pytest.raises(ValueError, match=r"3 unscored nodes \(0, 3, 4\), say missing="):
            build()
    with pytest.raises(ValueError, match="unscored node"):  # an iterator is not read again
        fjsway.Network(iter(edges), opinions)
