"""What flip and shift return."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fjsway._base.extras import require
from fjsway._base.summarised import Summarised
from fjsway._base.types import FilePath
from fjsway._base.words import first_few
from fjsway._base.write import write_csv

from . import stored
from .figures import Figures, stooge_mask, stooge_positions
from .html import result_html
from .summary import describe


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Figures, Summarised):
    """An intervention and its effect. Every figure comes from a fresh solve of `resistance`.

    Attributes
    ----------
    status
        For a flip: ``"flipped"``, ``"already"``, ``"impossible"`` (proved) or ``"not-found"``.
        For a shift: ``"shifted"``, ``"unchanged"``, or ``"backward"`` where a baseline did harm.
    stooges
        The labels of the changed nodes, in the order in which the method chose or ranks them.
    resistance, opinions
        The new resistances, and their equilibrium, in the order of `nodes`.
    innate
        The innate opinions, which change only if `stooge` is ``"opinion"`` or ``"both"``.
    extreme
        The innate opinion that such stooges take. None for other stooges, and for an objective that
        lets them take either end of the scale.
    l0, l1, cost
        The number of stooges, the total change of resistance, and the stooges' total cost.
    priced
        Whether any node that could be a stooge costs more than 1. Bounds are then about the cost,
        and not about the number of stooges.
    unscored_nodes, unscored_stooges
        How many of the nodes, and of the stooges, have an opinion that was filled in.
    spent
        The size of the intervention in the result's own `norm`: under norm 0 its cost.
    objective, value, value_before
        The name of what was moved, or ``"custom"`` for a function, and its values.
    median
        NumPy's median of the voters' opinions, or the quantile asked for. With turnout or districts
        it is the deciding opinion, which is infinite if empty districts leave no way to win.
    votes, votes_needed, voter_count
        The votes past the threshold in `direction`, how many win the popular vote, and the number
        of voters. With turnout, votes are in its unit. They are integers unless some weight is
        fractional, and then it takes more than `votes_needed`.
    total_turnout
        The weight of all voters, or None without turnout.
    seats, seats_before, seats_needed, total_seats
        The seats won in `direction`, how many make a flip, and how many there are. They are None
        without districts. With districts they alone decide a flip.
    districts
        None, or a dict for each: its label `district`, `seats`, `margin`, `won`, the twins of those
        two that end in ``_before``, and the `stooges` in it. A margin is the share of its votes in
        `direction`, less that of all the others. It is None where there are no votes.
    lower_bound
        No flip spends less than this. Infinite if no flip exists, and None for a shift.
    proof_effort
        The effort that `prove` has put into that bound, or 0.
    optimal
        Whether the answer is proved to be the best possible: exactly for a cost, to 1e-7 for a
        drift, and for a shift to 1e-9 of the size of the opinions or the objective.
    reachable_votes, reachable_seats, ceiling
        The most votes and seats, and the furthest value, that any budget can give. None for an
        objective other than the median and the mean, and where the unbudgeted optimum could not
        be proved, in double precision or in the time allowed. A flip of a large network allows
        little time for it.
    timed_out
        Whether the time limit ended the run before it had finished or proved its answer. A search
        that only goes on because it was given time to use has finished.
    shortcut
        None, unless the method ran in its quicker form for large networks: ``"screened"`` for lazy
        greedy, and ``"steered"`` for a flip by Huber, alone or within the search.
    fingerprint
        A checksum of the whole network, by which `prove` and `robustness` know it. A result that an
        earlier version stored has None, or a number that does not cover the edges.
    history
        The value against the budget, from no budget to the answer.
    budget
        The budget of a shift, and None for a flip.
    """

    def summary(self) -> str:
        """A few lines in plain words."""
        return describe(self)

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each node, indexed by label."""
        pandas = require("pandas", "tables", "to_dataframe")
        index = pandas.Index(self.nodes, name="id", tupleize_cols=False)
        return pandas.DataFrame(self._columns(), index=index, copy=True)

    def to_networkx(self, graph: Any, prefix: str = "fjsway_") -> Any:
        """Set the columns of `to_dataframe` as attributes on the graph's nodes, and return it.

        The prefix keeps them apart from the attributes that the network was built from.
        """
        if absent := [label for label in self.nodes if label not in graph]:
            raise ValueError(f"these nodes are not in the graph: {first_few(absent, len(absent))}")
        for name, column in self._columns().items():
            for label, value in zip(self.nodes, column.tolist(), strict=True):
                graph.nodes[label][prefix + name] = value
        return graph

    def to_csv(self, path: FilePath, *, all_nodes: bool = False) -> None:
        """Write the stooges' ids and resistances, or every column for every node, atomically."""
        if not all_nodes:
            return write_csv(path, *changes(self))
        columns = self._columns()
        rows = zip(self.nodes, *(column.tolist() for column in columns.values()), strict=True)
        write_csv(path, ["id", *columns], rows)

    def to_json(self, path: FilePath) -> None:
        """Write the whole result, atomically. `read_result` loads it again."""
        stored.write(self, path)

    def _columns(self) -> dict[str, Any]:
        return {
            "stooge": stooge_mask(self),
            "resistance_before": self.resistance_before,
            "resistance": self.resistance,
            "innate": self.innate,
            "opinion_before": self.opinions_before,
            "opinion": self.opinions,
        }

    def _repr_html_(self) -> str:
        return result_html(self)


def changes(result: Result) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The header and a row for each stooge, with its new innate opinion if any has one."""
    columns = {"resistance": result.resistance}
    if np.any(result.innate != result.innate_before):
        columns["opinion"] = result.innate
    values = [column[stooge_positions(result)].tolist() for column in columns.values()]
    return ["id", *columns], list(zip(result.stooges, *values, strict=True))


def read_result(path: FilePath) -> Result:
    """Load what `Result.to_json`, or the command's ``--out result.json``, has written."""
    return Result(**stored.read(path))
