"""Threads, forks, and what importing costs."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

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


def test_the_default_flip_loads_no_heavy_library():
    code = (
        "import sys, fjsway; fjsway.flip(fjsway.example()); "
        "print(*{'numba', 'matplotlib', 'pandas', 'networkx', 'igraph', 'dask'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
