"""What any file or table object comes down to: columns of cells that have no meaning yet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fjsway._base.limits import COLUMNS
from fjsway._base.types import Ints, Mask

Place = Callable[[int], str]  # where the user finds a row


@dataclass(frozen=True)
class Coded:
    """A column of text, as positions in a list that holds each of them once."""

    codes: Ints
    names: list[str]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.names[self.codes[row]]

    def tolist(self) -> list[str]:
        return list(map(self.names.__getitem__, self.codes.tolist()))


def as_list(cells: Any) -> list[Any]:
    return cells.tolist() if isinstance(cells, np.ndarray | Coded) else cells


@dataclass(frozen=True)
class Unusable:
    """A cell that is an error only in a column that is used."""

    fault: str


@dataclass(frozen=True)
class Top:
    """What stands above the rows of a table."""

    header: Sequence[Any] | None
    width: int
    skipped: int = 0  # lines before the first row of data
    header_settled: bool = True  # False: the first row may be a header with unknown names
    passed_header: Sequence[str] = ()  # one that was passed over, and gave no roles
    like_pandas: bool = False  # the first row is data, but reads 0, 1 as pandas' header does
    id_column: str | None = None  # where the format itself says which it is
    notes: Sequence[str] = ()  # picking may add to them


@dataclass(frozen=True, kw_only=True)
class Sheet(Top):
    name: str
    # The cells of the columns at the given positions, under the same keys. Each is a list, an
    # array of numbers, or Coded. Columns that nobody asks for need never be parsed.
    pick: Callable[[dict[str, int]], dict[str, Any]]
    place: Place
    semicolons: bool = False  # which makes a comma in a number a decimal comma
    directed: bool | None = None  # as the file declares
    by_symmetry: bool = False  # each node lists all whom it hears, so symmetry means undirected
    two_way: Mask | None = None  # the edges that have no direction, even among others that do
    bipartite: bool = False  # declared to number its sources and its targets apart
    # What a comment or an empty half suggests of the direction, for a user who says nothing.
    hearsay: str | None = None
    rows: int = 0  # of a matrix, whose edges number their ends from 0
    # The nodes by each way in which the file names them, the likeliest first. Its edges then give
    # positions in these lists.
    names: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    index: int | None = None  # the column that labels the rows, where no name tells
    blanks: Mapping[str, Any] = field(default_factory=dict)  # what an absent cell means, by role
    hidden: Sequence[str] = ()  # columns that can have no role

    def __post_init__(self) -> None:
        COLUMNS.check(self.name, self.width)


@dataclass(frozen=True)
class Content:
    """What a file holds, whatever its format."""

    edges: Sheet | None = None
    nodes: Sheet | None = None
    notes: Sequence[str] = ()
