"""What reading ends in."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fjsway._base.types import Labels, Sparse

from .matrix import from_matrix
from .schema import plain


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


@dataclass(frozen=True)
class GraphOptions:
    nodes: Any = None
    directed: bool | None = None
    mutual: str = "same"
    source: str | None = None
    target: str | None = None
    weight: str | bool | None = None
    format: str | None = None
    copy_matrix: Callable[[Any], Sparse] = from_matrix  # or a quicker way to the same


SHAPES = {
    **dict.fromkeys(("edgelist", "edges", "csv", "tsv"), "edgelist"),
    **dict.fromkeys(("matrix", "adjacency", "adjacencymatrix"), "matrix"),
    **dict.fromkeys(("adjlist", "adjacencylist"), "adjlist"),
}


def shape_of(format: Any) -> str:
    """The usual one among the spellings of a way to lay a graph out."""
    if not isinstance(format, str) or plain(format) not in SHAPES:
        raise ValueError(f"format must be 'edgelist', 'matrix' or 'adjlist', not {format!r}")
    return SHAPES[plain(format)]
