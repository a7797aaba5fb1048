"""What a network holds: checked arrays and their compiled graph. Nothing here reads or checks."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fjsway import _core
from fjsway._base.run import Run
from fjsway._base.types import Floats, Ints, Labels, Mask, Sparse, frozen

# An object of its own, and so told apart from a 0.5 that the caller chose.
DEFAULT_RESISTANCE = float("0.5")
# How the notes start that are about the people, and so stay true on other edges.
SYNTHETIC_NOTE, UNSCORED_NOTE = "synthetic opinions", "unscored"


def classic_resistance(adjacency: Sparse, self_weight: float) -> Floats:
    with np.errstate(over="ignore"):
        return 1 / (1 + (adjacency.sum(axis=1) + self_weight))


def _read_only(fields: dict[str, Any]) -> dict[str, Any]:
    for value in fields.values():
        if isinstance(value, np.ndarray):
            frozen(value)
    return fields


@dataclass(frozen=True, eq=False)
class Edges:
    """Row u of the adjacency, a sorted CSR matrix, holds those whom u listens to."""

    adjacency: Sparse
    self_weight: float
    directed: bool
    graph: _core.Graph

    @classmethod
    def compiled(
        cls, A: Sparse, self_weight: float, directed: bool | None, run: Run, mirrored: bool = False
    ) -> Self:
        """`directed` is None for "unless A is symmetric", and `mirrored` promises that it is."""
        graph = _core.Graph(A.indptr, A.indices, A.data, self_weight, mirrored, run)
        return cls(A, self_weight, not graph.undirected if directed is None else directed, graph)


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """It makes the arrays that it is given read-only, so that records can share them.

    Every field that is an array has a value for each node. Their order is part of the fingerprint,
    so a new one goes after the others, and is None where it is not used.
    """

    edges: Edges
    nodes: Labels
    opinions: Floats
    resistance: Floats
    voters: Mask
    protected: Mask
    costs: Ints
    min_resistance: Floats | None = None
    max_resistance: Floats | None = None
    unscored: Mask
    turnout: Floats | None = None
    no_turnout: Mask | None = None  # the non-voters whose turnout is 0 because none was given
    districts: Ints | None = None  # places in `seats`, or −1 for a node that is no voter
    seats: Mapping[Hashable, int] | None = None  # of each district, by its label
    classic: bool = False  # the resistances were worked out from the degrees
    notes: tuple[str, ...] = ()
    # Reads another column of the files that it came from, by label. A pickle does not keep it.
    column: Callable[[str], Mapping[Hashable, Any]] | None = None

    def __post_init__(self) -> None:
        _read_only(vars(self))

    def arrays(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    @property
    def range(self) -> tuple[Floats, Floats] | None:
        """The lowest and the highest resistances. None if all are 0 and 1."""
        low, high = self.min_resistance, self.max_resistance
        return None if low is None or high is None else (low, high)

    def with_values(self, **values: Any) -> Self:
        """Other values on the same compiled graph.

        New resistances are not classic, and widen the ranges to hold them, unless `values` has
        those fields as well.
        """
        if "resistance" in values:
            implied: dict[str, Any] = {"classic": False}
            if ends := self.range:
                implied["min_resistance"] = np.minimum(ends[0], values["resistance"])
                implied["max_resistance"] = np.maximum(ends[1], values["resistance"])
            values = implied | values
        other = object.__new__(type(self))  # dataclasses.replace is slow beside a small solve
        vars(other).update(vars(self), **_read_only(values))
        return other

    def with_edges(
        self, adjacency: Sparse, directed: bool | None, run: Run, follows: Mask | bool
    ) -> Self:
        """The same people. The resistances that `follows` marks go with the new degrees."""
        edges = Edges.compiled(adjacency, self.edges.self_weight, directed, run)
        notes = (note for note in self.notes if note.startswith((SYNTHETIC_NOTE, UNSCORED_NOTE)))
        other = self.with_values(edges=edges, notes=tuple(notes))
        if not np.any(follows):
            return other
        alpha = np.where(follows, classic_resistance(adjacency, edges.self_weight), self.resistance)
        return other.with_values(resistance=alpha, classic=self.classic)
