"""The rival of greedy on polarization."""

import numpy as np

from fjsway._base.types import Floats, Sparse

from ._greedy import RESOLUTION
from ._inverse import BATCH, DELAY, Inverse, best_way

_DENSE_NODES = 1000  # sparse factors then overtake the dense inverse


def lower_polarization(W: Sparse, alpha: Floats, s: Floats, k: int) -> Floats:
    """Full greedy. A gain needs only inner products of a column, which are kept up to date."""
    n, ends = len(s), np.array([[0.0], [1.0]])
    system = Inverse(W, alpha, s, best_way(W, alpha, _DENSE_NODES), DELAY)
    squares, echoes = np.empty((2, n))
    for nodes in np.array_split(np.arange(n), -(-n // BATCH)):
        columns = system.columns(nodes)
        squares[nodes] = np.einsum("ij,ij->i", columns, columns)
        echoes[nodes] = system.echoes(nodes, columns)
    sums, with_x = system.adjoint(np.ones(n)), system.adjoint(system.x)
    least = RESOLUTION * n * system.x.var()
    for _ in range(k):
        t = system.steps(slice(None), ends, echoes) * (system.alpha == alpha)
        rises = t * (2 * (with_x - system.x.mean() * sums) + t * (squares - sums**2 / n))
        end, u = divmod(int(rises.argmin()), n)
        if rises[end, u] >= -least:
            break
        with_g = system.adjoint(system.column(u))
        g, row = system.change(u, end)
        squares += row * (row * (g @ g) - 2 * with_g)
        with_x += t[end, u] * with_g - row * (g @ system.x)
        sums -= row * g.sum()
        echoes -= row * (W @ g)
    return system.alpha
