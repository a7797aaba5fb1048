"""Scaling the rows must not undo another scaling in silence."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import fast

GRAPHS = [nx.star_graph(40), nx.grid_2d_graph(9, 9), nx.gnp_random_graph(60, 0.04, 1, True)]
CALLS = [fast.equilibrium, fast.System, lambda *given: fast.lazy_greedy(*given, 1)]
FORMS = [np.asarray, np.float32, sp.csr_array, sp.coo_array, np.ndarray.tolist]


def by(axis, A):
    sums = A.sum(axis, keepdims=True)
    return A / np.where(sums > 0, sums, 1)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("graph", GRAPHS)
def test_other_scalings_warn_and_ordinary_matrices_do_not(graph, call, form):
    A, s = nx.to_numpy_array(graph), np.linspace(0, 1, len(graph))
    for W, cause in ((by(0, A), "columns"), (0.85 * by(0, A), "columns"), (0.9 * by(1, A), "damp")):
        with pytest.warns(fjsway.InputWarning, match=cause) as seen:
            call(form(W), 0.5, s)
        assert len(seen) == 1
    weights = np.random.default_rng(0).random(A.shape)
    for W in (A, by(1, A), A * weights, A * weights / 100, 0 * A):
        call(form(W), 0.5, s)


def test_equal_sums_that_no_scaling_made():
    tree = nx.to_numpy_array(nx.bfs_tree(nx.balanced_tree(3, 2), 0))
    ring, s = nx.to_numpy_array(nx.cycle_graph(13)), np.linspace(0, 1, 13)
    for W in (tree, ring, ring / 2):
        fast.equilibrium(W, 0.5, s)
    fast.equilibrium(ring / 10, "classic", s)


def test_an_error_names_no_option_of_network():
    with pytest.raises(ValueError, match="negative") as caught:
        fast.equilibrium(-np.ones((2, 2)), 0.5, [0, 1])
    assert "weight=" not in str(caught.value)
