"""The factors and their rank-one updates, for loops of the user's own."""

import threading
from functools import cache, partial
from typing import Any, Self, TypeAlias

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._arguments import arrays
from fjsway._base.pickles import check_version, versioned
from fjsway._base.run import Run
from fjsway._base.types import Floats, Mask, Sparse
from fjsway._model.dynamics import solver_kind
from fjsway._model.goal import OBJECTIVES, goal_of
from fjsway._model.matrices import checked_copy
from fjsway._model.network import Network, require_network
from fjsway._model.votes import Electorate
from fjsway._model.weights import slope_at, weight_gradient
from fjsway._read.frames import as_matrix
from fjsway._record import Record
from fjsway._solve.problem import TIGHT

from ._links import Links, Pairs, Sums
from ._remembered import network

Rows: TypeAlias = dict[int, dict[int, float]]  # for some listeners, the weight on each speaker
Edges: TypeAlias = dict[tuple[int, int], float]
# As the core takes it: a node, its resistance, its innate opinion, and perhaps its new row of W.
Edit: TypeAlias = tuple[int, float, float, list[tuple[int, float]] | None]


class System:
    """The linear system X = I − diag(1 − alpha)·W and its equilibrium, open to changes.

    Nodes are positions. A change is a rank-one update of sparse LU factors or, where those would
    fill in, of an iteration. One that is refused leaves the system as it was. Threads may share a
    system, and then take turns.

    With ``alpha="classic"``, or from such a network, a node's resistance follows its degree as
    edges change, until `change` sets it.

    `solver` and `threads` are as for `fjsway.equilibrium`.
    """

    _adjoint: Floats | None = None  # of the last gradient
    _follows: Mask  # whose resistance follows their degree

    def __init__(
        self, W: Any, alpha: Any, s: Any, *, solver: str = "auto", threads: int | None = None
    ) -> None:
        with Run(threads=threads):
            self._start(network(W, alpha, s), solver, threads)

    @classmethod
    def from_network(
        cls, net: Network, *, solver: str = "auto", threads: int | None = None
    ) -> Self:
        """The system of a network, with its self-weight, voters, ranges and protected nodes."""
        require_network(net)
        system = cls.__new__(cls)
        system._start(net, solver, threads)
        return system

    @property
    def opinions(self) -> Floats:
        """The equilibrium as things stand."""
        with self._lock:
            return self._updater.opinions()

    @property
    def resistance(self) -> Floats:
        """A copy of alpha as things stand."""
        return self._alpha.copy()

    @property
    def innate(self) -> Floats:
        """A copy of s as things stand."""
        return self._s.copy()

    def solve(self, B: Any, transpose: bool = False) -> Floats:
        """X⁻¹B or X⁻ᵀB, for B of shape (n,) or (n, k). Raises ValueError if X is singular."""
        values = np.ascontiguousarray(arrays.right_hand_sides(B, len(self)).T)
        with self._lock, self._long_run("solve") as run:
            self._invertible().solve(np.atleast_2d(values), bool(transpose), run)
        return values.T

    def columns(self, nodes: Any) -> Floats:
        """Those columns of X⁻¹, in shape (n, k), or (n,) for a single position."""
        wanted = arrays.positions(nodes, len(self))
        distinct, slots = np.unique(wanted, return_inverse=True)
        with self._lock, self._long_run("columns") as run:
            found = self._invertible().columns(distinct.tolist(), False, run)
        return found[slots.reshape(wanted.shape)].T

    def diagonal(self) -> Floats:
        """The diagonal of X⁻¹. It takes a column for each node."""
        with self._lock, self._long_run("diagonal") as run:
            if self._updater.stale():
                self._rebase(self._network([], {}))
            return self._invertible().columns(list(range(len(self))), True, run)[:, 0]

    def what_if(self, u: Any, alpha: Any = None, s: Any = None) -> Floats:
        """The opinions if node u had this resistance or innate opinion. Nothing is kept.

        Given k nodes, each is changed alone, and the answer has shape (n, k). `alpha` and `s` are
        then one value for all, or one for each.
        """
        with self._lock:
            if type(u) is int or not np.iterable(u):
                return self._preview([self._node_edit(u, alpha, s)], {})
            changes = arrays.each_new_values(u, alpha, s, self._alpha, self._s)
            with self._long_run("what_if") as run:
                if self._updater.stale() and 2 * len(changes[0]) > len(self):
                    self._rebase(self._network([], {}))
                rows, declined = self._updater.preview_each(*changes, run)
            for k in np.flatnonzero(declined):
                rows[k] = self._preview([self._node_edit(*(part[k] for part in changes))], {})
            return rows.T

    def what_if_edge(self, u: int, v: int, weight: float, both: bool = False) -> Floats:
        """The opinions if u listened to v with this weight, and with `both` also v to u.

        The weight is on the scale of W as it was given, and 0 removes the edge. Nothing is kept.
        """
        with self._lock:
            return self._preview(*self._edge_edits(u, v, weight, both))

    def change(self, u: int, alpha: float | None = None, s: float | None = None) -> None:
        """Keep what `what_if` shows."""
        with self._lock:
            edit, net = self._node_edit(u, alpha, s), self._net
            arrays.check_change(*edit[:2], self._alpha[edit[0]], net.protected, net._record.range)
            self._keep([edit], {}, {})
            self._follows[edit[0]] &= alpha is None

    def change_edge(self, u: int, v: int, weight: float, both: bool = False) -> None:
        """Keep what `what_if_edge` shows."""
        with self._lock:
            edits, rows = self._edge_edits(u, v, weight, both)
            ends = self._net._record.range
            if ends and any(
                not ends[0][node] <= alpha <= ends[1][node] for node, alpha, *_ in edits
            ):
                self._rebase(self._network(edits, rows))  # which widens the range
            else:
                self._keep(edits, rows, {(u, v): weight} | ({(v, u): weight} if both else {}))

    def edge_gains(
        self,
        pairs: Any,
        weight: Any = 1.0,
        both: bool = False,
        objective: str = "median",
        direction: str = "up",
    ) -> Floats:
        """For each pair (u, v) alone, how far `change_edge` would move the objective that way.

        A gain is negative where it would move the other way. `weight` is one for all, or one for
        each pair.
        """
        name, sign = arrays.objective_name(objective, OBJECTIVES), arrays.direction_sign(direction)
        u, v, weights = arrays.new_weights(pairs, weight, len(self))
        with self._lock, self._long_run("edge_gains") as run:
            links = self._links(name, run)
            return sign * self._changes(links, links.pairs(u, v, weights, bool(both)))

    def reweight(self, W: Any) -> None:
        """Replace all weights, on the same nodes. The solve starts from the last opinions."""
        arrays.same_nodes(W := as_matrix(W), len(self))
        with self._lock, Run(threads=self._run.threads) as run:
            directed = self._net.directed or None  # as for an edit, one way round stays so
            record = self._people([]).with_edges(checked_copy(W), directed, run, self._follows)
            self._rebase(Network._of(record), self._updater.opinions())

    def gradient(self, slope: Any) -> Sparse:
        """`fjsway.gradient` by weight, as things stand. The solve starts from the last adjoint."""
        with self._lock:
            if self._updater.changes:
                self._rebase(self._network([], {}), self._updater.opinions())
            net, updater, follows = self._net, self._updater, self._follows.copy()
            x = updater.opinions()
        q, form = slope_at(net, slope, x)  # a function of the user's may use this system
        with self._lock, self._long_run("gradient") as run:
            solver = (self._fresh(net, x) if updater.changes else updater).solver()
            if self._adjoint is not None:
                solver.guess_adjoint(self._adjoint)
            self._adjoint = z = solver.adjoint(q, 1e-10, run)
            return weight_gradient(net, x, z, form, follows, solver.singular(), run)

    def gains(self, objective: str = "median", direction: str = "up") -> tuple[Floats, Floats]:
        """For each node, how far an end of its range alone can move the objective that way, and the
        resistance that does it. Where nothing helps, these are 0 and the present resistance.

        `objective` is the voters' ``"median"``, or the name of one of `fjsway.measures`.
        """
        name, sign = arrays.objective_name(objective, OBJECTIVES), arrays.direction_sign(direction)
        with self._lock, self._long_run("gains") as run:
            # Closed groups are known only for a compiled graph.
            if self._rows or self._updater.stale():
                self._rebase(self._network([], {}))
            net, kind = self._network([], {}), solver_kind(self._solver)
            goal = goal_of(name, Electorate(net), self._updater.opinions()).toward(sign)
            compiled = goal.compiled(goal.scale(float(np.abs(self._s).max())))
            return self._updater.gains(compiled, sign, ~net.protected, net._record.range, kind, run)

    def __len__(self) -> int:
        return len(self._s)

    def __repr__(self) -> str:
        return f"<fjsway.fast.System of {len(self):,} nodes>"

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            state = {"network": self._network([], {}), "follows": self._follows.copy()}
        return versioned(state | {"solver": self._solver, "threads": self._threads})

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version("a system", state["version"])
        self._start(state["network"], state["solver"], state["threads"])
        self._follows |= state.get("follows", False)

    def _start(self, net: Network, solver: str, threads: int | None) -> None:
        self._solver, self._threads, self._run = solver, threads, Run(threads=threads)
        self._lock = threading.RLock()
        self._follows = np.full(len(net), net._record.classic)
        self._rebase(net)

    def _long_run(self, label: str) -> Run:
        return Run(label, self._run.threads, progress=None)

    def _column_tolerance(self, net: Network) -> float:
        return TIGHT

    def _fresh(self, net: Network, guess: Floats | None = None) -> _core.Updater:
        kind = solver_kind(self._solver)
        return _core.Updater(
            net._graph,
            net.opinions,
            net.resistance,
            kind,
            guess,
            self._column_tolerance(net),
            self._run,
        )

    def _rebase(self, net: Network, guess: Floats | None = None) -> None:
        """Nothing is replaced until the new equilibrium stands."""
        rows: Rows = {}  # those that differ from the network's,
        edges: Edges = {}  # in these entries
        sums = cache(partial(Sums, net._adjacency))
        state = self._fresh(net, guess), net, net.resistance.copy(), net.opinions.copy()
        self._updater, self._net, self._alpha, self._s, self._rows, self._edges, self._sums = (
            *state,
            rows,
            edges,
            sums,
        )

    def _invertible(self) -> _core.Updater:
        if (singular := self._updater.singular()).any():
            raise arrays.no_inverse(int(singular.argmax()))
        return self._updater

    def _people(self, edits: list[Edit]) -> Record:
        """The values as things stand and after these edits, on the edges of the last rebase."""
        alpha, s = self._alpha.copy(), self._s.copy()
        for u, resistance, opinion, _ in edits:
            alpha[u], s[u] = resistance, opinion
        return self._net._record.with_values(opinions=s, resistance=alpha)

    def _links(self, objective: str, run: Run) -> Links:
        edits = self._sums(), self._rows, self._edges, self._follows
        return Links(objective, Network._of(self._people([])), *edits, self._updater, run)

    def _changes(self, links: Links, pairs: Pairs) -> Floats:
        def afresh(u: int, v: int, weight: float) -> Floats:
            return self._preview(*self._edge_edits(u, v, weight, pairs.both))

        return links.changes(pairs, afresh)

    def _node_edit(self, u: Any, alpha: Any, s: Any) -> Edit:
        u = arrays.position("u", u, len(self._s))
        return (u, *arrays.new_values(alpha, s, self._alpha[u], self._s[u]), None)

    def _edge_edits(self, u: Any, v: Any, weight: Any, both: bool) -> tuple[list[Edit], Rows]:
        edits: list[Edit] = []
        rows, A = {}, self._net._adjacency
        for listener, (speaker, value) in arrays.new_edges(u, v, weight, both, len(self)).items():
            if (row := self._rows.get(listener)) is None:
                span = slice(A.indptr[listener], A.indptr[listener + 1])
                row = dict(zip(A.indices[span].tolist(), A.data[span].tolist(), strict=True))
            rows[listener] = {node: w for node, w in (row | {speaker: value}).items() if w > 0}
            shares = _shares(listener, rows[listener], self._net.self_weight)
            degree = sum(rows[listener].values()) + self._net.self_weight
            alpha = 1 / (1 + degree) if self._follows[listener] else self._alpha[listener]
            edits.append((listener, alpha, self._s[listener], shares))
        return edits, rows

    def _preview(self, edits: list[Edit], rows: Rows) -> Floats:
        opinions = self._updater.preview(edits, self._run)
        return self._fresh(self._network(edits, rows)).opinions() if opinions is None else opinions

    def _keep(self, edits: list[Edit], rows: Rows, edges: Edges) -> None:
        before = self._updater.changes
        try:
            if not self._updater.keep(edits, self._run):
                self._rebase(self._network(edits, rows), self._updater.opinions())
        finally:  # Ctrl-C may arrive just after the core has kept the change
            if self._updater.changes > before:
                self._rows |= rows
                self._edges |= edges
                for u, alpha, s, _ in edits:
                    self._alpha[u], self._s[u] = alpha, s

    def _network(self, edits: list[Edit], rows: Rows) -> Network:
        """The network as things stand, with these changes as well."""
        record = self._people(edits)
        if not (rows := self._rows | rows):
            return Network._of(record)
        old = record.edges.adjacency.tocoo()
        kept = ~np.isin(old.row, list(rows))
        new = np.array([(u, v, w) for u, row in rows.items() for v, w in row.items()])
        listeners, speakers, weights = new.reshape(-1, 3).T
        pairs = np.append(old.row[kept], listeners), np.append(old.col[kept], speakers)
        entries = np.append(old.data[kept], weights), np.array(pairs, np.int32)
        # Whether disagreement counts an entry whole or by half must not turn on a small edit.
        A, directed = sp.csr_array(entries, shape=old.shape), record.edges.directed
        return Network._of(record.with_edges(A, directed, self._run, follows=False))


def _shares(u: int, row: dict[int, float], self_weight: float) -> list[tuple[int, float]]:
    """The row's entries of W on other nodes. It is scaled first, so that no sum overflows."""
    unit = max([self_weight, *row.values()]) or 1
    total = self_weight / unit + sum(weight / unit for weight in row.values())
    return [(v, max(weight / unit, 1e-150) / total) for v, weight in row.items() if v != u]
