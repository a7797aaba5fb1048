"""What a careful user of NumPy, SciPy and Numba would write."""

import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp

from fjsway import reference
from fjsway._base.types import Floats, Sparse
from fjsway._model.network import Network
from fjsway._model.votes import Electorate
from fjsway._solve.methods.greedy import extra_candidates
from fjsway.reference._greedy import median_way, raise_median
from fjsway.reference._model import Model

from .clock import timed

ERROR = 1e-9  # relative to the largest opinion
_MOST_ROUNDS = 3000
Route: TypeAlias = Callable[[float], Floats]  # solves to a tolerance, in the route's own terms


def listening(adjacency: Sparse, self_weight: float = 0.0) -> Sparse:
    """W by plain row scaling. It shares the indices of a matrix that needs no self-loops."""
    A, loops = adjacency, self_weight + (np.diff(adjacency.indptr) == 0)
    if loops.any():
        A = (A + sp.diags_array(loops)).tocsr()
    shares = np.repeat(1 / np.add.reduceat(A.data, A.indptr[:-1]), np.diff(A.indptr))
    shares *= A.data
    return sp.csr_array((shares, A.indices, A.indptr), shape=A.shape)


def product_seconds(net: Network) -> float:
    """The time of SciPy's W @ x, the unit that carries over between machines."""
    product = partial(listening(net._adjacency, net.self_weight).dot, net.opinions)
    return float(np.median([timed(product)[0] for _ in range(9)]))


def system_of(net: Network) -> tuple[Sparse, Sparse, Floats | None]:
    """I − X, X, and a scaling that makes X symmetric with a unit diagonal, if there is one."""
    alpha, A = net.resistance, net._adjacency
    step = (sp.diags_array(1 - alpha) @ listening(A, net.self_weight)).tocsr()
    root = None
    if not net.directed and alpha.max() < 1:
        root = np.sqrt((A.sum(axis=1) + net.self_weight + (np.diff(A.indptr) == 0)) / (1 - alpha))
    return step, (sp.eye_array(len(net)) - step).tocsr(), root


def plain_iteration(
    step: Callable[[Floats], Floats], b: Floats, x: Floats, rounds: int, tolerance: float
) -> Floats:
    """Repeats x ← step(x) + b, for one column or for many at once."""
    tolerance *= np.abs(x).max()
    for _ in range(rounds):
        x, previous = step(x), x
        x += b
        # One entry is a cheap sign that it is too early to look at all.
        near = abs(x.flat[0] - previous.flat[0]) <= tolerance
        if near and np.abs(x - previous).max() <= tolerance:
            break
    return x


def _sweeps(
    start: Any, column: Any, weight: Floats, alpha: Floats, s: Floats, rounds: int, tolerance: float
) -> Floats:
    """Over-relaxed Gauss–Seidel on a row-scaled W, for Numba. Unsigned indices need no checks."""
    x, omega = s.copy(), 2 / (1 + np.sqrt(1 - (1 - alpha.mean()) ** 2))
    for _ in range(rounds):
        largest = 0.0
        for u in range(len(x)):
            heard = 0.0
            for e in range(start[u], start[u + 1]):
                heard += weight[e] * x[column[e]]
            change = alpha[u] * s[u] + (1 - alpha[u]) * heard - x[u]
            x[u] += omega * change
            largest = max(largest, abs(change))
        if not tolerance < largest < 1e100:
            break
    return x


@cache
def _compiled_sweeps() -> Callable[..., Floats]:
    import numba

    return numba.njit(_sweeps)


def numba_loop(W: Sparse, alpha: Floats, s: Floats, rounds: int = _MOST_ROUNDS) -> Route:
    """It is compiled beforehand."""
    arrays = W.indptr.astype(np.uint32), W.indices.astype(np.uint32), W.data, alpha.copy(), s.copy()
    _compiled_sweeps()(*arrays, 0, 1.0)
    return partial(_compiled_sweeps(), *arrays, rounds)


def routes(net: Network, rounds: int = _MOST_ROUNDS) -> dict[str, Route]:
    """The ways to the equilibrium, the likeliest first, with their matrices built beforehand."""
    from scipy.sparse.linalg import bicgstab, cg

    s, b = net.opinions, net.resistance * net.opinions
    step, X, root = system_of(net)
    W = listening(net._adjacency, net.self_weight)
    found: dict[str, Route] = {}
    if net.resistance.mean() > 0.015:  # below that, sweeps need thousands of rounds
        found["Numba loop"] = numba_loop(W, net.resistance, s, rounds)
        found["plain iteration"] = partial(plain_iteration, step.__matmul__, b, s, rounds)
    if root is not None:
        scaled = (sp.diags_array(root) @ X @ sp.diags_array(1 / root)).tocsr()
        solve = partial(cg, scaled, root * b, root * s, maxiter=rounds)
        found["CG"] = lambda tol: solve(rtol=tol)[0] / root
    found["BiCGSTAB"] = lambda tol: bicgstab(X, b, s, rtol=tol, maxiter=rounds)[0]
    return found


def bare_routes(W: Any, alpha: Floats, b: Floats, guess: Floats) -> dict[str, Route]:
    """The ways to X⁻¹b that need no set-up, from a row-scaled W that is sparse or dense."""
    from scipy.sparse.linalg import LinearOperator, bicgstab

    openness = 1 - alpha

    def step(x: Floats) -> Floats:
        return openness * (W @ x)

    X = LinearOperator(W.shape, lambda x: x - step(x), dtype=float)
    return {
        "BiCGSTAB": lambda tol: bicgstab(X, b, guess, rtol=tol, maxiter=_MOST_ROUNDS)[0],
        "plain iteration": partial(plain_iteration, step, b, guess, _MOST_ROUNDS),
    }


def settled(net: Network, resistance: Floats, innate: Floats) -> Floats:
    """The equilibrium by SciPy alone."""
    W = listening(net._adjacency, net.self_weight)
    return reference.equilibrium(W, resistance, innate)


def fastest(
    candidates: Mapping[str, Route], truth: Floats, error: float, rival: float = math.inf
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
) -> tuple[str, Callable[[], Floats]] | None:
    """The name of the same method's rival, and the call that gives its resistances, if any."""
    roles = not net.voters.all() or net.protected.any() or np.any(net.costs != 1)
    if roles or net._record.range or not Electorate(net).plain:
        return None
    arrays = listening(net._adjacency, net.self_weight), net.resistance, sign * net.opinions
    theta, most = sign * threshold, len(net) if budget is None else min(budget, len(net))
    if method in ("greedy", "lazy-greedy"):
        phi = 0.8 if method == "lazy-greedy" else None
        # On a large graph fjsway's lazy greedy screens by estimates, which is another algorithm.
        screened = phi and extra_candidates(net) is not None
        if screened or Model(*arrays).first_singular(net.resistance) is not None:
            return None
        goal = theta if budget is None else math.inf
        return median_way(*arrays[:2], phi), partial(raise_median, *arrays, int(most), phi, goal)
    calls: dict[str, Callable[[], Floats]] = {
        "huber": partial(reference.projected_huber, *arrays, most),
        "sigmoid": partial(reference.sigmoid_ascent, *arrays, most, theta=theta),
    }
    if budget is None:
        calls = {"tree": partial(reference.tree_dp, *arrays, theta=theta)}
    return ("reference", calls[method]) if method in calls else None
