"""The validated network that every method starts from."""

import copy
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway import _core
from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.pickles import check_version, versioned
from fjsway._base.run import Run, current_run
from fjsway._base.types import Floats, Ints, Labels, Mask, Sparse, frozen
from fjsway._base.words import counted
from fjsway._read.node_values import missing_code_notes, word_values
from fjsway._read.notes import announced, not_used
from fjsway._read.objects.graphs import structure_of
from fjsway._read.objects.values import DEFAULT_RESISTANCE, node_arguments, range_ends
from fjsway._read.structure import GraphOptions, Structure

from .advice import ALL, OF_FILES, announced_without, lacking
from .matrices import checked_copy, symmetrised
from .unscored import checked_missing, counting_unscored, filled

SYNTHETIC_NOTE = "synthetic opinions"
_UNSCORED_NOTE = "unscored"
_NAME_THE_COLUMNS = "; call the columns of a table of opinions 'id' and 'opinion'"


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

    _opinions: Floats
    # Reads another column of the files that it came from, by label. A pickle does not keep it.
    _column: Callable[[str], Mapping[Hashable, Any]] | None = None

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
        run, partial = Run(threads=threads), (missing := checked_missing(missing)) is not None
        self._self_weight = checks.number("self_weight", self_weight, 0)
        values = opinions, resistance, voters, protected, costs, *range_ends(resistance_range)
        ready, dtype = isinstance(graph, Structure), getattr(graph, "dtype", None)

        def copy_matrix(matrix: Any) -> Sparse:
            rows = checked_copy(matrix, run)
            even = symmetrised(rows, dtype) if directed is False and mutual == "same" else None
            return rows if even is None else even

        with run, lacking(OF_FILES, _NAME_THE_COLUMNS):
            given = node_arguments(*values, words=word_values(opinion_values), partial=partial)
            options = GraphOptions(
                nodes,
                directed,
                mutual,
                source,
                target,
                weight,
                format,
                reverse,
                partial=partial,
                other_ids=given.other_ids,
                copy_matrix=copy_matrix,
            )
            found = graph if ready else structure_of(graph, given.values["opinion"], options)
        self._nodes, notes = found.labels, announced(found.notes)
        self._adjacency = found.adjacency.T.tocsr() if reverse else found.adjacency
        by_node = NodeValues(found.labels, found.attribute, found.scrambled, given.words, partial)
        self._assign(by_node, *given.values.values())
        scores, unscored = self._opinions, np.isnan(self._opinions)
        if unscored.all():
            raise ValueError("no node has an opinion, and missing= needs at least one that has")
        if missing == "drop" and unscored.any():
            self._keep_only(np.flatnonzero(~unscored))
        self._unscored = frozen(np.isnan(self._opinions))
        self._compile(found.directed, found.mirrored, run)
        if (
            found.directed is None
            and self._directed
            and (even := symmetrised(self._adjacency, dtype)) is not None
        ):
            self._adjacency = even
            self._compile(False, True, run)
            notes.append("symmetric but for rounding")
        if missing is not None and unscored.any():
            opinions, how = filled(self._graph, self._adjacency, self._opinions, missing, run)
            self._opinions = frozen(opinions)
            notes.append(f"{_UNSCORED_NOTE}: {counted(int(unscored.sum()), 'node')} {how}")
        if reverse:
            notes.append("edges reversed" if self._directed else "reversing has no effect")
        if not ready:
            named = [value for value in given.values.values() if isinstance(value, str)]
            unused = [name for name in found.attribute_names if name not in named]
            notes += announced_without([*given.notes, *missing_code_notes(scores)], OF_FILES)
            notes += not_used("node attributes", unused)
        self._notes = tuple(notes)

    def _keep_only(self, kept: Ints) -> None:
        self._nodes = tuple(self._nodes[node] for node in kept.tolist())
        self._adjacency = self._adjacency[kept][:, kept]
        self._adjacency.sort_indices()
        alpha = "classic" if self._classic else self._resistance[kept]
        rest = self._voters, self._protected, self._costs, *(self._range or ())
        self._assign(NodeValues(self._nodes), self._opinions[kept], alpha, *(v[kept] for v in rest))

    def _compile(self, directed: bool | None, mirrored: bool, run: Run) -> None:
        rows = self._adjacency
        self._graph = _core.Graph(
            rows.indptr, rows.indices, rows.data, self._self_weight, mirrored, run
        )
        self._directed = not self._graph.undirected if directed is None else directed

    def _assign(
        self,
        values: NodeValues,
        opinions: Any,
        resistance: Any,
        voters: Any,
        protected: Any,
        costs: Any,
        low: Any = None,
        high: Any = None,
    ) -> None:
        self._opinions = frozen(values.opinions(opinions))
        self._classic = isinstance(resistance, str) and resistance == "classic"
        if self._classic:
            self._resistance = frozen(self._by_degree())
        else:
            self._resistance = frozen(values.numbers("resistance", resistance, 0.5))
        self._voters = frozen(values.mask("voters", voters, True))
        if not self._voters.any():
            raise ValueError("voters is empty: at least one node must vote")
        self._protected = frozen(values.mask("protected", protected, False))
        prices = values.numbers("cost", 1 if costs is None else costs, 1)
        self._costs = frozen(prices.astype(np.int64))
        self._range = values.resistance_range(low, high, self._resistance)

    def replace(
        self,
        *,
        opinions: Any = None,
        resistance: Any = None,
        voters: Any = None,
        protected: Any = None,
        costs: Any = None,
        resistance_range: Any = None,
    ) -> "Network":
        """A network on the same graph, with the given values in place of the present ones."""
        other = copy.copy(self)
        values = opinions, resistance, voters, protected, costs, *range_ends(resistance_range)
        present = [self._opinions, self._resistance, self._voters, self._protected, self._costs]
        present += self._range or (None, None)
        with lacking():
            given = node_arguments(*values)
            pairs = zip(given.values.values(), present, strict=True)
            other._assign(
                NodeValues(self._nodes), *(old if new is None else new for new, old in pairs)
            )
        other._classic |= self._classic and given.values["resistance"] is None
        announced_without(given.notes, ALL)
        if opinions is not None:
            other._notes = tuple(n for n in self._notes if not n.startswith(SYNTHETIC_NOTE))
        return other

    def _with_edges(self, adjacency: Sparse, directed: bool | None, follows: Any) -> "Network":
        """The same people. The resistances that `follows` marks go with the new degrees."""
        other = copy.copy(self)
        other._adjacency = adjacency
        other._compile(directed, False, current_run())
        other._notes = tuple(
            note for note in self._notes if note.startswith((SYNTHETIC_NOTE, _UNSCORED_NOTE))
        )
        if np.any(follows):
            other._resistance = alpha = frozen(
                np.where(follows, other._by_degree(), self._resistance)
            )
            other._range = self._range_holding(alpha)  # a degree may lead a resistance out of it
        return other

    def _range_holding(self, resistance: Floats | float) -> tuple[Floats, Floats] | None:
        """The ranges, widened as far as these resistances need. None if all are 0 to 1."""
        if self._range is None:
            return None
        low, high = self._range
        return frozen(np.minimum(low, resistance)), frozen(np.maximum(high, resistance))

    def _by_degree(self) -> Floats:
        with np.errstate(over="ignore"):
            return 1 / (1 + (self._adjacency.sum(axis=1) + self._self_weight))

    @property
    def nodes(self) -> Labels:
        """The labels, in the order of every array."""
        return self._nodes

    @property
    def opinions(self) -> Floats:
        """The innate opinions."""
        return self._opinions

    @property
    def unscored(self) -> Mask:
        """Whose opinion was missing, and has been filled in."""
        return self._unscored

    @property
    def resistance(self) -> Floats:
        """The weight that each node gives to its innate opinion."""
        return self._resistance

    @property
    def resistance_range(self) -> tuple[Floats, Floats]:
        """The lowest and the highest resistance that each node can be given."""
        return self._range or (frozen(np.zeros(len(self))), frozen(np.ones(len(self))))

    @property
    def voters(self) -> Mask:
        """Who is counted."""
        return self._voters

    @property
    def protected(self) -> Mask:
        """Whose resistance cannot change."""
        return self._protected

    @property
    def costs(self) -> Ints:
        """The price of each node as a stooge."""
        return self._costs

    @property
    def adjacency(self) -> Sparse:
        """A CSR copy of the weights as read, without `self_weight`. Row u: whom u listens to."""
        return self._adjacency.copy()

    @property
    def self_weight(self) -> float:
        """The weight added to every self-loop."""
        return self._self_weight

    @property
    def directed(self) -> bool:
        """Whether the edges have a direction."""
        return self._directed

    @property
    def edge_count(self) -> int:
        """The number of edges. An undirected edge counts once."""
        entries = int(self._adjacency.nnz)
        if self._directed:
            return entries
        return (entries + int(np.count_nonzero(self._adjacency.diagonal()))) // 2

    @property
    def _work(self) -> float:
        """Of one step of an iterative solver, in matrix entries."""
        return self._graph.product_work

    @property
    def weighted(self) -> bool:
        """Whether any edge has a weight other than 1."""
        return bool(np.any(self._adjacency.data != 1))

    def summary(self) -> str:
        """What was read, and what was merged on the way."""
        facts = [
            counted(len(self), "node"),
            counted(self.edge_count, "edge"),
            "directed" if self._directed else "undirected",
            "weighted" if self.weighted else "unweighted",
        ]
        if self._self_weight:
            facts.append(f"self-weight {self._self_weight:g}")
        if not self._voters.all():
            facts.append(counted(int(self._voters.sum()), "voter"))
        if self._protected.any():
            facts.append(f"{int(self._protected.sum()):,} protected")
        if np.any(self._costs != 1):
            facts.append("with costs")
        if self._range:
            facts.append("with ranges of resistance")
        alone = np.diff(self._adjacency.indptr) == 0
        if self._directed and alone.any():
            alone[self._adjacency.indices] = False
        notes = [f"{counted(int(alone.sum()), 'node')} without edges"] if alone.any() else []
        return "; ".join([", ".join(facts), *self._notes, *notes])

    def __len__(self) -> int:
        return len(self._nodes)

    def __repr__(self) -> str:
        return f"<fjsway.Network: {self.summary()}>"

    def __copy__(self) -> "Network":
        other = object.__new__(type(self))
        other.__dict__.update(self.__dict__)
        return other

    def __getstate__(self) -> dict[str, Any]:
        matrix = self._adjacency
        state = {
            "csr": (matrix.data, matrix.indices, matrix.indptr),
            "nodes": self._nodes,
            "directed": self._directed,
            "notes": self._notes,
            "values": (self._opinions, self._resistance, self._self_weight),
            "roles": (self._voters, self._protected, self._costs),
            "range": self._range,
            "classic": self._classic,
            "unscored": self._unscored,
        }
        return versioned(state)

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version("a network", state["version"])
        size = len(state["nodes"])
        matrix = sp.csr_array(state["csr"], shape=(size, size))
        structure = Structure(matrix, state["nodes"], state["directed"], state["notes"])
        # No argument reaches here, and those who unpickle are mostly workers that share a machine.
        values = *state["values"], *state["roles"]
        Network.__init__(self, structure, *values, resistance_range=state.get("range"), threads=1)
        self._classic = state.get("classic", False)
        self._unscored = frozen(np.array(state.get("unscored", self._unscored)))


def require_network(net: object) -> None:
    if not isinstance(net, Network):
        raise TypeError(f"expected a fjsway.Network, not {type(net).__name__}")
