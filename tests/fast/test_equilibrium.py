"""One call on the caller's own matrix."""

import gc
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import fast, generators, reference
from fjsway.fast import _equilibrium, _remembered
from tests import oracle


def wide(A):
    W = sp.csr_array(A)
    W.indices, W.indptr = W.indices.astype(np.int64), W.indptr.astype(np.int64)
    return W


def untidy(A):
    """Every entry in two halves, in falling order, and a stored zero in each row."""
    rows = [[(0, 0.0)] + 2 * [(v, row[v] / 2) for v in np.flatnonzero(row)[::-1]] for row in A]
    columns, weights = np.concatenate(rows).T
    return sp.csr_array((weights, columns.astype(int), np.cumsum([0, *map(len, rows)])), A.shape)


FORMS = [
    *(np.array, np.asfortranarray, np.ndarray.tolist, wide, untidy),
    *(sp.csr_array, sp.csr_matrix, sp.csc_array, sp.coo_array, sp.lil_array),
]


@pytest.fixture
def in_place_only(monkeypatch):
    monkeypatch.setattr(_equilibrium, "by_compiled_graph", lambda *_: pytest.fail("compiled"))


@pytest.fixture(scope="module")
def large():
    net = generators.power_law(60_000, 300_000)
    return net.adjacency, net.opinions


@pytest.mark.parametrize("form", FORMS)
def test_every_form_under_every_convention(form):
    for seed in range(120):
        net = oracle.random_network(seed, most=25)
        A = net.adjacency.toarray() + net.self_weight * np.eye(len(net))
        x = fast.equilibrium(form(A), net.resistance, net.opinions)
        assert x == pytest.approx(oracle.opinions(net), abs=1e-10), seed


@pytest.mark.parametrize("form", [np.array, sp.csr_array, wide, untidy, sp.coo_array])
def test_ordinary_systems_are_solved_in_place_within_the_bound(in_place_only, form):
    for seed in range(40):
        rng, n = np.random.default_rng(seed), 90
        A = 1.0 * (rng.random((n, n)) < rng.random((n, 1)) ** rng.choice([1, 12]))
        A *= rng.choice([np.ones((n, n)), rng.random((n, 1)) * np.ones(n), rng.random((n, n))])
        alpha = np.where(rng.random(n) < seed % 2 / 5, rng.integers(0, 2, n), rng.uniform(0.2, 1))
        S = rng.normal(size=(n, 11)) * 10.0 ** rng.integers(-90, 90, 11)
        W = oracle.dense_w(fjsway.Network(A, S[:, 0]))
        expected = np.transpose([oracle.solve(W, alpha, s) for s in S.T])
        for k in (0, slice(2), slice(8), slice(None)):
            error = np.abs(fast.equilibrium(form(A), alpha, S[:, k]) - expected[:, k])
            assert np.all(error <= 1e-10 * np.abs(S[:, k]).max(axis=0)), seed


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32, ">f8", np.longdouble])
def test_other_types_of_number(dtype):
    A, s = fjsway.example().adjacency.toarray(), fjsway.example().opinions
    expected = oracle.opinions(fjsway.example())
    assert fast.equilibrium(A.astype(dtype), 0.5, s.astype(dtype)) == pytest.approx(expected)
    W = sp.csr_array(A)
    W.data = W.data.astype(dtype)
    assert fast.equilibrium(W, 0.5, s) == pytest.approx(expected)


@pytest.mark.parametrize("factor", [1e-320, 1e-99, 1e98, 1e307])
def test_only_ratios_of_weights_matter(factor):
    A, s = np.random.default_rng(0).integers(0, 4, (20, 20)), np.linspace(0, 1, 20)
    for form in (np.array, sp.csr_array):
        x = fast.equilibrium(form(A * factor), 0.5, s)
        assert x == pytest.approx(oracle.opinions(fjsway.Network(A, s)), abs=1e-10)


@pytest.mark.parametrize("alpha", [0.3, 1e-2, 1e-7])
@pytest.mark.parametrize("shape", ["path", "ring", "reversed ring"])
def test_where_sweeps_crawl_or_overshoot(shape, alpha):
    A = np.roll(np.eye(400), -1 if shape == "reversed ring" else 1, axis=1)
    if shape == "path":
        A = np.eye(400, k=1) + np.eye(400, k=-1)
    net = fjsway.Network(A, np.random.default_rng(0).random(400), alpha)
    expected = oracle.solve(oracle.dense_w(net), net.resistance, net.opinions)
    x = fast.equilibrium(sp.csr_array(A), alpha, net.opinions)
    assert x == pytest.approx(expected, abs=max(1e-10, 1e-15 / alpha))


@pytest.mark.parametrize("backend", [fast, reference])
def test_columns_and_diagonal_resistances(backend):
    for seed in range(40):
        net = oracle.random_network(seed, least=2)
        W, alpha, S = (
            oracle.dense_w(net),
            net.resistance,
            np.random.default_rng(seed).random((len(net), 3)),
        )
        expected = np.transpose([oracle.settle(W, alpha, s) for s in S.T])
        for form in (np.array, np.diag, sp.diags_array, lambda a: np.diag(a).tolist()):
            assert backend.equilibrium(W, form(alpha), S) == pytest.approx(expected, abs=1e-9)
        assert backend.equilibrium(W, alpha, S.tolist()) == pytest.approx(expected, abs=1e-9)
        assert fjsway.equilibrium(net, opinions=S) == pytest.approx(expected, abs=1e-10)
        for vector in (S[:, :1], S[:, :1].T):  # as it always has, one topic gives a vector
            assert backend.equilibrium(W, alpha, vector) == pytest.approx(expected[:, 0], abs=1e-9)
    assert backend.lazy_greedy(W, np.diag(alpha), S[:, 0], 0).tolist() == alpha.tolist()
    assert backend.equilibrium(W, alpha, S[:, :0]).shape == (len(net), 0)


def test_topics_in_a_data_frame_go_by_label():
    net = fjsway.Network([("a", "b")], {"a": 0, "b": 0}, directed=True)
    topics = pd.DataFrame({"tax": [1, 0], "war": [0.5, 1]}, index=["b", "a"])
    assert fjsway.equilibrium(net, opinions=topics) == pytest.approx(
        np.array([[0.5, 0.75], [1, 0.5]])
    )


@pytest.mark.parametrize("form", [np.array, sp.csr_array, wide])
@pytest.mark.parametrize(
    ("weight", "alpha", "s", "cause"),
    [
        (np.nan, 0.5, [0, 1, 1], "row 1, column 2 is NaN"),
        (np.inf, 0.5, [0, 1, 1], "row 1, column 2 is infinite"),
        (-0.5, 0.5, [0, 1, 1], "row 1, column 2 is negative"),
        (1, [0, 1.5, 1], [0, 1, 1], "resistance 1.5 for node 1"),
        (1, [0, np.nan, 1], [0, 1, 1], "resistance NaN for node 1"),
        (1, [0, 1], [0, 1, 1], "resistance has length 2"),
        (1, np.eye(3) / 2 + np.eye(3, k=2), [0, 1, 1], "diagonal.*row 0, column 2"),
        (1, 0.5, [0, np.nan, 1], "opinion NaN for node 1"),
        (1, 0.5, [0, 1e200, 1], "beyond"),
        (1, 0.5, [[0, 1], [1, 1], [1, np.inf]], "column 1: opinion inf for node 2"),
        (1, 0.5, np.ones((2, 3)), "but the graph has 3 nodes"),
        (1, 0.5, np.ma.masked_equal([0, 1, 1], 0), "masked"),
        (1, 0.5, 0.5, "shape"),
    ],
)
def test_bad_input_names_its_cause(form, weight, alpha, s, cause):
    W = form(np.array([[0, 1, 0], [1, 0, weight], [1, 1, 0]], float))
    with pytest.raises(ValueError, match=cause):
        fast.equilibrium(W, np.asanyarray(alpha), np.asanyarray(s))


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_damaged_indices_are_refused_or_mean_what_they_say(dtype):
    net, refused = oracle.smooth_network(0, 20), 0
    for seed in range(300):
        rng, W = np.random.default_rng(seed), net.adjacency
        W.indices, W.indptr = W.indices.astype(dtype), W.indptr.astype(dtype)
        part = (W.indices, W.indptr)[seed % 2]
        part[rng.integers(len(part))] = rng.choice(
            [-1, 3, 20, 50, np.iinfo(dtype).max, np.iinfo(dtype).min]
        )
        try:
            x = fast.equilibrium(W, 0.5, net.opinions)
        except ValueError as error:
            assert "malformed" in str(error)
            refused += 1
        else:
            assert x == pytest.approx(reference.equilibrium(W, 0.5, net.opinions), abs=1e-9)
    assert 200 < refused < 300


@pytest.mark.parametrize("form", [sp.csr_array, wide])
def test_a_first_call_copies_no_array_of_the_matrix(in_place_only, large, form):
    W = form(large[0].copy())
    tracemalloc.start()
    fast.equilibrium(W, 0.5, large[1])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * W.nnz / 2


@pytest.mark.parametrize("form", [sp.csr_array, sp.coo_array])
def test_every_edit_in_place_is_seen(large, form):
    W, s = form(large[0].copy()), large[1]
    for part in (W.data, W.indices if W.format == "csr" else W.col):
        before = [fast.equilibrium(W, 0.5, s) for _ in range(3)][-1]
        assert _remembered._recent[id(W)].prepared
        part[-1] = 7
        after = fast.equilibrium(W, 0.5, s)
        assert np.abs(after - reference.equilibrium(W, 0.5, s)).max() < 2e-10
        assert np.abs(after - before).max() > 1e-5


def test_what_is_remembered_dies_with_the_matrix():
    net = oracle.smooth_network(0)
    matrices = [net.adjacency for _ in range(9)]
    for i in range(9):
        fast.lazy_greedy(matrices[i], 0.5, net.opinions, 1)
    assert len(_remembered._recent) == 4
    kept = weakref.ref(_remembered.prepared(matrices[-1]))
    del matrices
    gc.collect()
    assert kept() is None


def test_threads_call_at_once(large):
    W, s = large[0].copy(), large[1]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda k: fast.equilibrium(W, 0.5, k * s) / k, range(1, 13)))
    assert np.abs(np.array(found) - reference.equilibrium(W, 0.5, s)).max() < 2e-10


@pytest.mark.parametrize("backend", [fast, reference])
@pytest.mark.parametrize("form", [np.array, sp.csr_array, np.ndarray.tolist])
def test_a_tolerance_and_a_start(backend, form):
    net, rng = oracle.smooth_network(2, 60), np.random.default_rng(0)
    W, S = form(net.adjacency.toarray()), np.column_stack([net.opinions, rng.random((60, 3))])
    for alpha in (net.resistance, np.where(np.arange(60) % 9, 0, 1e-3)):  # the second is compiled
        truth = np.transpose([oracle.solve(oracle.dense_w(net), alpha, s) for s in S.T])
        for s, x in ((S, truth), (S[:, 0], truth[:, 0])):
            for start, tolerance in ((None, 1e-3), (1e300 * x, 1e-9), (-x, 1e-6)):
                found = backend.equilibrium(W, alpha, s, tolerance=tolerance, start=start)
                assert np.abs(found - x).max() <= tolerance
            # A loose solve would stop far from the answer, unless it began there.
            found = backend.equilibrium(W, alpha, s, tolerance=0.5, start=x)
            assert np.abs(found - x).max() < 1e-9
    for bad in ({"start": S[1:]}, {"start": S * np.nan}, {"tolerance": 0}):
        with pytest.raises(ValueError, match=next(iter(bad))):
            backend.equilibrium(W, 0.5, S, **bad)


@pytest.mark.parametrize("density", [1, 0.05])
def test_threads_share_a_dense_matrix_and_change_no_bit(density, monkeypatch):
    rng = np.random.default_rng(0)
    W, s = rng.random((900, 900)) * (rng.random((900, 900)) < density), rng.random(900)
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("FJSWAY_THREADS", threads)
        found.append(fast.equilibrium(W, 0.3, s))
    assert np.array_equal(*found)
    expected = oracle.solve(W / W.sum(axis=1, keepdims=True), np.full(900, 0.3), s)
    assert found[0] == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("shape", [(40,), (40, 1), (40, 5)])
def test_a_system_compiles_only_after_its_first_solve_and_keeps_its_own_copies(shape, monkeypatch):
    net, B = (
        oracle.smooth_network(1, 40, directed=True),
        np.random.default_rng(0).normal(size=shape),
    )
    W, alpha, s = net.adjacency, np.linspace(0.2, 1, 40), net.opinions.copy()
    X = np.eye(40) - (1 - alpha)[:, None] * oracle.dense_w(net)
    x = np.linalg.solve(X, alpha * s)
    with monkeypatch.context() as patch:
        patch.setattr(fjsway._core, "Graph", lambda *_: pytest.fail("compiled"))
        system = fast.System(W, alpha, s)
        W.data[:], alpha[:], s[:] = 1, 1, 0
        assert len(system) == 40 and system.solve(B) == pytest.approx(
            np.linalg.solve(X, B), abs=1e-11
        )
    assert system.solve(B) == pytest.approx(np.linalg.solve(X, B), abs=1e-11)
    assert system.opinions == pytest.approx(x, abs=1e-11)
