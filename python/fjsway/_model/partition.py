"""A split of a graph into two equal halves with little weight between them."""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base.tuning import tuning
from fjsway._base.types import Floats, Mask, Sparse


def halves(adjacency: Sparse, rng: np.random.Generator) -> Mask:
    """True for n // 2 nodes. Directions and self-loops play no part."""
    A = adjacency / adjacency.data.max(initial=1e-300)
    A = sp.csr_array(A + A.T - 2 * sp.diags_array(A.diagonal()))
    if not A.count_nonzero():
        return _upper_half(rng.random(A.shape[0]))
    splits = (
        _swapped(A, _upper_half(_spectral(A, share, rng)), rng) for share in tuning.regularisers
    )
    return min(splits, key=lambda upper: (A @ upper)[~upper].sum())


def _upper_half(values: Floats) -> Mask:
    upper = np.zeros(len(values), bool)
    upper[np.argsort(-values, kind="stable")[: len(values) // 2]] = True
    return upper


def _spectral(A: Sparse, share: float, rng: np.random.Generator) -> Floats:
    """The second eigenvector of the regularised, normalised adjacency, roughly."""
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    n, degree = A.shape[0], A.sum(axis=1)
    extra = share * degree.mean()
    root = np.sqrt(degree + extra)
    first = root / np.linalg.norm(root)

    def product(v: Any) -> Any:
        scaled = v / root
        return (A @ scaled + extra * scaled.mean()) / root - 2 * first * (first @ v) + v

    vector = rng.normal(size=n)
    if n <= tuning.dense_split_nodes:
        return np.linalg.eigh(np.array(list(map(product, np.eye(n)))))[1][:, -1] / root
    try:
        operator = LinearOperator((n, n), product, dtype=float)
        return eigsh(operator, 1, which="LA", v0=vector, tol=3e-4, maxiter=100)[1][:, 0] / root
    except ArpackError:  # the swaps must do all the work
        return vector


def _swapped(A: Sparse, upper: Mask, rng: np.random.Generator) -> Mask:
    """Exchanges nodes in pairs. Only a random half may move at once, or neighbours would chase."""
    side = np.where(upper, 1.0, -1.0)
    best, most = upper, -math.inf
    for _ in range(tuning.swapping_rounds):
        loyalty = side * (A @ side)
        if loyalty.sum() > most:
            best, most = side > 0, loyalty.sum()
        free = (rng.random(len(side)) < 0.5) & (loyalty <= -loyalty.min())
        camps = [np.flatnonzero(free & (side == sign)) for sign in (1, -1)]
        pairs = min(map(len, camps))
        a, b = (camp[np.argsort(loyalty[camp], kind="stable")[:pairs]] for camp in camps)
        helps = loyalty[a] + loyalty[b] <= 0
        side[a[helps]], side[b[helps]] = -1, 1
    return best
