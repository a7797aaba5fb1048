"""The factors and their rank-one updates, for loops of the user's own."""

import threading
from collections.abc import Sequence
from typing import Any, Self, TypeAlias

import numpy as np

from fjsway import _core
from fjsway._arguments import arrays
from fjsway._base.pickles import check_version, versioned
from fjsway._base.run import Run
from fjsway._base.types import Floats, Mask, Sparse
from fjsway._model.dynamics import solver_kind
from fjsway._model.goal import OBJECTIVES, goal_of
from fjsway._model.matrices import checked_copy, raw_arrays
from fjsway._model.network import Network, require_network
from fjsway._model.votes import Electorate
from fjsway._model.weights import slope_at, weight_gradient, with_entries
from fjsway._read.frames import as_matrix
from fjsway._record import Record
from fjsway._solve.problem import TIGHT

from ._remembered import Prepared, network, uncompiled

# As the core takes it: a node, its resistance, its innate opinion, and perhaps a speaker with the
# new weight on it.
Edit: TypeAlias = tuple[int, float, float, tuple[int, float] | None]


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
    # The first `solve` is quicker on the matrix as it is, so compiling waits for any other use.
    _uncompiled: tuple[Prepared, Floats, Floats] | None = None
    _solved = False

    def __init__(
        self, W: Any, alpha: Any, s: Any, *, solver: str = "auto", threads: int | None = None
    ) -> None:
        with Run(threads=threads):
            given = uncompiled(W, alpha, s) if solver == "auto" else None
            self._start(given or network(W, alpha, s), solver, threads)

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
        with self._lock:
            return self._updater.resistance()

    @property
    def innate(self) -> Floats:
        """A copy of s as things stand."""
        with self._lock:
            return self._updater.innate()

    def solve(self, B: Any, transpose: bool = False) -> Floats:
        """X⁻¹B or X⁻ᵀB, for B of shape (n,) or (n, k). Raises ValueError if X is singular."""
        values = np.ascontiguousarray(arrays.right_hand_sides(B, len(self)).T)
        with self._lock, self._long_run("solve") as run:
            if self._uncompiled and not (transpose or self._solved):
                (known, alpha, _), self._solved = self._uncompiled, True
                s, matrix = np.ascontiguousarray((values / alpha).T), raw_arrays(known.adjacency)
                x = _core.equilibria(matrix or [], 0, alpha, s, s, TIGHT * alpha.min(), run)
                if x is not None:
                    return x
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
                self._rebase(self._network())
            return self._invertible().columns(list(range(len(self))), True, run)[:, 0]

    def what_if(self, u: Any, alpha: Any = None, s: Any = None) -> Floats:
        """The opinions if node u had this resistance or innate opinion. Nothing is kept.

        Given k nodes, each is changed alone, and the answer has shape (n, k). `alpha` and `s` are
        then one value for all, or one for each.
        """
        with self._lock:
            if type(u) is int or not np.iterable(u):
                return self._preview([self._node_edit(u, alpha, s)])
            changes = arrays.each_new_values(u, alpha, s, self.resistance, self.innate)
            with self._long_run("what_if") as run:
                if self._updater.stale() and 2 * len(changes[0]) > len(self):
                    self._rebase(self._network())
                rows, declined = self._updater.preview_each(*changes, run)
            for k in np.flatnonzero(declined):
                rows[k] = self._preview([self._node_edit(*(part[k] for part in changes))])
            return rows.T

    def what_if_edge(self, u: int, v: int, weight: float, both: bool = False) -> Floats:
        """The opinions if u listened to v with this weight, and with `both` also v to u.

        The weight is on the scale of W as it was given, and 0 removes the edge. Nothing is kept.
        """
        with self._lock:
            return self._preview(self._edge_edits(u, v, weight, both=both))

    def change(self, u: int, alpha: float | None = None, s: float | None = None) -> None:
        """Keep what `what_if` shows."""
        with self._lock:
            edit, net = self._node_edit(u, alpha, s), self._net
            old = self._updater.setting(edit[0])[0]
            arrays.check_change(*edit[:2], old, net.protected, net._record.range)
            self._keep([edit])
            if alpha is not None:
                self._updater.fix_resistance(edit[0])

    def change_edge(self, u: int, v: int, weight: float, both: bool = False) -> None:
        """Keep what `what_if_edge` shows."""
        with self._lock:
            edits, ends = self._edge_edits(u, v, weight, both=both), self._net._record.range
            if ends and any(
                not ends[0][node] <= alpha <= ends[1][node] for node, alpha, *_ in edits
            ):
                self._rebase(self._network(edits))  # which widens the range
            else:
                self._keep(edits)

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
        links = arrays.new_weights(pairs, weight, len(self))

        def value(net: Network, x: Floats) -> float:
            return goal_of(name, Electorate(net), x).toward(sign).value(sign * x)

        with self._lock, self._long_run("edge_gains") as run:
            opinions = self.opinions
            goal = goal_of(name, Electorate(Network._of(self._people())), opinions)
            if not goal.electorate.plain and goal.value(opinions) == -np.inf:  # none can win
                return np.zeros(len(links[0]))
            # A measure falls as much as its negative rises, but each side has its own quantile.
            way = sign if goal.by_votes else 1
            compiled = goal.toward(way).compiled()
            gains = _core.edge_gains(self._updater, compiled, way, links, bool(both), run)
            gains *= sign * way
            declined = np.flatnonzero(~np.isfinite(gains))
            now = value(self._network(), opinions) if len(declined) else 0
            for i in declined:
                after = self._network(self._edge_edits(*(part[i] for part in links), both=both))
                gains[i] = value(after, self._fresh(after).opinions()) - now
            return gains

    def reweight(self, W: Any) -> None:
        """Replace all weights, on the same nodes. The solve starts from the last opinions."""
        arrays.same_nodes(W := as_matrix(W), len(self))
        with self._lock, Run(threads=self._run.threads) as run:
            directed = self._net.directed or None  # as for an edit, one way round stays so
            record = self._people().with_edges(checked_copy(W), directed, run, self._follows())
            self._rebase(Network._of(record), self._updater.opinions())

    def gradient(self, slope: Any) -> Sparse:
        """`fjsway.gradient` by weight, as things stand. The solve starts from the last adjoint."""
        with self._lock:
            if self._updater.changes:
                self._rebase(self._network(), self._updater.opinions())
            net, updater, follows = self._net, self._updater, self._follows()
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
            if self._updater.edited_weights() or self._updater.stale():
                self._rebase(self._network())
            net, kind = self._network(), solver_kind(self._solver)
            goal = goal_of(name, Electorate(net), self._updater.opinions()).toward(sign)
            compiled = goal.compiled(goal.scale(float(np.abs(net.opinions).max())))
            return self._updater.gains(compiled, sign, ~net.protected, net._record.range, kind, run)

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        return f"<fjsway.fast.System of {len(self):,} nodes>"

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            state = {"network": self._network(), "follows": self._follows()}
        return versioned(state | {"solver": self._solver, "threads": self._threads})

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version("a system", state["version"])
        follows = state.get("follows", False)
        self._start(state["network"], state["solver"], state["threads"], follows)

    def _start(self, given: Any, solver: str, threads: int | None, follows: Any = False) -> None:
        """From a network, or from what `uncompiled` gives."""
        self._solver, self._threads, self._run = solver, threads, Run(threads=threads)
        self._lock = threading.RLock()
        if isinstance(given, Network):
            self._size, follows = len(given), np.full(len(given), given._record.classic) | follows
            self._compiled = self._fresh(given, follows=follows), given
        else:
            self._size, self._uncompiled = len(given[1]), given

    def _state(self) -> tuple[_core.Updater, Network]:
        with self._lock:
            if self._uncompiled:
                with Run(threads=self._run.threads):
                    net = self._uncompiled[0].network(*self._uncompiled[1:])
                self._compiled = self._fresh(net, follows=np.zeros(len(net), bool)), net
                self._uncompiled = None
            return self._compiled

    @property
    def _updater(self) -> _core.Updater:
        return self._state()[0]

    @property
    def _net(self) -> Network:
        """With the edges of the last rebase."""
        return self._state()[1]

    def _long_run(self, label: str) -> Run:
        return Run(label, self._run.threads, progress=None)

    def _follows(self) -> Mask:
        """The nodes whose resistance follows their degree."""
        return self._updater.follows().view(bool)

    def _fresh(
        self, net: Network, guess: Floats | None = None, follows: Mask | None = None
    ) -> _core.Updater:
        people = net.opinions, net.resistance, self._follows() if follows is None else follows
        return _core.Updater(net._graph, *people, solver_kind(self._solver), guess, self._run)

    def _rebase(self, net: Network, guess: Floats | None = None) -> None:
        """Nothing is replaced until the new equilibrium stands."""
        self._compiled = self._fresh(net, guess), net

    def _invertible(self) -> _core.Updater:
        if (singular := self._updater.singular()).any():
            raise arrays.no_inverse(int(singular.argmax()))
        return self._updater

    def _node_edit(self, u: Any, alpha: Any, s: Any) -> Edit:
        u = arrays.position("u", u, len(self))
        return (u, *arrays.new_values(alpha, s, *self._updater.setting(u)), None)

    def _edge_edits(self, *edge: Any, both: bool) -> list[Edit]:
        return self._updater.edits_for(*arrays.new_edge(*edge, size=len(self)), bool(both))

    def _preview(self, edits: list[Edit]) -> Floats:
        opinions = self._updater.preview(edits, self._run)
        return self._fresh(self._network(edits)).opinions() if opinions is None else opinions

    def _keep(self, edits: list[Edit]) -> None:
        if not self._updater.keep(edits, self._run):
            self._rebase(self._network(edits), self._updater.opinions())

    def _people(self, edits: Sequence[Edit] = ()) -> Record:
        """The values as things stand and after these edits, on the edges of the last rebase."""
        alpha, s = self._updater.resistance(), self._updater.innate()
        for u, resistance, opinion, _ in edits:
            alpha[u], s[u] = resistance, opinion
        return self._net._record.with_values(opinions=s, resistance=alpha)

    def _network(self, edits: Sequence[Edit] = ()) -> Network:
        """The network as things stand, with these changes as well."""
        record, weights = self._people(edits), self._updater.edited_weights()
        weights |= {(u, link[0]): link[1] for u, _, _, link in edits if link}
        if not weights:
            return Network._of(record)
        u, v = np.array(list(weights)).T
        A = with_entries(record.edges.adjacency, u, v, np.array(list(weights.values())))
        # Whether disagreement counts an entry whole or by half must not turn on a small edit.
        return Network._of(record.with_edges(A, record.edges.directed, self._run, follows=False))
