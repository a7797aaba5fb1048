"""What robustness returns."""

import math
from dataclasses import dataclass, field

import numpy as np

from fjsway._base.summarised import Summarised
from fjsway._base.types import Floats, Ints
from fjsway._base.words import counted


@dataclass(frozen=True, eq=False, kw_only=True)
class Robustness(Summarised):
    """A flip or a defence, tried on other versions of its network.

    For a defence, the flip is the one before it.

    Attributes
    ----------
    holds
        The share of the trials in which the same stooges still flip the vote.
    votes, seats
        Those that they win in each trial. `seats` is None without districts.
    swing
        The votes that they add in each trial, or with districts the seats, as a share of those that
        a flip must add there. It is 1 where the vote is won already.
    costs
        The cheapest flip found in each trial: 0 if none was needed, and infinite if none was found.
    defended, by_degree
        For a defence, the same with its nodes protected, and with as many of the best connected.
        Infinity is then proved, in `costs` too, and a flip that was only not found is NaN.
    cost
        That of the flip on the network as given.
    opinion_noise, resistance_noise
        None if scenarios were given.
    redrawn
        Whether the unscored nodes got new opinions along with that noise.
    timed_out
        Whether the time limit left fewer trials than were asked for, or cut the only one short.
    """

    holds: float
    cost: float
    opinion_noise: float | None
    resistance_noise: float | None
    votes: Floats = field(repr=False)
    costs: Floats = field(repr=False)
    timed_out: bool = False
    redrawn: bool = False
    seats: Ints | None = field(default=None, repr=False)
    swing: Floats | None = field(default=None, repr=False)
    defended: Floats | None = field(default=None, repr=False)
    by_degree: Floats | None = field(default=None, repr=False)

    def summary(self) -> str:
        """The findings in plain words."""
        lines, trials = same_stooges(self), counted(len(self.costs), "trial")
        given = f"The cost of the cheapest flip found, {_cost(self.cost)} on the network as given,"
        lines.append(_spread(self.costs, given) or "No trial found a flip.")
        if self.defended is not None and self.by_degree is not None:
            guarded = {"the defence": self.defended, "protection by degree": self.by_degree}
            for name, costs in guarded.items():
                lines.append(
                    f"With {name}, {_spread(costs, 'the cost') or 'no trial found a flip.'}"
                )
            raised = int(np.sum(self.defended > self.costs))
            lines.append(f"The defence raises the cost in {raised} of {trials}.")
        if self.timed_out:
            lines.append("The time limit cut the trials short.")
        return "\n".join(lines)


def same_stooges(found: Robustness) -> list[str]:
    """How often they win, and how near they come otherwise."""
    setting, trials = "In the scenarios given", counted(len(found.costs), "trial")
    if found.opinion_noise is not None:
        setting = (
            f"With noise of {found.opinion_noise:.3g} on opinions and "
            f"{found.resistance_noise:.3g} on resistances"
        )
    if found.redrawn:
        setting += ", and the unscored redrawn"
    flipped = 0 < found.cost < math.inf
    stooges = "the same stooges" if flipped else "no stooge"
    lines = [f"{setting}, the vote is won with {stooges} in {_share(found.holds)} of {trials}."]
    if flipped and found.swing is not None and found.holds < 1:
        short = np.quantile(found.swing[found.swing < 1].clip(0), [0, 0.5, 1], method="lower")
        low, middle, high = map(_share, short)
        unit = "votes" if found.seats is None else "seats"
        lines.append(
            f"Where they fall short, they still deliver a median of {middle} of the swing in "
            f"{unit} that a flip needs, from {low} to {high}."
        )
    return lines


def _share(share: float) -> str:
    """Rounding must not make "all" or "none" of it."""
    return f"{share if share in (0, 1) else min(max(share, 0.01), 0.99):.0%}"


def _cost(cost: float) -> str:
    return f"{cost:,.6g}" if math.isfinite(cost) else "no flip"


def _spread(costs: Floats, subject: str) -> str | None:
    if not np.isfinite(costs).any():
        return None
    low, middle, high = map(_cost, np.sort(costs)[[0, (len(costs) - 1) // 2, -1]])
    return f"{subject} ranges from {low} to {high}, with a median of {middle}."
