"""The fields of an audit, which its verdict and its page are made from."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from fjsway._analyse.defence.outcome import Defence
from fjsway._analyse.uncertainty.outcome import Robustness
from fjsway._analyse.uncertainty.table import Assumptions
from fjsway._base.pickles import Versioned
from fjsway._model.network import Network
from fjsway._results.result import Result

from .groups import by_group


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings(Versioned):
    """`Audit` describes each field."""

    title: str
    network: Network
    flip: Result
    comparisons: tuple[Result, ...] = field(repr=False)
    defence: Defence | None = field(repr=False)
    robustness: Robustness | None = field(repr=False)
    omissions: tuple[str, ...] = field(repr=False)
    other_way: Result | None = field(default=None, repr=False)
    drifts: tuple[Result, ...] = field(default=(), repr=False)
    assumptions: Assumptions | None = field(default=None, repr=False)
    sides: tuple[str, str] | None = field(default=None, repr=False)
    groups: tuple[Hashable, ...] | None = field(default=None, repr=False)

    @property
    def safety_margin(self) -> float | None:
        return min((drift.lower_bound or 0.0 for drift in self.drifts), default=None)

    @property
    def by_group(self) -> list[dict[str, Any]] | None:
        if self.groups is None:
            return None
        return by_group(self.groups, self.network, self.flip, self.defence)
