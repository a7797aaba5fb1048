"""A few stubborn nodes and no resistance elsewhere, beside apxchol's approximate Cholesky."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
import scipy.sparse as sp
from scipy.spatial import KDTree

import fjsway
from fjsway import generators
from fjsway._analyse.bench.clock import duration, timed

from .equilibrium import ERROR
from .measure import Row, speed_up


def _nearest_neighbours(n: int, spread: float) -> sp.csr_array:
    """Random points in a square, each joined to the eight nearest by a log-normal weight."""
    rng = np.random.default_rng(0)
    points = rng.random((n, 2))
    targets = KDTree(points).query(points, 9)[1][:, 1:].ravel()
    A = sp.csr_array((rng.lognormal(0, spread, 8 * n), (np.repeat(np.arange(n), 8), targets)))
    A.resize(n, n)
    return A.maximum(A.T)


def _apxchol(net: fjsway.Network, truth: np.ndarray) -> float:
    """Its factorisation and solve, at the loosest tolerance that meets the error in hindsight."""
    import apxchol

    A, alpha = net.adjacency, net.resistance
    degree = A.sum(axis=1)
    ground = np.where(degree > 0, degree * alpha / (1 - alpha), 1)
    matrix = sp.csc_matrix(sp.diags_array(degree + ground) - A)
    factorise = partial(apxchol.factorize, matrix, keep_factor=False)
    set_up, solver = timed(factorise, 2)
    for exponent in range(8, 17):
        solve = partial(solver.solve, ground * net.opinions, rtol=10.0**-exponent, maxiter=500)
        seconds, answer = timed(solve)
        if np.abs(answer.x - truth).max() <= ERROR:
            return set_up + min(seconds, timed(solve)[0])
    raise AssertionError("apxchol settles elsewhere")


def rows(quick: bool) -> Iterator[Row]:
    side = 50 if quick else 500
    n, rng = side * side, np.random.default_rng(1)
    graphs = {
        "grid": generators.grid(side).adjacency,
        "nearest neighbours": _nearest_neighbours(n, 0),
        "the same with log-normal weights": _nearest_neighbours(n, 2),
        "power law": generators.power_law(n).adjacency,
    }
    for name, A in graphs.items():
        stubborn = rng.random(n) < 0.001
        # Each component gets one, since apxchol does not know the consensus of the others.
        component = sp.csgraph.connected_components(A)[1]
        stubborn[np.unique(component, return_index=True)[1]] = True
        net = fjsway.Network(A, rng.random(n), 0.99 * stubborn)
        for label, case in ((name, net), (f"{name}, α = 0.5", net.replace(resistance=0.5))):
            ours, x = timed(partial(fjsway.equilibrium, case), 2)
            if find_spec("apxchol"):
                yield speed_up(label, ours, _apxchol(case, x), 1)
            else:
                yield Row(label, duration(ours), "apxchol is not installed")
