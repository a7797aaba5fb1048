"""What a new weight on one edge does to an objective, for many edges at once.

It changes the equation of one node u, or of two, so the opinions move by t·g + r·h, where g and h
are the columns of X⁻¹ for u and v. Two equations give t and r.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats, Ints, Mask, Sparse
from fjsway._model.goal import Goal, goal_of
from fjsway._model.network import Network
from fjsway._model.votes import Electorate
from fjsway._model.weights import entries, row_sums

_MOST_GROWTH = 1e4  # of rounding, past which a pair is left to a fresh solve


class Sums:
    """Of an adjacency's rows and columns, which its edits start from."""

    def __init__(self, A: Sparse) -> None:
        self.rows, self.loops = row_sums(A), A.diagonal()
        self.columns = np.bincount(A.indices, A.data, A.shape[0])
        self.speakers = np.diff(A.indptr) - (self.loops > 0)


@dataclass(frozen=True)
class Pairs:
    """Edges from u to v, and if `both` also back, with the weights that they have and get."""

    u: Ints
    v: Ints
    both: bool
    old: Floats
    back: Floats  # the old weight from v to u
    new: Floats

    def __getitem__(self, rows: Any) -> "Pairs":
        weights = self.old[rows], self.back[rows], self.new[rows]
        return Pairs(self.u[rows], self.v[rows], self.both, *weights)

    def __len__(self) -> int:
        return len(self.u)

    @property
    def mirrored(self) -> Mask:
        return (self.u != self.v) & self.both


@dataclass(frozen=True)
class Links:
    """A system as it stands, with the objective of that name."""

    name: str
    net: Network  # with the present opinions and resistances, and the edges of the last rebase
    sums: Sums
    rows: dict[int, dict[int, float]]  # that have changed since,
    edges: dict[tuple[int, int], float]  # in these entries
    follows: Mask
    updater: _core.Updater
    run: Run

    @cached_property
    def x(self) -> Floats:
        return self.updater.opinions()

    @cached_property
    def goal(self) -> Goal:
        return goal_of(self.name, Electorate(self.net), self.x)

    @cached_property
    def singular(self) -> Mask:
        return self.updater.singular().view(bool)

    @cached_property
    def _change(self) -> Sparse:
        u, v = np.array(list(self.edges), np.int64).reshape(-1, 2).T
        change = np.array(list(self.edges.values())) - entries(self.net._adjacency, u, v)
        return sp.coo_array((change, (u, v)), shape=self.net._adjacency.shape)

    @cached_property
    def _outward(self) -> tuple[Any, Any, Any]:
        """Each node's total weight and that on itself, with `self_weight`, and its speakers."""
        totals, loops, speakers = map(
            np.copy, (self.sums.rows, self.sums.loops, self.sums.speakers)
        )
        for u, row in self.rows.items():
            totals[u], loops[u], speakers[u] = (
                sum(row.values()),
                row.get(u, 0),
                len(row) - (u in row),
            )
        return totals + self.net.self_weight, loops + self.net.self_weight, speakers

    @cached_property
    def _touching(self) -> Floats:
        """The weight of the entries in each node's row, and in its column."""
        heard = np.bincount(self._change.col, self._change.data, len(self.x))
        return self._outward[0] - self.net.self_weight + self.sums.columns + heard

    @cached_property
    def slope(self) -> Floats:
        slope = replace(self.goal.form, edges=0).compiled().slope(self.x)
        if self.goal.form.edges:
            x, A, change = self.x - self.x.mean(), self.net._adjacency, self._change
            heard = A @ x
            # A network that counts as undirected may have been edited one way.
            heard += (heard if self.net._graph.undirected else A.T @ x) + change @ x + change.T @ x
            slope = slope + 2 * self.goal.form.edges * (self._touching * x - heard)
        return slope

    def pairs(self, u: Ints, v: Ints, new: Any, both: bool) -> Pairs:
        old = self._weights(u, v)
        return Pairs(
            u, v, both, old, self._weights(v, u) if both else old, np.broadcast_to(new, len(u))
        )

    def _weights(self, u: Ints, v: Ints) -> Floats:
        weights, size = entries(self.net._adjacency, u, v), len(self.x)
        keys = u.astype(np.int64) * size + v
        for i in np.flatnonzero(np.isin(keys, [a * size + b for a, b in self.edges])):
            weights[i] = self.edges[u[i], v[i]]
        return weights

    def _equation(self, u: Ints, v: Ints, old: Floats, new: Floats) -> tuple[Any, ...]:
        """The new equation of u is `kept` times the old one, and own·x[u] − other·x[v] = right."""
        totals, _, speakers = self._outward
        alpha, s, total, more = self.net.resistance[u], self.net.opinions[u], totals[u], new - old
        alone = speakers[u] + (u != v) * ((new > 0) * 1 - (old > 0)) == 0
        follows = self.follows[u]
        unit = 1 / np.where(alone, 1, total + more + follows)
        kept, own = (total + follows) * unit * ~alone, np.where(alone, 1, more * unit)
        anchor = np.where(alone, 1, alpha * ~follows)
        return kept, own, own * (1 - anchor), own * anchor * s

    def _steps(self, pairs: Pairs, g: tuple[Any, Any], h: tuple[Any, Any]) -> tuple[Any, ...]:
        """t, r, whether they can be trusted, and the new x[u] − x[v]. g and h are at u and v."""
        xu, xv, two = self.x[pairs.u], self.x[pairs.v], pairs.mirrored
        kept, own, other, right = self._equation(pairs.u, pairs.v, pairs.old, pairs.new)
        a, b = kept + own * g[0] - other * g[1], own * h[0] - other * h[1]
        first, size = right - own * xu + other * xv, kept + np.abs(own * g[0])
        c, d, second = np.zeros(1), np.ones(1), np.zeros(1)
        if pairs.both:
            kept, own, other, right = self._equation(pairs.v, pairs.u, pairs.back, pairs.new)
            c, d = (
                two * (own * g[1] - other * g[0]),
                np.where(two, kept + own * h[1] - other * h[0], 1),
            )
            second = two * (right - own * xv + other * xu)
            size = size * np.where(two, kept + np.abs(own * h[1]), 1)
        determinant = a * d - b * c
        sound = _MOST_GROWTH * determinant > size
        t, r = (first * d - b * second) / determinant, (a * second - c * first) / determinant
        t, r = np.where(sound, t, 0), np.where(sound, r, 0)
        return t, r, sound, xu - xv + t * (g[0] - g[1]) + r * (h[0] - h[1])

    def _direct(self, pairs: Pairs, apart: Floats) -> Floats:
        more = pairs.new - pairs.old + pairs.mirrored * (pairs.new - pairs.back)
        return self.goal.form.edges * more * apart**2

    @np.errstate(all="ignore")
    def estimates(self, pairs: Pairs, z: Floats) -> Floats:
        """Rough changes from the adjoint z alone, as if no walk ever came back."""
        own, curvature = self._local
        u, v = pairs.u, pairs.v
        t, r, _, apart = self._steps(pairs, (own[u], 0), (0, own[v]))
        change = (
            t * (z[u] + t * curvature[u])
            + r * (z[v] + r * curvature[v])
            + self._direct(pairs, apart)
        )
        return np.nan_to_num(change)

    @cached_property
    def _local(self) -> tuple[Floats, Floats]:
        (totals, loops, speakers), alpha = self._outward, self.net.resistance
        pivot = 1 - (1 - alpha) * np.where(speakers > 0, loops / totals, 1)
        own = 1 / np.where(pivot > 0, pivot, 1)
        others = self._touching - 2 * (loops - self.net.self_weight)
        return own, (self.goal.form.square + self.goal.form.edges * others) * own**2

    @np.errstate(all="ignore")
    def changes(self, pairs: Pairs, afresh: Callable[[int, int, float], Floats]) -> Floats:
        """Exact. `afresh` gives the opinions where the columns cannot, as for a closed group."""
        openness = 1 - self.net.resistance
        delicate = self.singular | (
            (openness > 0) & (openness < 1 / _MOST_GROWTH) & bool(self.goal.form.edges)
        )
        result = np.full(len(pairs), np.nan)
        plain = np.flatnonzero(~delicate[pairs.u] & ~delicate[pairs.v])
        for rows in _batches(pairs[plain], len(self.x)):
            self.keep_time()
            result[plain[rows]] = self._by_columns(pairs[plain[rows]])
        for i in np.flatnonzero(~np.isfinite(result)):
            self.keep_time()
            u, v = int(pairs.u[i]), int(pairs.v[i])
            after = afresh(u, v, float(pairs.new[i]))
            direct = self._direct(pairs[i : i + 1], after[u] - after[v])[0]
            result[i] = self.value(after) + direct - self._present
        return result

    def keep_time(self) -> None:
        """As a solve in the core does."""
        if self.run.overdue():
            raise _core.ConvergenceError("the time limit passed while edges were being tried")

    @cached_property
    def _present(self) -> float:
        return self.value(self.x)

    def value(self, x: Floats) -> float:
        if not self.goal.form.edges:
            return self.goal.value(x)
        gaps = x[self._change.row] - x[self._change.col]
        return self.goal.value(x) + self.goal.form.edges * float(self._change.data @ gaps**2)

    def _by_columns(self, pairs: Pairs) -> Floats:
        asked = np.zeros(len(self.x), bool)
        asked[pairs.u] = asked[pairs.v] = True
        nodes, u, v = np.flatnonzero(asked), pairs.u, pairs.v
        slots = np.empty(len(asked), np.int32)
        slots[nodes] = np.arange(len(nodes))
        i, j = slots[u], slots[v]
        G, run = self.updater.columns(nodes.tolist(), False, self.run), self.run
        g, h = (G[i, u], G[i, v]), (G[j, u], G[j, v])
        t, r, sound, apart = self._steps(pairs, g, h)
        if self.goal.by_votes:
            voters, steps = np.flatnonzero(self.net.voters), np.column_stack([t, r])
            after = _core.pair_medians(G, i, j, self.x, voters, steps, run)
            return np.where(sound, after - self._present, np.nan)

        # Off its own node, a column times a row of the adjacency follows from that row's equation.
        form, openness, totals = self.goal.form, 1 - self.net.resistance, self._outward[0]
        reach = form.edges * np.where(openness > 0, totals / openness, 0)
        looped = self._touching + 2 * self.net.self_weight * (openness > 0)
        weights, each = form.square + form.edges * looped - 2 * reach, np.arange(len(nodes))
        own = _core.pair_products(G, each, each, weights, run) + 2 * reach[nodes] * G[each, nodes]
        first = np.einsum("kn,n->k", G, self.slope)
        change = t * (first[i] + t * own[i]) + self._direct(pairs, apart)
        if pairs.both:
            cross = _core.pair_products(G, i, j, weights, run) + reach[u] * h[0] + reach[v] * g[1]
            change += r * (first[j] + r * own[j] + 2 * t * cross)
        if form.pooled:
            pooled = np.einsum("kn,n->k", G, np.broadcast_to(form.share, len(self.x)))
            change += form.pooled * (t * pooled[i] + r * pooled[j]) ** 2
        return np.where(sound, change, np.nan)


def _batches(pairs: Pairs, size: int) -> Iterator[Any]:
    """Rows of the pairs, each batch with no more nodes than there is room for columns."""
    room = max(int(tuning.pair_bytes // (16 * size)), 1)
    if min(size, 2 * len(pairs)) <= 2 * room:
        yield from [slice(None)] if len(pairs) else []
        return
    ends = np.column_stack([pairs.u, pairs.v]).ravel()
    _, first, inverse = np.unique(ends, return_index=True, return_inverse=True)
    groups = np.sort((np.argsort(np.argsort(first)) // room)[inverse].reshape(-1, 2))
    order = np.lexsort(groups.T)
    yield from np.split(order, 1 + np.flatnonzero(np.diff(groups[order], axis=0).any(axis=1)))
