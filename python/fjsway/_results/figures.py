"""The fields of a result, which its words and stored forms are made from."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from fjsway._base.pickles import Versioned
from fjsway._base.types import Floats, Labels


class Step(NamedTuple):
    """A point on the curve of median against budget."""

    budget: float
    median: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Figures(Versioned):
    """`Result` describes each field."""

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
    timed_out: bool = False

    history: tuple[Step, ...] = field(repr=False)
    nodes: Labels = field(repr=False)
    resistance: Floats = field(repr=False)
    resistance_before: Floats = field(repr=False)
    innate: Floats = field(repr=False)
    innate_before: Floats = field(repr=False)
    opinions: Floats = field(repr=False)
    opinions_before: Floats = field(repr=False)
