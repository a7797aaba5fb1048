"""Tables that are lists of dicts."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from .extras import require
from .html import paragraphs, table
from .summarised import Summarised
from .types import FilePath
from .write import write_csv

Blocks: TypeAlias = Iterable[str | list[list[str]]]  # lines of text, and tables with their headers


class Rows(Summarised, list[dict[str, Any]]):
    """What the tables of sweeps, benchmarks and assumptions share."""

    _unwritten: tuple[str, ...] = ()  # the columns that a CSV file cannot hold

    @abstractmethod
    def _blocks(self) -> Blocks: ...

    def summary(self) -> str:
        """The table and its notes, as text."""
        return "\n".join(b if isinstance(b, str) else aligned(b) for b in self._blocks())

    def _repr_html_(self) -> str:
        return "".join(paragraphs(b) if isinstance(b, str) else table(*b) for b in self._blocks())

    def to_dataframe(self) -> Any:
        """A pandas DataFrame."""
        return require("pandas", "tables", "to_dataframe").DataFrame(list(self))

    def to_csv(self, path: FilePath) -> None:
        """Write the columns, atomically. The stooges of a sweep are left out."""
        names = [name for row in self[:1] for name in row if name not in self._unwritten]
        write_csv(path, names, ([row[name] for name in names] for row in self))


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Columns of text: the first flush left, the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
