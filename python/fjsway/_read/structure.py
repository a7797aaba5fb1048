"""What reading ends in."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fjsway._base.types import Labels, Sparse

from .matrix import from_matrix


@dataclass(frozen=True)
class Structure:
    """A validated graph. Row u of the adjacency holds those whom u listens to."""

    adjacency: Sparse
    labels: Labels
    directed: bool | None  # None: unless the adjacency is symmetric
    notes: Sequence[str] = ()
    attribute: Callable[[str], Mapping[Hashable, Any]] | None = None
    scrambled: bool = False  # the labels are 0 to n − 1, in another order


@dataclass(frozen=True)
class GraphOptions:
    nodes: Any = None
    directed: bool | None = None
    mutual: str = "same"
    source: str | None = None
    target: str | None = None
    weight: str | bool | None = None
    copy_matrix: Callable[[Any], Sparse] = from_matrix  # or a quicker way to the same
