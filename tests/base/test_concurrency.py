"""Threads, forks, and what importing costs."""

import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest

import fjsway
from fjsway import generators, reference

NET = generators.power_law(400, mean=0.48)


def work(method):
    options = {"effort": 0.05} if method == "search" else {}
    return fjsway.shift(NET, 10, method, threads=2, **options).resistance.tolist()


def test_python_threads_share_a_network():
    methods = ["search", "greedy", "huber", "degree"] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, methods)) == list(map(work, methods))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_child_forked_after_threaded_work():
    methods = ["greedy", "huber"]
    expected = list(map(work, methods))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(work, methods).get(timeout=120) == expected


@pytest.mark.parametrize("kind", [{}, {"directed": True, "weighted": True}])
def test_large_graphs_are_right_and_the_same_at_any_thread_count(kind):
    """Large enough for tiles in two blocks of columns, and for single precision."""
    net = generators.power_law(70_000, 200_000, mean=0.495, **kind)
    alpha = np.random.default_rng(0).choice([0, 0.02, 0.5, 1], len(net))
    x = [fjsway.equilibrium(net.replace(resistance=alpha), threads=threads) for threads in (1, 3)]
    assert np.array_equal(*x)
    assert np.abs(x[0] - reference.equilibrium(net.adjacency, alpha, net.opinions)).max() < 2e-10
    for run in (
        lambda threads: fjsway.flip(net, effort=0.05, threads=threads),
        lambda threads: fjsway.shift(net, 3, "lazy-greedy", threads=threads),
    ):
        one, three = run(1), run(3)
        assert one.stooges == three.stooges
        assert one.status in ("flipped", "shifted")


def test_a_dense_matrix_that_another_thread_edits_harms_nothing():
    """Its entries are counted before they are copied."""
    W, s, done = np.zeros((300, 300)), np.linspace(0, 1, 300), threading.Event()

    def edit():
        while not done.is_set():
            W[:], W[:] = 2, 0  # these differ in one byte, so no copy can mix them

    with ThreadPoolExecutor(1) as pool:
        pool.submit(edit)
        try:
            for _ in range(100):
                with suppress(RuntimeError):  # NumPy's word for it
                    assert set(fjsway.Network(W, s).adjacency.data) <= {2}
                    assert fjsway.fast.equilibrium(W, 0.5, s).shape == s.shape
        finally:
            done.set()


def test_public_modules_load_at_their_first_use():
    code = (
        "import sys, fjsway; assert 'fjsway.plots' not in sys.modules and 'fast' in dir(fjsway); "
        "fjsway.fast.System, fjsway.reference.System, fjsway.plots.opinions; "
        "assert not hasattr(fjsway, 'slow')"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_default_flip_loads_no_heavy_library():
    code = (
        "import sys, fjsway; fjsway.flip(fjsway.example()); "
        "print(*{'numba', 'matplotlib', 'pandas', 'networkx', 'igraph', 'dask'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
