"""What a file holds, whatever its format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._inputs.table import Table


@dataclass(frozen=True)
class Content:
    edges: Table | None = None
    nodes: Table | None = None
    rows: int | None = None  # of a matrix, whose edges number their ends from 0
    # A graph file's nodes by each way to name them, the likeliest first. Its edges then give
    # positions in these lists.
    names: Mapping[str, Sequence[Any]] = field(default_factory=dict)
