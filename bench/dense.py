"""fast.equilibrium on a dense matrix, and on many columns of opinions."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.sparse as sp

import fjsway
from fjsway import fast
from fjsway._analyse.bench import baselines
from fjsway._analyse.bench.baselines import ERROR, Route
from fjsway._analyse.bench.clock import timed

from .datasets import load
from .measure import Row, speed_up


def _dense(n: int, label: str, density: float, target: float = 1) -> Row:
    rng = np.random.default_rng(0)
    W = rng.random((n, n)) * (rng.random((n, n)) < density) + np.eye(n)
    W /= W.sum(axis=1, keepdims=True)
    alpha, s = np.full(n, 0.5), rng.random(n)
    X, b = np.eye(n) - W / 2, alpha * s

    def as_csr(tolerance: float) -> np.ndarray:
        return baselines.bare_routes(sp.csr_array(W), alpha, b, s)["plain iteration"](tolerance)

    rivals: dict[str, Route] = baselines.bare_routes(W, alpha, b, s)
    rivals |= {"iteration on CSR": as_csr, "`np.linalg.solve`": lambda _: np.linalg.solve(X, b)}
    ours, x = timed(partial(fast.equilibrium, W, alpha, s), 15, within=0.5)
    seconds, rival = baselines.fastest(rivals, x, ERROR)
    return speed_up(f"dense, {n:,} nodes, {label}", ours, seconds, target, rival)


def _columns(label: str, net: fjsway.Network) -> Row:
    S = np.random.default_rng(0).normal(0.45, 0.1, (len(net), 64))
    W, alpha = baselines.listening(net.adjacency, net.self_weight), net.resistance
    ours, X = timed(partial(fast.equilibrium, W, alpha, S), 5)

    def together(tolerance: float) -> np.ndarray:
        step = sp.diags_array(1 - alpha) @ W
        return baselines.plain_iteration(step.__matmul__, alpha[:, None] * S, S, 1000, tolerance)

    # The columns are alike, so a loop over all takes 64 times as long as the first.
    one, name = baselines.fastest(baselines.routes(net.replace(opinions=S[:, 0])), X[:, 0], ERROR)
    block, _ = baselines.fastest({"": together}, X, ERROR)
    seconds, rival = min((64 * one, f"a loop of {name}"), (block, "iteration of all at once"))
    return speed_up(f"64 columns, {label}", ours, seconds, 1, rival)


def rows(quick: bool) -> Iterator[Row]:
    for n in (100,) if quick else (100, 300, 1000, 2000):
        yield _dense(n, "full", 1, 0.7)
        yield _dense(n, "a tenth full", 0.1, 1.2)
        yield _dense(n, "10 entries a row", 10 / n)
    yield _columns(*(("karate", fjsway.example()) if quick else ("slashdot", load("slashdot"))))
