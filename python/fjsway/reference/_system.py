"""The twin of `fast.System`. It solves again after every change, starting from the last answer."""

from functools import partial
from typing import Any, Self

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from fjsway._arguments import arrays
from fjsway._arguments.by_node import NodeValues
from fjsway._base.pickles import Versioned
from fjsway._base.types import Floats, Sparse
from fjsway._read.matrix import from_matrix

from ._measures import NAMES, measure, measure_slope
from ._model import Model


class System(Versioned):
    """The linear system X = I − diag(1 − alpha)·W and its equilibrium, open to changes.

    `solver` and `threads` make no difference here.
    """

    def __init__(
        self, W: Any, alpha: Any, s: Any, *, solver: str = "auto", threads: int | None = None
    ) -> None:
        self._weights: Sparse = from_matrix(W)
        self._model = Model(self._weights, alpha, s)
        self._alpha = self._model.alpha
        self._x = self._model.opinions(self._alpha, self._model.s)
        self._self_weight = 0.0
        self._voters, self._protected = np.ones(len(self), bool), np.zeros(len(self), bool)
        self._range = np.zeros(len(self)), np.ones(len(self))
        self._directed = _one_way(self._weights)
        self._follows = np.full(len(self), self._model.classic)  # resistances that follow degrees

    @classmethod
    def from_network(cls, net: Any, *, solver: str = "auto", threads: int | None = None) -> Self:
        """The system of a network, with its self-weight, voters, ranges and protected nodes."""
        if net._record.turnout is not None or net._record.districts is not None:
            raise ValueError("reference.System cannot honour turnout or districts; use fast.System")
        loops = net.self_weight * sp.eye_array(len(net))
        system = cls(net.adjacency + loops, net.resistance, net.opinions)
        system._self_weight = net.self_weight
        system._voters, system._protected = net.voters, net.protected
        system._range, system._directed = net.resistance_range, net.directed
        system._follows = np.full(len(net), net._record.classic)
        return system

    @property
    def opinions(self) -> Floats:
        """The equilibrium as things stand."""
        return self._x.copy()

    @property
    def resistance(self) -> Floats:
        """A copy of alpha as things stand."""
        return self._alpha.copy()

    @property
    def innate(self) -> Floats:
        """A copy of s as things stand."""
        return self._model.s.copy()

    def solve(self, B: Any, transpose: bool = False) -> Floats:
        """X⁻¹B or X⁻ᵀB, for B of shape (n,) or (n, k). Raises ValueError if X is singular."""
        values = arrays.right_hand_sides(B, len(self))
        return self._factors().solve(values, "T" if transpose else "N")

    def columns(self, nodes: Any) -> Floats:
        """Those columns of X⁻¹, in shape (n, k), or (n,) for a single position."""
        return self.solve(np.equal.outer(np.arange(len(self)), arrays.positions(nodes, len(self))))

    def diagonal(self) -> Floats:
        """The diagonal of X⁻¹. It takes a column for each node."""
        factors, n = self._factors(), len(self)
        return np.array([factors.solve(np.eye(1, n, u)[0])[u] for u in range(n)])

    def what_if(self, u: Any, alpha: Any = None, s: Any = None) -> Floats:
        """The opinions if node u had this resistance or innate opinion. Nothing is kept.

        Given k nodes, each is changed alone, and the answer has shape (n, k).
        """
        if np.iterable(u):
            changes = arrays.each_new_values(u, alpha, s, self._alpha, self.innate)
            return np.reshape(list(map(self.what_if, *changes)), (-1, len(self._x))).T
        model, resistance = self._with_node(u, alpha, s)
        return model.opinions(resistance, self._x.copy())

    def what_if_edge(self, u: int, v: int, weight: float, both: bool = False) -> Floats:
        """The opinions if u listened to v with this weight, and with `both` also v to u."""
        model = self._with_edge(u, v, weight, both)[1]
        return model.opinions(model.alpha, self._x.copy())

    def change(self, u: int, alpha: float | None = None, s: float | None = None) -> None:
        """Keep what `what_if` shows."""
        model, resistance = self._with_node(u, alpha, s)
        arrays.check_change(u, resistance[u], self._alpha[u], self._protected, self._range)
        self._x, self._model, self._alpha = model.opinions(resistance, self._x), model, resistance
        if alpha is not None:
            self._follows = self._follows & (np.arange(len(self)) != u)

    def change_edge(self, u: int, v: int, weight: float, both: bool = False) -> None:
        """Keep what `what_if_edge` shows."""
        self._adopt(*self._with_edge(u, v, weight, both))

    def gains(self, objective: str = "median", direction: str = "up") -> tuple[Floats, Floats]:
        """For each node, how far an end of its range alone can move the objective that way, and the
        resistance that does it. Where nothing helps, these are 0 and the present resistance.
        """
        name, sign = arrays.objective_name(objective, NAMES), arrays.direction_sign(direction)
        value = self._measure(name, self._weights)
        now, noise = value(self._x), 1e-10 * self._model.scale
        pull = sign * (self._model.s - self._model.W @ self._x)
        gains, resistances = np.zeros(len(self)), self.resistance
        for u in np.flatnonzero(~self._protected).tolist():
            ends = [self._range[0][u], self._range[1][u]]
            if name in ("median", "mean"):
                # Only one end can help, but with no pull, giving way may make X singular.
                ends = [ends[int(pull[u] > noise)]]
            for end in ends:
                gain = sign * (value(self.what_if(u, end)) - now)
                if gain > max(gains[u], noise if name == "median" else 1e-10 * abs(now)):
                    gains[u], resistances[u] = gain, end
        return gains, resistances

    def edge_gains(
        self,
        pairs: Any,
        weight: Any = 1.0,
        both: bool = False,
        objective: str = "median",
        direction: str = "up",
    ) -> Floats:
        """For each pair (u, v) alone, how far `change_edge` would move the objective that way."""
        name, sign = arrays.objective_name(objective, NAMES), arrays.direction_sign(direction)
        now, values = self._measure(name, self._weights)(self._x), []
        for u, v, w in zip(*arrays.new_weights(pairs, weight, len(self)), strict=True):
            weights, model = self._with_edge(u, v, w, both)
            values.append(self._measure(name, weights)(model.opinions(model.alpha, self.opinions)))
        return sign * (np.array(values) - now)

    def reweight(self, W: Any) -> None:
        """Replace all weights, on the same nodes."""
        weights = from_matrix(W)
        arrays.same_nodes(weights, len(self))
        self._adopt(*self._with_weights(weights + self._self_weight * sp.eye_array(len(self))))
        self._directed |= _one_way(weights)

    def gradient(self, slope: Any) -> Sparse:
        """The gradient of an objective by the weights, as `fjsway.gradient` gives it."""
        A = sp.csr_array(self._weights - self._self_weight * sp.eye_array(len(self)))
        A.eliminate_zeros()
        entries, x, alpha, direct = A.tocoo(), self._x, self._alpha, 0.0
        if isinstance(slope, str):
            name = arrays.objective_name(slope, NAMES)
            q = measure_slope(name, entries, not self._directed, self._model.s, self._voters, x)
            direct = ("disagreement" in name) / (1 if self._directed else 2)
        else:
            q = NodeValues(range(len(x))).numbers(
                "slope", slope(x) if callable(slope) else slope, 0
            )
        z = self._model.adjoint(alpha, q, np.zeros(len(x)), 1e-12)
        heard, degree = self._model.W @ x, self._weights.sum(axis=1)

        def one_way(u: Any, v: Any) -> Floats:
            given = (1 - alpha[u]) * (x[v] - heard[u]) / degree[u]
            moved = np.where(self._follows[u], alpha[u] * (x[v] - x[u]), given)
            return z[u] * moved + direct * (x[u] - x[v]) ** 2

        u, v = entries.row, entries.col
        apart = self._directed or _one_way(A)
        A.data = one_way(u, v) if apart else one_way(u, v) + (u != v) * one_way(v, u)
        return A

    def _measure(self, name: str, weights: Sparse) -> partial[float]:
        halved = not self._directed
        return partial(measure, name, weights.tocoo(), halved, self._model.s, self._voters)

    def _adopt(self, weights: Sparse, model: Model) -> None:
        self._x, self._model, self._weights = model.opinions(model.alpha, self._x), model, weights
        self._alpha, (low, high) = model.alpha, self._range
        self._range = np.minimum(low, model.alpha), np.maximum(high, model.alpha)

    def __setstate__(self, state: dict[str, Any]) -> None:
        size = len(state["_alpha"])
        if state.get("version", 1) < 3:
            state.setdefault("_range", (np.zeros(size), np.ones(size)))
            state["_directed"] = state.get("_directed", False) or _one_way(state["_weights"])
            state["_follows"] = np.zeros(size, bool)
        super().__setstate__(state)

    def __len__(self) -> int:
        return len(self._alpha)

    def _factors(self) -> Any:
        if (node := self._model.first_singular(self._alpha)) is not None:
            raise arrays.no_inverse(node)
        return splu(self._model.matrix(self._alpha), "MMD_AT_PLUS_A")

    def _with_node(self, u: int, alpha: Any, s: Any) -> tuple[Model, Floats]:
        u, resistance, innate = arrays.position("u", u, len(self)), self.resistance, self.innate
        resistance[u], innate[u] = arrays.new_values(alpha, s, resistance[u], innate[u])
        return self._model if s is None else Model(self._weights, resistance, innate), resistance

    def _with_edge(self, u: int, v: int, weight: float, both: bool) -> tuple[Sparse, Model]:
        weights = self._weights.tolil(copy=True)
        u, v, weight = arrays.new_edge(u, v, weight, size=len(self))
        for entry in [(u, v), (v, u)] if both else [(u, v)]:
            weights[entry] = weight + self._self_weight * (u == v)
        return self._with_weights(weights)

    def _with_weights(self, weights: Sparse) -> tuple[Sparse, Model]:
        alpha = np.where(self._follows, 1 / (1 + weights.sum(axis=1)), self._alpha)
        return weights, Model(weights, alpha, self._model.s)


def _one_way(weights: Sparse) -> bool:
    return bool((weights != weights.T).nnz)
