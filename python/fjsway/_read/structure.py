"""What reading ends in."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fjsway._base.types import Labels, Sparse

from .matrix import from_matrix
from .mismatch import Columns
from .schema import EDGES, Schema


@dataclass(frozen=True)
class Structure:
    """A validated graph. Row u of the adjacency holds those whom u listens to."""

    adjacency: Sparse
    labels: Labels
    directed: bool | None  # None: unless the adjacency is symmetric
    notes: Sequence[str] = ()
    attribute: Callable[[str], Mapping[Hashable, Any]] | None = None
    attribute_names: Sequence[str] = ()
    scrambled: bool = False  # the labels are numbers, and not in their order
    mirrored: bool = False  # merging made the adjacency symmetric
    listed: Any = None  # the edges as they were listed, which are kept for pairs alone


@dataclass(frozen=True)
class GraphOptions:
    nodes: Any = None
    directed: bool | None = None
    mutual: str = "same"
    source: str | None = None
    target: str | None = None
    weight: str | bool | None = None
    format: str | None = None
    reverse: bool = False  # the caller will turn the edges round
    of_pairs: bool = False  # they are not a network's edges, but some pairs of its nodes
    partial: bool = False  # some nodes may be unscored, and then have the opinion NaN
    other_ids: Columns = ()
    opinions: Any = None  # in memory, where they may name the nodes
    encoding: str | None = None
    header: bool | None = None
    node_header: bool | None = None
    label: str | None = None
    words: dict[str, float] | None = None
    copy_matrix: Callable[[Any], Sparse] = from_matrix  # or a quicker way to the same

    @property
    def schema(self) -> Schema:
        """That of the edges."""
        return replace(EDGES, chosen={role: getattr(self, role) for role in EDGES.positional})


SHAPES = {
    **dict.fromkeys(("edgelist", "edges", "csv", "tsv"), "edgelist"),
    **dict.fromkeys(("matrix", "adjacency", "adjacencymatrix"), "matrix"),
    **dict.fromkeys(("adjlist", "adjacencylist"), "adjlist"),
}
