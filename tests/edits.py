"""Random edits of a system, and its state in dense arrays."""

import copy
from functools import partial

import numpy as np
import pytest

from tests import oracle


class Dense:
    """The same state in plain arrays."""

    def __init__(self, net):
        self.A, self.loops = net.adjacency.toarray(), net.self_weight
        self.alpha, self.s = net.resistance.copy(), net.opinions.copy()

    def W(self):
        A = self.A + self.loops * np.eye(len(self.s))
        A += np.diag(A.sum(axis=1) == 0)
        return A / A.sum(axis=1, keepdims=True)

    def X(self):
        return np.eye(len(self.s)) - (1 - self.alpha)[:, None] * self.W()

    def opinions(self):
        return oracle.solve(self.W(), self.alpha, self.s)

    def edited(self, rng):
        """A random edit: its methods' suffix, their arguments, and the state afterwards."""
        after, (u, v) = copy.deepcopy(self), rng.integers(len(self.s), size=2)
        if rng.random() < 0.5:
            alpha = rng.choice([None, 0, 0, 0, 1, rng.uniform(0.01, 1)])
            s = rng.choice([None, rng.normal()])
            after.alpha[u] = self.alpha[u] if alpha is None else alpha
            after.s[u] = self.s[u] if s is None else s
            return "", (u, alpha, s), after
        weight, both = rng.choice([1, rng.uniform(0.1, 5)]), rng.random() < 0.4
        if self.A[u].any() and rng.random() < 0.65:  # so that closed groups come and go
            v, weight = rng.choice(np.flatnonzero(self.A[u])), 0
        after.A[u, v] = weight
        after.A[v, u] = weight if both else after.A[v, u]
        return "_edge", (u, v, weight, both), after


def check_inverse(system, dense, rng):
    """Returns whether there is one."""
    n, X = len(system), dense.X()
    if np.linalg.matrix_rank(X, 1e-11) < n:
        for ask in (system.diagonal, partial(system.solve, np.ones(n)), partial(system.columns, 0)):
            with pytest.raises(ValueError, match="X has no inverse: node"):
                ask()
        return False
    inverse, B, nodes = np.linalg.inv(X), rng.normal(size=(n, 3)), rng.integers(n, size=11)
    close = partial(pytest.approx, abs=1e-9 * np.abs(inverse).max())
    assert system.solve(B) == close(inverse @ B)
    assert system.solve(B, transpose=True) == close(inverse.T @ B)
    assert system.solve(B[:, 0]) == close(inverse @ B[:, 0])
    assert system.columns(nodes) == close(inverse[:, nodes])
    assert system.columns(n - 1) == close(inverse[:, -1])
    assert system.diagonal() == close(inverse.diagonal())
    return True
