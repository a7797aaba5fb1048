"""The fields of a result, which its words and stored forms are made from."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypedDict

import numpy as np

from fjsway._base.pickles import Versioned
from fjsway._base.types import Floats, Labels, Mask


class Step(NamedTuple):
    """A point on the curve of a result's value against the budget."""

    budget: float
    median: float  # or the objective's value, if there is one

    @property
    def value(self) -> float:
        return self.median


class District(TypedDict):
    district: Hashable
    seats: int
    margin_before: float | None
    margin: float | None
    won_before: bool
    won: bool
    stooges: tuple[Hashable, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Figures(Versioned):
    """`Result` describes each field."""

    status: str
    method: str
    direction: str
    threshold: float
    quantile: float
    norm: float
    budget: float | None

    stooges: tuple[Hashable, ...] = field(repr=False)
    l0: int
    l1: float
    cost: int
    median: float
    median_before: float
    votes: float
    votes_before: float
    votes_needed: float
    voter_count: int
    lower_bound: float | None
    optimal: bool
    reachable_votes: float | None
    ceiling: float | None
    timed_out: bool = False
    stooge: str = "resistance"
    extreme: float | None = None
    objective: str = "median"
    value: float = math.nan  # left out, these two are the medians
    value_before: float = math.nan
    priced: bool = field(default=False, repr=False)
    shortcut: str | None = None
    fingerprint: str | int | None = field(default=None, repr=False)
    unscored_nodes: int = 0
    unscored_stooges: int = 0
    proof_effort: float = field(default=0.0, repr=False)
    total_turnout: float | None = None
    seats: int | None = None
    seats_before: int | None = None
    seats_needed: int | None = None
    total_seats: int | None = None
    reachable_seats: int | None = None
    districts: tuple[District, ...] | None = field(default=None, repr=False)

    history: tuple[Step, ...] = field(repr=False)
    nodes: Labels = field(repr=False)
    resistance: Floats = field(repr=False)
    resistance_before: Floats = field(repr=False)
    innate: Floats = field(repr=False)
    innate_before: Floats = field(repr=False)
    opinions: Floats = field(repr=False)
    opinions_before: Floats = field(repr=False)

    def __post_init__(self) -> None:
        """Works out what a result of an earlier version lacks."""
        vars(self).update(priced=self.priced or self.cost != self.l0)
        if math.isnan(self.value):
            reopined = np.any(self.innate != self.innate_before)
            kind = "both" if np.any(self.resistance != self.resistance_before) else "opinion"
            stooge = kind if reopined else self.stooge
            vars(self).update(stooge=stooge, value=self.median, value_before=self.median_before)
        one_way = self.stooge != "resistance" and self.objective in ("median", "mean")
        if one_way and self.extreme is None and stooge_mask(self).any():
            vars(self).update(extreme=float(self.innate[stooge_mask(self)][0]))

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.__post_init__()

    @property
    def spent(self) -> float:
        """The cost, or under another norm than 0 the size of the change of resistances."""
        if self.norm in (0, 1):
            return self.l1 if self.norm else self.cost
        sizes = np.abs(self.resistance - self.resistance_before)
        return math.sqrt(np.sum(sizes * sizes)) if self.norm == 2 else float(sizes.max())


def by_votes(result: Figures) -> bool:
    """Whether its goal was a flip or a quantile, for both of which the stored word is "median"."""
    return result.objective == "median"


def is_plain(result: Figures) -> bool:
    """Whether its network has neither turnout nor districts."""
    return result.total_turnout is None and result.districts is None


def turned(result: Figures) -> list[District]:
    """The districts that change hands, those with most seats first."""
    rows = (row for row in result.districts or () if row["won"] != row["won_before"])
    return sorted(rows, key=lambda row: -row["seats"])


def sign_of(result: Figures) -> int:
    return 1 if result.direction == "up" else -1


def stooge_positions(result: Figures) -> list[int]:
    changed = np.flatnonzero(stooge_mask(result)).tolist()
    position = {result.nodes[node]: node for node in changed}
    return [position[label] for label in result.stooges]


def stooge_mask(result: Figures) -> Mask:
    return (result.resistance != result.resistance_before) | (result.innate != result.innate_before)
