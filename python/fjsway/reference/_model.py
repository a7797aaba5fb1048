"""The equilibrium and its adjoint."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, bicgstab, spsolve

from fjsway._arguments.arrays import first_guess, undiagonal
from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.types import Floats, Sparse
from fjsway._read.frames import as_matrix
from fjsway._read.matrix import from_matrix, matrix_size

_SLIGHT_RESISTANCE = 1e-3  # with less, updates of an inverse lose digits


class Model:
    """W and s, with all that does not depend on the resistances worked out once."""

    def __init__(self, W: Any, alpha: Any, s: Any) -> None:
        A = from_matrix(W)
        values = NodeValues(range(A.shape[0]))
        self.s = values.numbers("opinion", s)
        self.classic = isinstance(alpha, str) and alpha == "classic"
        alpha = 1 / (1 + A.sum(axis=1)) if self.classic else undiagonal(alpha)
        self.alpha = values.numbers("resistance", alpha, 0.5)
        self.scale = max(float(np.abs(self.s).max()), 1e-150)
        self.margin = 1e-9 * max(1, self.scale)  # by which an opinion must pass the threshold

        A = A + sp.diags_array((np.diff(A.indptr) == 0).astype(float))
        self.W: Sparse = sp.csr_array(A / A.sum(axis=1)[:, None])
        self.W.eliminate_zeros()
        self.WT: Sparse = self.W.T.tocsr()

        count, self._component = connected_components(self.W, connection="strong")
        listener, speaker = (self._component[ends] for ends in self.W.nonzero())
        self._closed = np.bincount(listener[listener != speaker], minlength=count) == 0
        self._consensus: dict[int, float] = {}

    def opinions(self, alpha: Floats, guess: Floats, typical: float | None = None) -> Floats:
        """Solve X x = alpha·s from a guess: to about 1e-11, or to a typical relative residual."""
        alpha, s = self._anchored(alpha)
        openness, W = 1 - alpha, self.W
        # A residual grows into an error by about 1 / alpha.
        limit = self.scale * (
            typical * len(s) ** 0.5 if typical else 1e-11 * alpha[alpha > 0].min()
        )
        x = _iterate(lambda v: v - openness * (W @ v), alpha * s, guess, limit)
        return spsolve(self.matrix(alpha), alpha * s) if x is None else x

    def adjoint(self, alpha: Floats, q: Floats, guess: Floats, tolerance: float) -> Floats:
        """Solve Xᵀ z = q, starting from a guess."""
        alpha, _ = self._anchored(alpha)
        openness, WT = 1 - alpha, self.WT
        limit = tolerance * float(np.linalg.norm(q))
        z = _iterate(lambda v: v - WT @ (openness * v), q, guess, limit)
        return spsolve(self.matrix(alpha).T.tocsc(), q) if z is None else z

    def matrix(self, alpha: Floats) -> Sparse:
        return (sp.eye_array(len(alpha)) - sp.diags_array(1 - alpha) @ self.W).tocsc()

    def first_singular(self, alpha: Floats) -> int | None:
        """A member of a closed group with no resistance, if there is one."""
        members = np.flatnonzero(self._singular(alpha)[self._component])
        return int(members[0]) if members.size else None

    def nearly_singular(self, alpha: Floats) -> bool:
        """Whether a closed group has next to no resistance, or would without one of its members."""
        resisting = np.bincount(self._component, alpha > _SLIGHT_RESISTANCE)
        return bool(np.any(self._closed & (resisting < np.bincount(self._component).clip(max=2))))

    def _singular(self, alpha: Floats) -> Any:
        return self._closed & (np.bincount(self._component, alpha) == 0)

    def _anchored(self, alpha: Floats) -> tuple[Floats, Floats]:
        """Fix each closed group that has no resistance at its consensus."""
        if alpha.all():
            return alpha, self.s
        singular = self._singular(alpha)
        alpha, s = alpha.copy(), self.s.copy()
        for group in np.flatnonzero(singular).tolist():
            members = np.flatnonzero(self._component == group)
            if group not in self._consensus:
                # The balance equations, with the first member's share of π held at 1.
                inside = self.WT[members][:, members]
                pi = np.ones(len(members))
                if len(members) > 1:
                    system = (sp.eye_array(len(members) - 1) - inside[1:, 1:]).tocsc()
                    pi[1:] = spsolve(system, inside[1:, [0]].toarray().ravel())
                self._consensus[group] = float(np.average(s[members], weights=pi))
            alpha[members], s[members] = 1, self._consensus[group]
        return alpha, s


def _iterate(product: Any, b: Floats, guess: Floats, limit: float) -> Floats | None:
    """BiCGSTAB to a residual within the limit, or None if it does not get there."""
    # SciPy's test for a breakdown is absolute, so the system is solved for a scaled correction.
    residual = b - product(guess)
    size = float(np.linalg.norm(residual))
    if size <= limit:
        return guess
    operator = LinearOperator((len(b), len(b)), product, dtype=float)
    with np.errstate(all="ignore"):
        step, failed = bicgstab(operator, residual / size, rtol=limit / size, maxiter=1000)
        x = guess + size * step
        return None if failed or not np.abs(b - product(x)).max() <= 10 * limit else x


def equilibrium(
    W: Any, alpha: Any, s: Any, *, tolerance: float = 1e-10, start: Any = None
) -> Floats:
    """The opinions x that solve x = alpha·s + (1 − alpha)·Wx, for each column of `s`.

    It aims at 1e-11 whatever the `tolerance`, and proves nothing.
    """
    checks.number("tolerance", tolerance, 1e-14, 1)
    innate = NodeValues(range(matrix_size(W := as_matrix(W)))).columns("opinion", s)
    start = first_guess(start, innate)
    if innate.ndim == 2 and innate.shape[1] != 1:
        pairs = zip(innate.T, start.T, strict=True)
        columns = [equilibrium(W, alpha, column, start=guess) for column, guess in pairs]
        return np.transpose(columns).reshape(innate.shape)
    model = Model(W, alpha, innate)
    return model.opinions(model.alpha, start.ravel())
