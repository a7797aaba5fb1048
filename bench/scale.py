"""Flips and shifts on large graphs, in units of SciPy's product W @ x; start-up; and reading."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import scipy.sparse as sp

import fjsway
from fjsway import generators
from fjsway._analyse.bench.baselines import product_seconds
from fjsway._analyse.bench.clock import duration, timed

from .datasets import available, load
from .measure import Row

_LIMIT = 1800  # seconds for a job


def job_row(job: dict[str, Any], target: str = "", met: bool | None = None) -> Row:
    """One of the rows of fjsway.bench."""
    if job["error"] or job["agrees"] is False:
        raise AssertionError(f"{job['job']}: {job['error'] or 'SciPy disagrees'}")
    baseline, figures = "", [f"{job['products']:,.0f} products"]
    if job["ratio"]:
        baseline = f"{duration(job['baseline_seconds'])}, {job['baseline']}"
        figures.insert(0, f"{job['ratio']:.{1 if job['ratio'] >= 1 else 2}f}×")
    if job["stooges"]:
        figures.append(f"{job['stooges']:,} stooges")
    ours = f"{duration(job['seconds'])}, {job['peak_mb']:,.0f} MB"
    return Row(
        f"{job['job']}, {job['nodes']:,} nodes", ours, baseline, ", ".join(figures), target, met
    )


def _sizes(small: int, large: int) -> Iterator[Row]:
    jobs = fjsway.bench(sizes=small, methods="auto", time_limit=_LIMIT)
    jobs += fjsway.bench(sizes=large, methods=["auto", "degree"], time_limit=_LIMIT)
    *others, flip, degree = jobs
    yield from (job_row(job) for job in others if job["job"] not in ("read", "build"))
    yield job_row(flip)
    yield job_row(degree, "a third more stooges", degree["stooges"] >= 4 / 3 * flip["stooges"])
    net = generators.power_law(large)
    yield _lazy(f"{large:,} nodes", net)


def _lazy(name: str, net: fjsway.Network) -> Row:
    product = product_seconds(net)
    seconds, result = timed(partial(fjsway.shift, net, 50, "lazy-greedy"))
    each = seconds / product / result.l0
    figure = f"{each:.1f} products a stooge, median {result.median:.6f}"
    return Row(f"lazy shift by 50, {name}", duration(seconds), "", figure, "10", each <= 10)


def _slashdot() -> Iterator[Row]:
    net = load("slashdot")
    *_, default, huber = fjsway.bench(net, methods=["auto", "huber"])
    yield job_row(default | {"job": "slashdot: default flip"}, "8,358", default["stooges"] <= 8358)
    total = fjsway.flip(net, method="huber").l1
    met = huber["seconds"] < 15 and total <= 3763
    yield job_row(huber | {"job": f"slashdot: Huber flip of ℓ1 {total:,.0f}"}, "15 s, 3,763", met)
    yield _lazy("slashdot", net)


def _reading(n: int) -> Row:
    net = generators.power_law(n)
    edges, names = sp.triu(net.adjacency).tocoo(), [f"user{node}" for node in range(n)]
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
    return Row(f"read, {n:,} nodes with text ids", duration(seconds))


def rows(quick: bool) -> Iterator[Row]:
    small, large = (200, 2000) if quick else (100_000, 1_000_000)
    for job, arguments, target in (
        ("import fjsway", ["-c", "import fjsway"], 0.5),
        ("fjsway flip --example karate", ["-m", "fjsway", "flip", "--example", "karate"], 1),
    ):
        run = partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
        seconds, _ = timed(run, 5)
        yield Row(f"`{job}`", duration(seconds), target=f"{target} s", met=seconds <= target)
    if not quick and available("slashdot"):
        yield from _slashdot()
    yield from _sizes(small, large)
    yield _reading(large)
