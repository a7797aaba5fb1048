"""What flip and shift return."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from ._summary import describe
from ._types import Floats, Labels


class Step(NamedTuple):
    """A point on the curve of median against budget."""

    budget: float
    median: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """An intervention and its effect. Every figure comes from a fresh solve of `resistance`.

    Attributes
    ----------
    status
        For a flip: ``"flipped"``, ``"already"``, ``"impossible"`` (proved) or ``"not-found"``.
        For a shift: ``"shifted"`` or ``"unchanged"``.
    stooges
        The labels of the changed nodes, in the order chosen where the method has one.
    resistance, opinions
        The new resistances, and their equilibrium, in the order of `nodes`.
    innate
        The innate opinions, which change only under the tree method's option `stooge`.
    l0, l1, cost
        The number of stooges, the total change of resistance, and the stooges' total cost.
    median
        NumPy's median of the voters' opinions, or the quantile asked for.
    votes, votes_needed, voter_count
        The voters past the threshold in `direction`, how many make a flip, and how many there are.
    lower_bound
        No flip is cheaper than this, in cost or, under ``norm=1``, in ℓ1. Infinite if no flip
        exists, and None for a shift.
    optimal
        Whether the answer is proved to be the best possible.
    reachable_votes, ceiling
        The most votes and the furthest median that any budget can bring about. None in the rare
        case that the unbudgeted optimum could not be solved for.
    history
        Median against budget, from no budget to the answer.
    budget
        The budget of a shift, and None for a flip.
    """

    status: str
    method: str
    direction: str
    threshold: float
    quantile: float
    norm: int
    budget: float | None

    stooges: tuple[Hashable, ...] = field(repr=False)
    l0: int
    l1: float
    cost: int
    median: float
    median_before: float
    votes: int
    votes_before: int
    votes_needed: int
    voter_count: int
    lower_bound: float | None
    optimal: bool
    reachable_votes: int | None
    ceiling: float | None

    history: tuple[Step, ...] = field(repr=False)
    nodes: Labels = field(repr=False)
    resistance: Floats = field(repr=False)
    resistance_before: Floats = field(repr=False)
    innate: Floats = field(repr=False)
    innate_before: Floats = field(repr=False)
    opinions: Floats = field(repr=False)
    opinions_before: Floats = field(repr=False)

    def summary(self) -> str:
        """A few lines in plain words."""
        return describe(self)

    def __str__(self) -> str:
        return self.summary()
