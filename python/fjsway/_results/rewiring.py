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
from .summary import IF_EXACT, objective_name

_COLUMNS = ("source", "target", "weight")
_SHOWN = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class Rewiring(Summarised):
    """Edges to add or to remove, and their effect. `value` comes from a fresh solve of `network`.

    Attributes
    ----------
    status
        For a flip: ``"flipped"``, ``"already"``, ``"impossible"`` (proved) or ``"not-found"``, and
        only the first has edges. With a budget: ``"shifted"`` or ``"unchanged"``.
    edges, weights
        Pairs of labels, in the order chosen, and the weights that they get or had.
    value_before, value
        Of the objective.
    history
        The value against the number of edges, taken in that order. On a large network, the points
        between the two ends are rougher or fewer.
    network, opinions
        The network with the changes made, and its equilibrium.
    timed_out
        Whether the time limit cut the choice short.
    """

    status: str
    action: str
    objective: str
    direction: str
    budget: float | None
    threshold: float
    quantile: float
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

    def __setstate__(self, state: dict[str, Any]) -> None:
        status = "shifted" if state["edges"] else "unchanged"  # before version 4, all had a budget
        super().__setstate__({"status": status, "threshold": 0.5, "quantile": 0.5} | state)

    def _repr_html_(self) -> str:
        rest = len(self.edges) - _SHOWN
        listing = table(_COLUMNS, *self._rows()[:_SHOWN]) if self.edges else ""
        more = paragraphs(f"and {rest:,} more") if rest > 0 else ""
        return paragraphs("\n".join(self._findings())) + listing + more

    def _rows(self) -> list[tuple[Hashable, Hashable, float]]:
        return [(*edge, weight) for edge, weight in zip(self.edges, self.weights, strict=True)]

    def _findings(self) -> list[str]:
        done, way = "Added" if self.action == "add" else "Removed", self.direction
        name, edges = objective_name(self), counted(len(self.edges), "edge")
        line = {
            "flipped": f"{done} {edges}, to flip the vote {way} past {self.threshold:g}. That "
            "count is an upper bound: fewer may be enough.",
            "already": f"Nothing to flip: the vote already goes {way}.",
            "impossible": f"Impossible to flip {way} by any edges: too few votes are within reach, "
            f"{IF_EXACT}.",
            "not-found": f"No flip by edges found, going {way}, which does not prove that there "
            "is none.",
        }.get(self.status, f"{done} {edges}, to move the {name} {way}.")
        if self.timed_out:
            line += " The time limit cut this run short."
        elif len(self.edges) < (self.budget or 0):
            line += f" No {'further ' if self.edges else ''}edge was found that helps."
        return [line, f"{name.capitalize()}: {self.value_before:.6g} -> {self.value:.6g}"]
