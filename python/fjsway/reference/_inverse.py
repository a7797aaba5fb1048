"""X⁻¹ in NumPy and SciPy, kept up to date by Sherman–Morrison."""

import math
import os
from contextlib import suppress
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base.types import Floats, Ints, Sparse

BATCH = 32  # candidates whose opinions stay in the cache together
DELAY = 64  # updates for one matrix product, where a round reads few columns
# Entries in a row from which sparse factors fill in, so that LAPACK or an iteration is faster.
_FILLS_IN = 8
_SLOW_WALK = 0.015  # below this mean resistance an iteration needs thousands of rounds
_NEARLY_ONE = 0.99  # past it, dividing by 1 − α loses digits
_SINGULAR = 1e-9  # such a denominator means a closed group without resistance


def fits(n: int) -> bool:
    """Whether an n × n matrix takes at most a third of the memory, which leaves room for a copy."""
    memory = 2**33
    with suppress(AttributeError, ValueError, OSError):
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return 8 * n * n <= memory / 3


def best_way(W: Sparse, alpha: Floats, dense_up_to: float = math.inf) -> str:
    """How to get columns of X⁻¹. Past so many nodes, factors that stay sparse are preferred."""
    n = len(alpha)
    fills_in = W.nnz >= _FILLS_IN * n
    if fits(n) and (fills_in or n <= dense_up_to):
        return "dense inverse"
    return "iterated columns" if fills_in and alpha.mean() > _SLOW_WALK else "sparse LU"


class Inverse:
    """The equilibrium `x` and the columns of X⁻¹, for a row-scaled W and a regular X.

    Rank-one updates wait beside the matrix, and are folded in once there are `delay` of them.
    """

    def __init__(self, W: Sparse, alpha: Floats, s: Floats, way: str, delay: int = 1) -> None:
        self.W, self.alpha, self.s, self._way = W, alpha.copy(), s, way
        room = delay if way == "dense inverse" else max(delay, 32)
        # X⁻¹ is the base less the sum of the waiting outer products.
        self._columns, self._rows = np.empty((2, room, len(s)))
        self._waiting = 0
        self._factorise()
        self.x = self._solve(alpha * s) if self._dense is None else (alpha * s) @ self._dense
        self.pull = s - W @ self.x

    def columns(self, nodes: Ints) -> Floats:
        """A new array with one column in each row."""
        if self._dense is None:
            units = np.zeros((len(self.s), len(nodes)))
            units[nodes, np.arange(len(nodes))] = 1
            found = np.ascontiguousarray(self._solve(units).T)
        else:
            found = self._dense[nodes]
        if k := self._waiting:
            found -= self._rows[:k, nodes].T @ self._columns[:k]
        return found

    def column(self, u: int) -> Floats:
        """Not to be written to."""
        if self._dense is None:
            return self.columns(np.array([u]))[0]
        k = self._waiting
        return self._dense[u] - self._rows[:k, u] @ self._columns[:k] if k else self._dense[u]

    def adjoint(self, q: Floats) -> Floats:
        """X⁻ᵀq."""
        k, base = self._waiting, self._solve(q, "T") if self._dense is None else self._dense @ q
        return base - (self._columns[:k] @ q) @ self._rows[:k]

    def echo(self, u: int, g: Floats) -> float:
        """(Wg)[u] for u's own column g. Row u of Xg = e gives it without a product."""
        if self.alpha[u] < _NEARLY_ONE:
            return (g[u] - 1) / (1 - self.alpha[u])
        span = slice(*self.W.indptr[u : u + 2])
        return self.W.data[span] @ g[self.W.indices[span]]

    def echoes(self, nodes: Ints, columns: Floats) -> Floats:
        alpha = self.alpha[nodes]
        found = (columns[np.arange(len(nodes)), nodes] - 1) / (1 - np.minimum(alpha, _NEARLY_ONE))
        for i in np.flatnonzero(alpha >= _NEARLY_ONE):
            found[i] = self.echo(nodes[i], columns[i])
        return found

    def step(self, u: int, alpha: float, g: Floats) -> float:
        """The multiple of u's column g by which this resistance moves the opinions."""
        delta = alpha - self.alpha[u]
        below = 1 + delta * self.echo(u, g)
        return delta * self.pull[u] / below if below > _SINGULAR else 0.0

    def steps(self, nodes: Any, ends: Floats, echoes: Floats) -> Floats:
        delta = ends - self.alpha[nodes]
        below = 1 + delta * echoes
        return delta * self.pull[nodes] / np.where(below > _SINGULAR, below, math.inf)

    def what_if(self, u: int, alpha: float) -> Floats:
        g = self.column(u)
        return self.x + self.step(u, alpha, g) * g

    def what_if_each(self, nodes: Ints, ends: Floats) -> Floats:
        """A row of opinions for each node."""
        trials = self.columns(nodes)
        trials *= self.steps(nodes, ends, self.echoes(nodes, trials))[:, None]
        trials += self.x
        return trials

    def change(self, u: int, alpha: float) -> tuple[Floats, Floats]:
        """Keeps the resistance. Returns the vectors whose outer product X⁻¹ has lost."""
        g, delta, k = self.column(u).copy(), alpha - self.alpha[u], self._waiting
        if self._dense is not None and self.alpha[u] < _NEARLY_ONE:
            heard = self._dense[:, u] - self._columns[:k, u] @ self._rows[:k]
            heard[u] -= 1
            heard /= 1 - self.alpha[u]
        else:
            weights, span = np.zeros(len(g)), slice(*self.W.indptr[u : u + 2])
            weights[self.W.indices[span]] = self.W.data[span]
            heard = self.adjoint(weights)
        row = heard * (delta / (1 + delta * heard[u]))
        self.x = self.x + self.step(u, alpha, g) * g
        self.pull, self.alpha[u] = self.s - self.W @ self.x, alpha
        self._columns[k], self._rows[k], self._waiting = g, row, k + 1
        if self._waiting == len(self._rows):
            self._fold()
        return g, row

    def _fold(self) -> None:
        from scipy.linalg.blas import dgemm, dger

        if self._dense is None:
            self._factorise()
        elif self._waiting == 1:
            dger(-1, self._columns[0], self._rows[0], a=self._dense.T, overwrite_a=True)
        else:
            dgemm(-1, self._columns.T, self._rows.T, 1, self._dense.T, trans_b=1, overwrite_c=True)
        self._waiting = 0

    def _factorise(self) -> None:
        from scipy.linalg import inv
        from scipy.sparse.linalg import splu

        n, dense = len(self.s), self._way == "dense inverse"
        self._step = sp.diags_array(1 - self.alpha) @ self.W
        X = (sp.eye_array(n) - self._step).tocsc()
        self._dense: Floats | None = None  # transposed, so that a column is contiguous
        if dense and self.W.nnz >= _FILLS_IN * n:
            inverse = inv(X.toarray(order="F"), overwrite_a=True, check_finite=False)
            self._dense = np.ascontiguousarray(inverse.T)
        elif self._way != "iterated columns":
            # X is diagonally dominant, so it needs no pivoting and keeps a symmetric ordering.
            self._lu = splu(X, "MMD_AT_PLUS_A", 0, relax=1, options={"SymmetricMode": True})
            if dense:
                self._dense = np.empty((n, n))
                for begin in range(0, n, 32):  # a narrow block stays in the cache
                    units = np.eye(min(32, n - begin), n, begin).T
                    self._dense[begin : begin + 32] = self._lu.solve(units).T

    def _solve(self, b: Floats, trans: str = "N") -> Floats:
        if self._way != "iterated columns":
            return self._lu.solve(b, trans)
        step = self._step.T if trans == "T" else self._step
        total, term, enough = b.copy(), b, 1e-12 * np.abs(b).max()
        while max(term.max(), -term.min()) > enough:
            for _ in range(4):
                term = step @ term
                total += term
        return total
