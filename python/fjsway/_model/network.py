"""The public face of a record, which every method starts from."""

from collections.abc import Hashable, Mapping
from operator import attrgetter
from typing import Any, Final, Self

import numpy as np

from fjsway import _core
from fjsway._base.types import Floats, Ints, Labels, Mask, Sparse, frozen, named
from fjsway._base.words import counted
from fjsway._record import DEFAULT_RESISTANCE, Record

from .building import OF_ANY_GRAPH, by_role, record_of, replaced
from .pickled import restored, state_of
from .unscored import counting_unscored

_READING = ("nodes", "opinion_values", "missing", "threads", *OF_ANY_GRAPH)


def _held(path: str, doc: str | None = None) -> Any:
    """A read-only attribute that the record holds."""
    return property(attrgetter(f"_record.{path}"), doc=doc)


class Network:
    """People, whom they listen to, and what they think. It is immutable, and copies its inputs.

    Parameters
    ----------
    graph
        An adjacency matrix, a NetworkX or igraph graph, a dict of neighbours, or edges: a pandas,
        Polars or Arrow table, a dict of columns, an array, or a list of tuples. An edge u→v, or
        entry ``[u, v]``, means that u listens to v.
    opinions
        Innate opinions: an array, a mapping or Series by label, a node attribute's name, or a table
        with the columns of a node file, which also fill the arguments below that are left out.
    resistance
        In [0, 1]: one number, values given like the opinions (0.5 for a node left out), or
        ``"classic"`` for 1 / (1 + weighted degree).
    self_weight
        Added to every node's self-loop before the rows are scaled.
    voters, protected
        Who is counted (default: all), and whose resistance cannot change (default: none).
        Each is a boolean mask, a collection of labels, or a node attribute's name.
    costs
        The positive integer price of making each node a stooge. Default: 1.
    resistance_range
        The lowest and the highest resistance that each node can be given: a pair of numbers, or of
        values given like `resistance`. Default: 0 and 1.
    turnout, districts
        The weight of each vote (default: 1), and the label of each voter's district. They are
        given like `costs`, and a node that is no voter needs neither.
    seats
        Those that go with each district's majority (default: 1): a mapping by district, or values
        by node that are the same throughout a district.
    nodes
        Labels for the rows of a matrix, or the order of an edge table's nodes.
    directed
        Default: as the graph says. An edge table that does not say is undirected.
    reverse
        Turn every edge round, for graphs in which u→v means that u influences v.
    mutual
        What it means that an undirected edge is listed in both directions: ``"same"``, one edge
        whose two weights must agree, or ``"add"``, two edges whose weights add up.
    source, target, weight
        Names of the edge table's columns, or of the edges' weight attribute.
        ``weight=False`` ignores weights.
    format
        ``"edgelist"``, ``"matrix"`` or ``"adjlist"``, for a graph that could be two of them.
    opinion_values
        The number for each word, where opinions are words: ``{"left": 0, "right": 1}``.
    missing
        For nodes without an opinion, which are otherwise an error: ``"neighbours"`` gives each the
        weighted mean of those it listens to, a number gives them that, and ``"drop"`` removes them.
    threads
        That check and compile the graph, as for `flip`. Unpickling takes one.
    """

    @counting_unscored
    def __init__(
        self,
        graph: Any,
        opinions: Any,
        resistance: Any = DEFAULT_RESISTANCE,
        self_weight: float = 0.0,
        voters: Any = None,
        protected: Any = None,
        costs: Any = None,
        *,
        resistance_range: Any = None,
        turnout: Any = None,
        districts: Any = None,
        seats: Any = None,
        nodes: Any = None,
        directed: bool | None = None,
        reverse: bool = False,
        mutual: str = "same",
        source: str | None = None,
        target: str | None = None,
        weight: str | bool | None = None,
        format: str | None = None,
        opinion_values: Mapping[Any, float] | None = None,
        missing: str | float | None = None,
        threads: int | None = None,
    ) -> None:
        given = locals()
        reading = {name: given[name] for name in _READING}
        vars(self)["_record"] = record_of(graph, by_role(**given), self_weight, **reading)

    @classmethod
    def _of(cls, record: Record) -> Self:
        net = object.__new__(cls)
        vars(net)["_record"] = record
        return net

    def _holding(self, record: Record) -> Self:
        """Like `_of`, but it keeps any attributes that the user or a subclass has added."""
        other = self._of(record)
        vars(other).update(vars(self), _record=record)
        return other

    @property
    def _record(self) -> Record:
        """A property, so that it cannot be assigned to."""
        return self.__dict__["_record"]

    def replace(
        self,
        *,
        opinions: Any = None,
        resistance: Any = None,
        voters: Any = None,
        protected: Any = None,
        costs: Any = None,
        resistance_range: Any = None,
        turnout: Any = None,
        districts: Any = None,
        seats: Any = None,
    ) -> "Network":
        """A network on the same graph, with the given values in place of the present ones.

        ``turnout=False`` takes the weights away, and ``districts=False`` the districts and seats.
        """
        return self._holding(replaced(self._record, by_role(**locals())))

    nodes: Final[Labels] = _held("nodes", "The labels, in the order of every array.")
    opinions: Final[Floats] = _held("opinions", "The innate opinions.")
    unscored: Final[Mask] = _held("unscored", "Whose opinion was missing, and has been filled in.")
    resistance: Final[Floats] = _held("resistance", "The weight of each node's innate opinion.")
    voters: Final[Mask] = _held("voters", "Who is counted.")
    protected: Final[Mask] = _held("protected", "Whose resistance cannot change.")
    costs: Final[Ints] = _held("costs", "The price of each node as a stooge.")
    self_weight: Final[float] = _held("edges.self_weight", "The weight added to every self-loop.")
    directed: Final[bool] = _held("edges.directed", "Whether the edges have a direction.")
    _adjacency: Final[Sparse] = _held("edges.adjacency")
    _graph: Final[_core.Graph] = _held("edges.graph")
    _work: Final[float] = _held("edges.graph.product_work", "Of a solver's step, in entries.")

    @property
    def resistance_range(self) -> tuple[Floats, Floats]:
        """The lowest and the highest resistance that each node can be given."""
        return self._record.range or (frozen(np.zeros(len(self))), frozen(np.ones(len(self))))

    @property
    def turnout(self) -> Floats:
        """The weight of each node's vote. It is 0 for a non-voter that was given none."""
        turnout = self._record.turnout
        return frozen(np.ones(len(self))) if turnout is None else turnout

    @property
    def districts(self) -> Labels | None:
        """The label of each node's district, or None for a non-voter without one."""
        places = self._record.districts
        return None if places is None else named(self._record.seats or (), places)

    @property
    def seats(self) -> dict[Hashable, int] | None:
        """A copy of the seats by district, in the order in which the nodes first name them."""
        return dict(self._record.seats) if self._record.seats else None

    @property
    def adjacency(self) -> Sparse:
        """A CSR copy of the weights as read, without `self_weight`. Row u: whom u listens to."""
        return self._adjacency.copy()

    @property
    def edge_count(self) -> int:
        """The number of edges. An undirected edge counts once."""
        entries = int(self._adjacency.nnz)
        if self.directed:
            return entries
        return (entries + int(np.count_nonzero(self._adjacency.diagonal()))) // 2

    @property
    def weighted(self) -> bool:
        """Whether any edge has a weight other than 1."""
        return bool(np.any(self._adjacency.data != 1))

    def summary(self) -> str:
        """What was read, and what was merged on the way."""
        facts = [
            counted(len(self), "node"),
            counted(self.edge_count, "edge"),
            "directed" if self.directed else "undirected",
            "weighted" if self.weighted else "unweighted",
        ]
        if self.self_weight:
            facts.append(f"self-weight {self.self_weight:g}")
        if not self.voters.all():
            facts.append(counted(int(self.voters.sum()), "voter"))
        if self.protected.any():
            facts.append(f"{int(self.protected.sum()):,} protected")
        if np.any(self.costs != 1):
            facts.append("with costs")
        if self._record.turnout is not None:
            facts.append("with turnout")
        if seats := self._record.seats:
            total = counted(sum(seats.values()), "seat")
            facts.append(f"{counted(len(seats), 'district')} with {total}")
        if self._record.range:
            facts.append("with ranges of resistance")
        alone = np.diff(self._adjacency.indptr) == 0
        if self.directed and alone.any():
            alone[self._adjacency.indices] = False
        notes = [f"{counted(int(alone.sum()), 'node')} without edges"] if alone.any() else []
        return "; ".join([", ".join(facts), *self._record.notes, *notes])

    def __len__(self) -> int:
        return len(self._record.nodes)

    def __repr__(self) -> str:
        return f"<fjsway.Network: {self.summary()}>"

    def __copy__(self) -> "Network":
        return self._holding(self._record)

    def __getstate__(self) -> dict[str, Any]:
        return state_of(self._record)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self)["_record"] = restored(state)


def require_network(net: object) -> None:
    if not isinstance(net, Network):
        raise TypeError(f"expected a fjsway.Network, not {type(net).__name__}")
