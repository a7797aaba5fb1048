"""The rivals of the greedy methods: rank-one gains in NumPy. Each returns resistances."""

import heapq
import math

import numpy as np

from fjsway._base.types import Floats, Ints, Sparse
from fjsway._model.votes import tie_margin

from .inverse import Inverse, best_way

_BATCH = 32  # candidates whose opinions stay in the cache together
_DELAY = 64  # updates for one matrix product, where a round reads few columns
_RESOLUTION = 1e-10  # as in fjsway, closer gains are tied and the earlier node wins
# Sparse factors overtake the dense inverse at these sizes, where most columns are read only once.
_LAZY_DENSE_NODES, _POLARIZATION_DENSE_NODES = 4000, 1000


def median_way(W: Sparse, alpha: Floats, phi: float | None) -> str:
    return best_way(W, alpha, math.inf if phi is None else _LAZY_DENSE_NODES)


def median(opinions: Floats) -> Floats:
    """Of the last axis, which it reorders. One pivot is several times faster than np.median's."""
    half, odd = divmod(opinions.shape[-1], 2)
    opinions.partition(half)
    upper = opinions[..., half]
    return upper if odd else (upper + opinions[..., :half].max(axis=-1)) / 2


def _unit(s: Floats) -> float:
    return _RESOLUTION * (float(np.abs(s).max()) or 1)


def _gains(system: Inverse, free: Ints) -> Floats:
    """For every node, the median's rise in units of the resolution. It is 0 unless it is free."""
    ends, unit = (system.pull > 0) * 1.0, _unit(system.s)
    free = free[(ends[free] != system.alpha[free]) & (system.pull[free] != 0)]
    medians = np.full(len(ends), now := median(system.x.copy()))
    for begin in range(0, len(free), _BATCH):
        nodes = free[begin : begin + _BATCH]
        trials = system.columns(nodes)
        trials *= system.steps(nodes, ends[nodes], system.echoes(nodes, trials))[:, None]
        trials += system.x
        medians[nodes] = median(trials)
    return np.rint((medians - now) / unit)


def _promising(system: Inverse, stored: list[tuple[float, int]], phi: float) -> int | None:
    """The best node by falling stored gain. The heap `stored` holds negated gains."""
    now, unit = median(system.x.copy()), _unit(system.s)
    best, fresh = (0.0, -1), []
    while stored and phi * best[0] > stored[0][0]:
        u = heapq.heappop(stored)[1]
        rise = float(median(system.what_if(u, float(system.pull[u] > 0))) - now)
        if (gain := round(rise / unit)) > 0:
            fresh.append((-float(gain), u))
            best = min(best, fresh[-1])
    for entry in fresh:
        if entry != best:
            heapq.heappush(stored, entry)
    return best[1] if fresh else None


def raise_median(
    W: Sparse, alpha: Floats, s: Floats, k: int, phi: float | None = None, theta: float = math.inf
) -> Floats:
    """At most k stooges, or until a majority is above theta. Lazy greedy if given a laziness."""
    system = Inverse(W, alpha, s, median_way(W, alpha, phi), 1 if phi is None else _DELAY)
    bar = theta + tie_margin(s)
    stored: list[tuple[float, int]] = []
    for _ in range(k):
        if np.count_nonzero(system.x > bar) > len(s) / 2:
            break
        best = None if phi is None else _promising(system, stored, phi)
        if best is None:
            gains = _gains(system, np.flatnonzero(system.alpha == alpha))
            if gains[best := int(gains.argmax())] <= 0:
                break
            if phi is not None:
                gains[best] = 0
                stored = sorted((-gain, u) for u, gain in enumerate(gains.tolist()) if gain > 0)
        system.change(best, float(system.pull[best] > 0))
    return system.alpha


def lower_polarization(W: Sparse, alpha: Floats, s: Floats, k: int) -> Floats:
    """Full greedy. A gain needs only inner products of a column, which are kept up to date."""
    n, ends = len(s), np.array([[0.0], [1.0]])
    system = Inverse(W, alpha, s, best_way(W, alpha, _POLARIZATION_DENSE_NODES), _DELAY)
    squares, echoes = np.empty((2, n))
    for nodes in np.array_split(np.arange(n), -(-n // _BATCH)):
        columns = system.columns(nodes)
        squares[nodes] = np.einsum("ij,ij->i", columns, columns)
        echoes[nodes] = system.echoes(nodes, columns)
    sums, with_x = system.adjoint(np.ones(n)), system.adjoint(system.x)
    least = _RESOLUTION * n * system.x.var()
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
