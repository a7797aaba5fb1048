"""The equilibrium, under every convention of the model and with every solver."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import splu

import fjsway
from bench.tuned import tuned
from fjsway import _core
from fjsway._base.run import Run
from fjsway._model.dynamics import solver_kind
from tests import oracle

SOLVERS = ["auto", "lu", "iterative"]


def path(n, directed=False):
    forward = sp.eye_array(n, k=1, format="csr")
    return forward if directed else forward + forward.T


@pytest.mark.parametrize("solver", SOLVERS)
def test_matches_the_limit_of_the_dynamics(solver):
    for seed in range(600):
        net = oracle.random_network(seed, most=25)
        x = fjsway.equilibrium(net, solver=solver)
        assert x == pytest.approx(oracle.opinions(net), abs=1e-10), seed


@pytest.mark.parametrize("solver", SOLVERS)
def test_adjoint_matches_a_dense_solve(solver):
    for seed in range(100):
        net = oracle.smooth_network(seed, 30, directed=seed % 2)
        rng = np.random.default_rng(seed)
        alpha = np.where(rng.random(30) < 0.6, rng.integers(0, 2, 30), net.resistance)
        net = net.replace(resistance=alpha)
        X = np.eye(30) - (1 - alpha)[:, None] * oracle.dense_w(net)
        pull = net.opinions - oracle.dense_w(net) @ oracle.opinions(net)
        for q in (rng.normal(size=30), np.eye(30)[3], np.zeros(30)):
            z = np.linalg.solve(X.T, q)
            for by, factor in (("opinion", alpha), ("resistance", pull)):
                found = fjsway.gradient(net, q, by=by, solver=solver)
                assert found == pytest.approx(factor * z, abs=1e-9)


def test_classic_model_is_the_laplacian_system():
    net = oracle.smooth_network(0).replace(resistance="classic")
    A = net.adjacency.toarray()
    expected = np.linalg.solve(np.eye(len(A)) + np.diag(A.sum(axis=1)) - A, net.opinions)
    assert fjsway.equilibrium(net) == pytest.approx(expected, abs=1e-10)


def test_a_node_that_listens_to_no_one_keeps_its_opinion():
    net = fjsway.Network([[0, 1], [0, 0]], [0.2, 0.8], [0.5, 0])
    assert fjsway.equilibrium(net) == pytest.approx([0.5, 0.8])


def test_a_periodic_closed_group_takes_its_time_average():
    net = fjsway.Network([[0, 1, 0], [1, 0, 0], [1, 0, 0]], [0, 1, 0.9], 0)
    assert fjsway.equilibrium(net) == pytest.approx([0.5, 0.5, 0.5])


def test_consensus_of_a_group_whose_walk_drifts_one_way():
    n = 400
    A = 3 * sp.eye_array(n, k=1) + sp.eye_array(n, k=-1)
    s = np.random.default_rng(0).random(n)
    pi = 3.0 ** np.arange(n) / 3.0**n * A.tocsr().sum(axis=1)
    assert fjsway.equilibrium(fjsway.Network(A, s, 0)) == pytest.approx(np.average(s, weights=pi))


@pytest.mark.parametrize(("solver", "n"), [("auto", 100_000), ("lu", 100_000), ("iterative", 1500)])
def test_a_long_path_without_resistance_is_solved_not_just_stalled(solver, n):
    alpha, s = np.zeros(n), np.zeros(n)
    alpha[[0, -1]], s[-1] = 1, 1
    x = fjsway.equilibrium(fjsway.Network(path(n), s, alpha), solver=solver)
    assert np.abs(x - np.linspace(0, 1, n)).max() < 1e-10


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_directed_chain_passes_its_last_opinion_back(solver):
    s = np.random.default_rng(1).random(3000)
    x = fjsway.equilibrium(fjsway.Network(path(3000, True), s, 0), solver=solver)
    assert np.abs(x - s[-1]).max() < 1e-10


@pytest.mark.parametrize("solver", SOLVERS)
def test_tiny_resistances_approach_the_consensus(solver):
    net = oracle.smooth_network(2).replace(resistance=1e-12)
    expected = np.average(net.opinions, weights=net.adjacency.sum(axis=1))
    assert fjsway.equilibrium(net, solver=solver) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_accuracy_that_cannot_be_proved_is_an_error(solver):
    with pytest.raises(fjsway.ConvergenceError, match="almost no resistance"):
        fjsway.equilibrium(oracle.smooth_network(2).replace(resistance=1e-200), solver=solver)


@pytest.mark.parametrize("factor", [1e-320, 1e-30, 1e30, 5e307 / 4])
def test_only_ratios_of_weights_matter(factor):
    A = np.random.default_rng(0).integers(0, 4, (20, 20))
    s = np.linspace(0, 1, 20)
    expected = oracle.opinions(fjsway.Network(A, s))
    assert fjsway.equilibrium(fjsway.Network(A * factor, s)) == pytest.approx(expected, abs=1e-10)


def test_the_automatic_solver_factorises_only_where_that_pays():
    def factorises(graph, alpha):
        net = fjsway.Network(graph, np.linspace(0, 1, graph.shape[0]), alpha)
        with tuned() as taken:
            fjsway.equilibrium(net)
        return bool(taken & {"lu", "cholesky"})

    social = nx.to_scipy_sparse_array(nx.barabasi_albert_graph(10_000, 5, seed=0))
    assert not factorises(social, 0.5)
    assert not factorises(social, 1e-4)
    assert factorises(path(10_000), 1e-7)


def test_trajectory_follows_the_update_rule_to_the_equilibrium():
    net = oracle.smooth_network(3, directed=True)
    rounds = fjsway.trajectory(net, 150)
    alpha, s = net.resistance, net.opinions
    assert rounds.shape == (151, len(net))
    assert np.array_equal(rounds[0], s)
    assert rounds[1] == pytest.approx(alpha * s + (1 - alpha) * (oracle.dense_w(net) @ s))
    assert rounds[-1] == pytest.approx(fjsway.equilibrium(net))
    assert fjsway.trajectory(net, 1, start=np.zeros(len(net)))[1] == pytest.approx(alpha * s)


@pytest.mark.parametrize("weights", ["level", "log-normal", "row-scaled"])
def test_a_stiff_mesh_is_preconditioned_and_right(weights):
    rng, A = np.random.default_rng(0), fjsway.generators.grid(70).adjacency
    if weights != "level":
        A.data = rng.lognormal(0, 1.5, A.nnz)
        A = A + A.T
    W = sp.csr_array(A / A.sum(axis=1)[:, None])
    alpha, s, q = np.zeros(4900), rng.random(4900), rng.normal(size=4900)
    alpha[rng.choice(4900, 6)] = [1, 1, 0.99, 0.99, 0.5, 0.01]
    net = fjsway.Network(W if weights == "row-scaled" else A, s, alpha)
    factors = splu((sp.eye_array(4900) - sp.diags_array(1 - alpha) @ W).tocsc())

    compiled = _core.Solver(net._graph, s, solver_kind("auto"))
    with tuned() as taken:
        x = compiled.equilibrium(alpha, 1e-10, Run())
    assert np.abs(x - factors.solve(alpha * s)).max() < 1e-10
    assert taken & {"lu", "cholesky"} == {"cholesky"} and compiled.products < 400
    z = fjsway.gradient(net, q, by="opinion")
    assert z == pytest.approx(alpha * factors.solve(q, "T"), abs=1e-7)
    X = fjsway.equilibrium(net, opinions=np.column_stack([s, 2 * s]))
    assert np.abs(X - np.column_stack([x, 2 * x])).max() < 3e-10


def test_a_row_scaled_undirected_graph_is_recognised():
    for seed in range(20):
        net = oracle.smooth_network(seed, directed=seed % 2)
        for A in (net.adjacency.toarray(), net.adjacency.toarray() > 0):
            scaled = fjsway.Network(A / A.sum(axis=1, keepdims=True), net.opinions)
            assert (scaled.directed, scaled._graph.balanced) == (True, not net.directed)
    lopsided = np.ones((3, 3)) + np.roll(np.eye(3), 1, axis=1)
    assert not fjsway.Network(lopsided, [0, 1, 1])._graph.balanced


def test_ordering_a_large_graph_with_hubs():
    """The numbers of a hub's neighbours add up to more than 32 bits hold."""
    n, leaves = 10**6, 4000
    sources = np.append(np.arange(n - leaves - 1), np.zeros(leaves, int))
    A = sp.coo_array((np.ones(n - 1), (sources, np.arange(1, n))), shape=(n, n))
    net = fjsway.Network(A + A.T, np.linspace(0, 1, n))
    assert np.abs(fjsway.equilibrium(net, solver="lu") - fjsway.equilibrium(net)).max() < 2e-10
