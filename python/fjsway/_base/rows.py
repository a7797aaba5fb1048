"""Tables that are lists of dicts."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from .extras import require
from .pickles import Versioned
from .types import FilePath
from .write import write_csv


class Rows(Versioned, list[dict[str, Any]]):
    """What the tables of sweeps, benchmarks and assumptions share."""

    _unwritten: tuple[str, ...] = ()  # the columns that a CSV file cannot hold

    @abstractmethod
    def summary(self) -> str: ...

    def to_dataframe(self) -> Any:
        """A pandas DataFrame."""
        return require("pandas", "tables", "to_dataframe").DataFrame(list(self))

    def to_csv(self, path: FilePath) -> None:
        """Write the columns, atomically. The stooges of a sweep are left out."""
        names = [name for row in self[:1] for name in row if name not in self._unwritten]
        write_csv(path, names, ([row[name] for name in names] for row in self))

    def __str__(self) -> str:
        return self.summary()


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Columns of text: the first flush left, the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
