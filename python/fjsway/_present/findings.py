"""The fields of an audit, which its verdict and its page are made from."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fjsway._analyse.defence.outcome import Defence
from fjsway._analyse.uncertainty.outcome import Robustness
from fjsway._analyse.uncertainty.table import Assumptions
from fjsway._base.pickles import Versioned
from fjsway._model.network import Network
from fjsway._model.votes import Electorate
from fjsway._results.figures import sign_of, stooge_mask
from fjsway._results.result import Result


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
        """The largest first. Votes are those for the flip's side."""
        if self.groups is None:
            return None
        net, flip, sign = self.network, self.flip, sign_of(self.flip)
        electorate = Electorate(net, sign * flip.threshold)
        columns = {
            "nodes": None,
            "voters": net.voters,
            "votes_before": electorate.ballots(sign * flip.opinions_before) * electorate.weights,
            "votes": electorate.ballots(sign * flip.opinions) * electorate.weights,
            "stooges": stooge_mask(flip),
            "protected": (self.defence.network if self.defence else net).protected,
        }
        places = {name: place for place, name in enumerate(dict.fromkeys(self.groups))}
        codes = np.array([places[name] for name in self.groups])
        rows: list[dict[str, Any]] = [{"group": name} for name in places]
        for key, column in columns.items():
            kind = type(flip.votes) if key.startswith("votes") else int
            for row, total in zip(rows, np.bincount(codes, column), strict=True):
                row[key] = kind(total)
        return sorted(rows, key=lambda row: -row["nodes"])
