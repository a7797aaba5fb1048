"""Algorithm 2, with rank-one gains, or with a solve for each where X is close to singular."""

import heapq
import math
from typing import Any

import numpy as np

from fjsway._base import checks
from fjsway._base.types import Floats, Ints, Sparse

from ._inverse import BATCH, DELAY, Inverse, best_way
from ._model import Model

RESOLUTION = 1e-10  # gains closer than this are tied, and the earlier node wins
_LAZY_DENSE_NODES = 4000  # sparse factors then overtake the dense inverse


def lazy_greedy(
    W: Any,
    alpha: Any,
    s: Any,
    k: int,
    phi: float | None = 0.8,
    *,
    theta: float | None = None,
    screen: bool | None = None,
) -> Floats:
    """Algorithm 2: at most `k` stooges, with laziness `phi`, or by full greedy if that is None.

    Given `theta`, it stops as soon as a strict majority is above it. It never screens, whatever
    `screen` says.
    """
    model = Model(W, alpha, s)
    k = checks.whole("the budget k", k)
    phi = None if phi is None else checks.number("phi", phi, 0, 1)
    theta = math.inf if theta is None else checks.number("theta", theta)
    return raise_median(model.W, model.alpha, model.s, k, phi, theta, model)


def raise_median(
    W: Sparse,
    alpha: Floats,
    s: Floats,
    k: int,
    phi: float | None = None,
    theta: float = math.inf,
    model: Model | None = None,
) -> Floats:
    """The same for checked arrays and a row-scaled W. Without their `model`, X must be regular."""
    system: Inverse | _Solving
    if model and (not k or model.nearly_singular(alpha)):
        system = _Solving(model, alpha)
    else:
        system = Inverse(W, alpha, s, median_way(W, alpha, phi), 1 if phi is None else DELAY)
    scale = max(float(np.abs(s).max()), 1e-150)
    unit, passing = RESOLUTION * scale, theta + 1e-9 * max(1, scale)
    stored: list[tuple[float, int]] = []
    for _ in range(k):
        if np.count_nonzero(system.x > passing) > len(s) / 2:
            break
        if model and isinstance(system, Inverse) and model.nearly_singular(system.alpha):
            system = _Solving(model, system.alpha)
        best = None if phi is None else _promising(system, stored, phi, unit)
        if best is None:  # refresh every gain before giving up
            gains = _gains(system, np.flatnonzero(system.alpha == alpha), unit)
            if gains[best := int(gains.argmax())] <= 0:
                break
            if phi is not None:
                gains[best] = 0
                stored = sorted((-gain, u) for u, gain in enumerate(gains.tolist()) if gain > 0)
        system.change(best, float(system.pull[best] > unit))  # only that end can help
    return system.alpha


class _Solving:
    """Stands in for an Inverse, with a warm-started solve for each trial."""

    def __init__(self, model: Model, alpha: Floats) -> None:
        self._model, self.alpha, self.x = model, alpha.copy(), model.s
        self.change(0, alpha[0])

    def what_if(self, u: int, alpha: float) -> Floats:
        trial = np.where(np.arange(len(self.x)) == u, alpha, self.alpha)
        return self._model.opinions(trial, self.x.copy())

    def what_if_each(self, nodes: Ints, ends: Floats) -> Floats:
        return np.array(list(map(self.what_if, nodes, ends)))

    def change(self, u: int, alpha: float) -> None:
        self.x, self.alpha[u] = self.what_if(u, alpha), alpha
        self.pull = self._model.s - self._model.W @ self.x


def median_way(W: Sparse, alpha: Floats, phi: float | None) -> str:
    return best_way(W, alpha, math.inf if phi is None else _LAZY_DENSE_NODES)


def median(opinions: Floats) -> Floats:
    """Of the last axis, which it reorders. One pivot is several times faster than np.median's."""
    half, odd = divmod(opinions.shape[-1], 2)
    opinions.partition(half)
    upper = opinions[..., half]
    return upper if odd else (upper + opinions[..., :half].max(axis=-1)) / 2


def _gains(system: Inverse | _Solving, free: Ints, unit: float) -> Floats:
    """For every node, the median's rise in units. It is 0 unless the node is free."""
    ends = (system.pull > unit) * 1.0
    free = free[ends[free] != system.alpha[free]]
    if isinstance(system, Inverse):  # without a pull, a node matters only by making X singular
        free = free[system.pull[free] != 0]
    medians = np.full(len(ends), now := median(system.x.copy()))
    for begin in range(0, len(free), BATCH):
        nodes = free[begin : begin + BATCH]
        medians[nodes] = median(system.what_if_each(nodes, ends[nodes]))
    return np.rint((medians - now) / unit)


def _promising(
    system: Inverse | _Solving, stored: list[tuple[float, int]], phi: float, unit: float
) -> int | None:
    """The best node by falling stored gain. The heap `stored` holds negated gains."""
    now = median(system.x.copy())
    best, fresh = (0.0, -1), []
    while stored and phi * best[0] > stored[0][0]:
        u = heapq.heappop(stored)[1]
        rise = float(median(system.what_if(u, float(system.pull[u] > unit))) - now)
        if (gain := round(rise / unit)) > 0:
            fresh.append((-float(gain), u))
            best = min(best, fresh[-1])
    for entry in fresh:
        if entry != best:
            heapq.heappush(stored, entry)
    return best[1] if fresh else None
