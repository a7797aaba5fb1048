"""What a careful user of NumPy and SciPy would write."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp

from fjsway import reference
from fjsway._base.types import Floats, Ints, Sparse
from fjsway._model.network import Network

from .clock import timed

ERROR = 1e-9  # relative to the largest opinion
_MOST_ROUNDS = 3000
Route: TypeAlias = Callable[[float], Floats]  # solves to a tolerance, in the route's own terms


def listening(adjacency: Sparse, self_weight: float = 0.0) -> Sparse:
    A = adjacency + sp.diags_array(self_weight + (np.diff(adjacency.indptr) == 0))
    return (sp.diags_array(1 / A.sum(axis=1)) @ A).tocsr().sorted_indices()


def product_seconds(net: Network) -> float:
    """The time of SciPy's W @ x, the unit that carries over between machines."""
    product = partial(listening(net._adjacency, net.self_weight).dot, net.opinions)
    return float(np.median([timed(product)[0] for _ in range(9)]))


def read_edges(path: str) -> Sparse | None:
    """W from a text file's first two columns, as undirected edges, or None if NumPy cannot."""
    path = os.path.abspath(path)  # NumPy would fetch anything that looks like an address
    for kind in (np.int64, str):
        for delimiter, header in ((",", 0), (",", 1), (None, 0), (None, 1)):
            with suppress(ValueError, OSError, EOFError, IndexError):
                load = partial(
                    np.loadtxt, path, kind, ("#", "%"), delimiter, usecols=(0, 1), ndmin=2
                )
                if kind is str:
                    header = int(load(max_rows=1)[0, 0].lower() in ("source", "src", "from"))
                return _undirected(load(skiprows=header))
    return None


def _undirected(ends: Any) -> Sparse:
    if ends.dtype.kind != "i" or ends.min() < 0 or ends.max() > 2 * ends.size:
        ends = np.unique(ends, return_inverse=True)[1].reshape(-1, 2)
    n = int(ends.max()) + 1
    A = sp.csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(n, n))
    return listening(A + A.T)


def degrees(matrix: Sparse) -> Ints:
    """Sorted, without directions, loops and isolated nodes. No numbering of nodes changes them."""
    both = (matrix + matrix.T).tocsr()
    counts = np.diff(both.indptr) - (both.diagonal() != 0)
    return np.sort(counts[counts > 0])


def system_of(net: Network) -> tuple[Sparse, Sparse, Floats | None]:
    """I − X, X, and a scaling that makes X symmetric with a unit diagonal, if there is one."""
    alpha, A = net.resistance, net._adjacency
    step = (sp.diags_array(1 - alpha) @ listening(A, net.self_weight)).tocsr()
    root = None
    if not net.directed and alpha.max() < 1:
        root = np.sqrt((A.sum(axis=1) + net.self_weight + (np.diff(A.indptr) == 0)) / (1 - alpha))
    return step, (sp.eye_array(len(net)) - step).tocsr(), root


def routes(net: Network) -> dict[str, Route]:
    """The ways to the equilibrium, the likeliest first, with their matrices built beforehand."""
    from scipy.sparse.linalg import bicgstab, cg

    s, b = net.opinions, net.resistance * net.opinions
    step, X, root = system_of(net)

    def plain(tolerance: float) -> Floats:
        x, tolerance = s, tolerance * np.abs(s).max()
        for _ in range(_MOST_ROUNDS):
            x, previous = step @ x + b, x
            if np.abs(x - previous).max() <= tolerance:
                break
        return x

    found: dict[str, Route] = {}
    if root is not None:
        scaled = (sp.diags_array(root) @ X @ sp.diags_array(1 / root)).tocsr()
        solve = partial(cg, scaled, root * b, root * s, maxiter=_MOST_ROUNDS)
        found["CG"] = lambda tol: solve(rtol=tol)[0] / root
    found["BiCGSTAB"] = lambda tol: bicgstab(X, b, s, rtol=tol, maxiter=_MOST_ROUNDS)[0]
    if net.resistance.mean() > 0.015:  # below that it needs thousands of rounds
        found["plain iteration"] = plain
    return found


def settled(net: Network, resistance: Floats, innate: Floats) -> Floats:
    """The equilibrium by SciPy alone."""
    W = listening(net._adjacency, net.self_weight)
    return reference.equilibrium(W, resistance, innate)


def fastest(
    candidates: Mapping[str, Route], truth: Floats, error: float, rival: float = np.inf
) -> tuple[float, str] | None:
    """Each route gets the loosest tolerance that meets the error, which is found in hindsight.

    One that takes twice the seconds of another, or of the `rival`, is given up.
    """
    times: dict[str, float] = {}
    for name, route in candidates.items():
        for exponent in np.arange(8.5, 16, 0.5):
            with np.errstate(all="ignore"):
                seconds, x = timed(solve := partial(route, 10**-exponent))
            if np.abs(x - truth).max() <= error:
                times[name] = min(seconds, timed(solve, 15, within=0.5)[0])
                break
            if seconds > 2 * min([rival, *times.values()]):
                break
    return min(((seconds, name) for name, seconds in times.items()), default=None)


def twin(
    net: Network, method: str, budget: float | None, threshold: float, sign: int
) -> Callable[[], Floats] | None:
    """The same method in `reference`, which gives resistances, if it can answer this question."""
    if not net.voters.all() or net.protected.any() or np.any(net.costs != 1) or net._range:
        return None
    arrays = listening(net._adjacency, net.self_weight), net.resistance, sign * net.opinions
    theta = sign * threshold
    if method in ("greedy", "lazy-greedy"):
        k = len(net) if budget is None else int(min(budget, len(net)))
        phi = 0.8 if method == "lazy-greedy" else None
        return partial(
            reference.lazy_greedy, *arrays, k, phi, theta=theta if budget is None else None
        )
    if budget is None:
        return partial(reference.tree_dp, *arrays, theta=theta) if method == "tree" else None
    return {
        "huber": partial(reference.projected_huber, *arrays, min(budget, len(net))),
        "sigmoid": partial(reference.sigmoid_ascent, *arrays, min(budget, len(net)), theta=theta),
    }.get(method)
