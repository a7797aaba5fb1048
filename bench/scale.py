"""Flips and shifts on large graphs, in units of SciPy's product W @ x; start-up; and reading."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import fjsway
from fjsway import generators

from .datasets import available, load
from .measure import Row, duration, in_new_process, product_seconds, timed

_JOBS = {
    "equilibrium": "fjsway.equilibrium(net)",
    "default flip": "fjsway.flip(net).l0",
    "lazy shift by 50": "fjsway.shift(net, 50, 'lazy-greedy')",
}


def _products(seconds: float, product: float) -> str:
    return f"{seconds / product:,.0f} products"


def _jobs(small: int, large: int) -> Iterator[Row]:
    """Each job runs in a process of its own, so the peak includes Python and building the graph."""
    figures = {}
    for n in (small, large):
        net = generators.power_law(n)
        for job, code in _JOBS.items():
            product = product_seconds(net)
            seconds, peak, answer = in_new_process(f"net = fjsway.generators.power_law({n})", code)
            product = min(product, product_seconds(net))
            figures[job, n] = (seconds / product, peak / net.edge_count)
            goal: tuple[str, bool] | tuple[()] = ()
            if n == large and job != "equilibrium":
                goal = ("2,000 products, 2 GB", seconds < 2000 * product and peak < 2000)
            ours, unit = f"{duration(seconds)}, {peak:,.0f} MB", f"{duration(product)} a product"
            yield Row(f"{job}, {n:,} nodes", ours, unit, _products(seconds, product), *goal)
            if job == "default flip" and n == large:
                count, degree = int(answer), fjsway.flip(net, method="degree").l0
                saving = 1 - count / degree
                yield Row(
                    "its stooges",
                    f"{count:,}",
                    f"{degree:,} by degree",
                    f"{saving:.0%} fewer",
                    "25%",
                    saving >= 0.25,
                )
    for job in _JOBS:
        time, memory = np.divide(figures[job, large], figures[job, small])
        figure = f"products {time:.2f}×, bytes an edge {memory:.2f}×"
        yield Row(
            f"{job}: growth with ten times the nodes", "", "", figure, "2×", max(time, memory) < 2
        )


def _slashdot() -> Row:
    net = load("slashdot")
    product = product_seconds(net)
    seconds, result = timed(partial(fjsway.flip, net), 3)
    ours, met = (
        f"{result.l0:,} stooges, {duration(seconds)}",
        result.l0 <= 8358 and seconds < 2000 * product,
    )
    unit = f"{duration(product)} a product"
    return Row(
        "default flip, slashdot",
        ours,
        unit,
        _products(seconds, product),
        "8,358; 2,000 products",
        met,
    )


def _reading(n: int) -> Iterator[Row]:
    net = generators.power_law(n)
    edges = sp.triu(net.adjacency).tocoo()
    for kind, pattern in (("integer", "{}"), ("text", "user{}")):
        names = [pattern.format(node) for node in range(n)]
        with tempfile.TemporaryDirectory() as folder:
            paths = Path(folder, "edges.csv"), Path(folder, "nodes.csv")
            ends = zip(edges.row.tolist(), edges.col.tolist(), strict=True)
            paths[0].write_text(
                "source,target\n" + "".join(f"{names[u]},{names[v]}\n" for u, v in ends)
            )
            paths[1].write_text(
                "id,opinion\n" + "".join(map("{},{:.4f}\n".format, names, net.opinions))
            )
            seconds, _ = timed(partial(fjsway.read_network, *paths), 2)
        yield Row(f"read a CSV of {net.edge_count:,} edges, {kind} ids", duration(seconds))


def rows(quick: bool) -> Iterator[Row]:
    small, large, huge = (200, 2000, 4000) if quick else (100_000, 1_000_000, 10_000_000)
    for job, arguments, target in (
        ("import fjsway", ["-c", "import fjsway"], 0.5),
        ("fjsway flip --example karate", ["-m", "fjsway", "flip", "--example", "karate"], 1),
    ):
        run = partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
        seconds, _ = timed(run, 5)
        yield Row(f"`{job}`", duration(seconds), target=f"{target} s", met=seconds <= target)
    if not quick and available("slashdot"):
        yield _slashdot()
    yield from _jobs(small, large)

    seconds, peak, _ = in_new_process(
        f"net = fjsway.generators.power_law({huge})", _JOBS["equilibrium"]
    )
    yield Row(
        f"equilibrium, {huge:,} nodes",
        f"{duration(seconds)}, {peak:,.0f} MB",
        "",
        "",
        "8 GB",
        peak < 8000,
    )
    seconds, net = timed(partial(generators.power_law, 2 * large))
    yield Row(f"generate a network of {net.edge_count:,} edges", duration(seconds))
    yield from _reading(large)
