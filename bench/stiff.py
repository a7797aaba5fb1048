"""A few stubborn nodes and no resistance elsewhere, beside the fastest of several solvers."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

import fjsway
from fjsway import generators
from fjsway._analyse.bench import baselines
from fjsway._analyse.bench.baselines import ERROR, Route
from fjsway._analyse.bench.clock import timed

from .measure import Row, speed_up


def _nearest_neighbours(n: int, spread: float) -> sp.csr_array:
    """Random points in a square, each joined to the eight nearest by a log-normal weight."""
    rng = np.random.default_rng(0)
    points = rng.random((n, 2))
    targets = KDTree(points).query(points, 9)[1][:, 1:].ravel()
    A = sp.csr_array((rng.lognormal(0, spread, 8 * n), (np.repeat(np.arange(n), 8), targets)))
    A.resize(n, n)
    return A.maximum(A.T)


def _laplacian(net: fjsway.Network) -> tuple[sp.csr_matrix, np.ndarray]:
    """The symmetric form of the system, and its right-hand side."""
    A, alpha = net.adjacency, net.resistance
    degree = A.sum(axis=1)
    ground = np.where(degree > 0, degree * alpha / (1 - alpha), 1)
    return sp.csr_matrix(sp.diags_array(degree + ground) - A), ground * net.opinions


def _apxchol(net: fjsway.Network, truth: np.ndarray) -> float:
    """Its factorisation and solve, at the loosest tolerance that meets the error in hindsight."""
    import apxchol

    matrix, b = _laplacian(net)
    factorise = partial(apxchol.factorize, matrix.tocsc(), keep_factor=False)
    set_up, solver = timed(factorise, 2)
    for exponent in range(8, 17):
        solve = partial(solver.solve, b, rtol=10.0**-exponent, maxiter=500)
        seconds, answer = timed(solve)
        if np.abs(answer.x - truth).max() <= ERROR:
            return set_up + min(seconds, timed(solve)[0])
    raise AssertionError("apxchol settles elsewhere")


def _for_meshes(net: fjsway.Network) -> dict[str, Route]:
    """Solvers that fill in around hubs. Their set-up is on the clock."""
    matrix, b = _laplacian(net)
    factorise = partial(
        splu, matrix.T, "MMD_AT_PLUS_A", 0, relax=1, options={"SymmetricMode": True}
    )
    found: dict[str, Route] = {"sparse LU": lambda _: factorise().solve(b)}
    if find_spec("pyamg"):
        from pyamg import ruge_stuben_solver

        found["PyAMG"] = lambda tol: ruge_stuben_solver(matrix).solve(b, tol=tol, accel="cg")
    return found


def _fastest(net: fjsway.Network, truth: np.ndarray, stiff_mesh: bool) -> tuple[float, str]:
    """Iterations go first, unless they would take thousands of rounds."""
    best = (np.inf, "") if stiff_mesh else baselines.fastest(baselines.routes(net), truth, ERROR)
    if find_spec("apxchol"):
        best = min(best, (_apxchol(net, truth), "apxchol"))
    if stiff_mesh:
        best = min(best, baselines.fastest(_for_meshes(net), truth, ERROR, best[0] / 2) or best)
        # With more rounds than this, an iteration's products alone would lose.
        iterations = baselines.routes(net, int(best[0] / baselines.product_seconds(net)) + 1)
        best = min(best, baselines.fastest(iterations, truth, ERROR, best[0] / 2) or best)
    return best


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
            ours, x = timed(partial(fjsway.equilibrium, case), 5, within=1)
            seconds, rival = _fastest(case, x, case is net and name != "power law")
            yield speed_up(label, ours, seconds, 1, rival)
    if not find_spec("apxchol"):
        yield Row("apxchol is not installed, so the stiff rows may lack their fastest rival", "")
