"""What rewire returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from fjsway._base.extras import require
from fjsway._base.html import paragraphs, table
from fjsway._base.summarised import Summarised
from fjsway._base.types import FilePath, Floats
from fjsway._base.words import counted, first_few
from fjsway._base.write import write_csv
from fjsway._model.network import Network

from .figures import Step

_COLUMNS = ("source", "target", "weight")
_SHOWN = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class Rewiring(Summarised):
    """Edges to add or to remove, and their effect. `value` comes from a fresh solve of `network`.

    Attributes
    ----------
    edges, weights
        Pairs of labels, in the order chosen, and the weights that they get or had.
    value_before, value
        Of the objective.
    history
        The value against the number of edges, taken in that order. On a large network, the points
        between the two ends come from rougher solves.
    network, opinions
        The network with the changes made, and its equilibrium.
    timed_out
        Whether the time limit cut the choice short.
    """

    action: str
    objective: str
    direction: str
    budget: float
    edges: tuple[tuple[Hashable, Hashable], ...] = field(repr=False)
    weights: tuple[float, ...] = field(repr=False)
    value_before: float
    value: float
    timed_out: bool
    history: tuple[Step, ...] = field(repr=False)
    network: Network = field(repr=False)
    opinions: Floats = field(repr=False)

    def summary(self) -> str:
        """A few lines in plain words."""
        edges = [f"Edges: {first_few(self.edges, len(self.edges))}"] if self.edges else []
        return "\n".join(self._findings() + edges)

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with the columns source, target and weight."""
        pandas = require("pandas", "tables", "to_dataframe")
        return pandas.DataFrame(self._rows(), columns=_COLUMNS)

    def to_csv(self, path: FilePath) -> None:
        """Write the same as a file of edges, atomically."""
        write_csv(path, _COLUMNS, self._rows())

    def _repr_html_(self) -> str:
        rest = len(self.edges) - _SHOWN
        listing = table(_COLUMNS, *self._rows()[:_SHOWN]) if self.edges else ""
        more = paragraphs(f"and {rest:,} more") if rest > 0 else ""
        return paragraphs("\n".join(self._findings())) + listing + more

    def _rows(self) -> list[tuple[Hashable, Hashable, float]]:
        return [(*edge, weight) for edge, weight in zip(self.edges, self.weights, strict=True)]

    def _findings(self) -> list[str]:
        done = "Added" if self.action == "add" else "Removed"
        edges = counted(len(self.edges), "edge")
        line = f"{done} {edges}, to move the {self.objective} {self.direction}."
        if self.timed_out:
            line += " The time limit cut this run short."
        elif len(self.edges) < self.budget:
            line += f" No {'further ' if self.edges else ''}edge was found that helps."
        return [line, f"{self.objective.capitalize()}: {self.value_before:.6g} -> {self.value:.6g}"]
