"""What harden returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from fjsway._base.summarised import Summarised
from fjsway._base.words import counted, first_few
from fjsway._model.network import Network
from fjsway._results.result import Result
from fjsway._results.summary import IF_EXACT, fill_caveat, verdict


@dataclass(frozen=True, eq=False, kw_only=True)
class Defence(Summarised):
    """Protected nodes, and the cheapest flips found with and without them.

    Attributes
    ----------
    protected
        The labels of the newly protected nodes, in the order chosen.
    before, after
        Flips of the network as given, and as defended. Their costs are the cheapest found; the
        proved minimum is each one's `lower_bound`.
    network
        The defended network.
    history
        The number protected, and the cheapest flip found with so many of the first. The cost is
        infinite where it is proved that none exists. A number without a search is left out.
    other_before, other_after
        Where both directions were held, the flips the other way, which are no cheaper.
    by_degree
        The flips, one for each direction, if as many of the best connected nodes were protected
        instead. There are none for a ranked defence, or if time ran out.
    timed_out
        Whether the time limit cut the choice short, or a search that judges it.
    shortcut
        ``"ranked"`` if the network was too large to try each choice in turn, and otherwise None.
    """

    protected: tuple[Hashable, ...]
    before: Result
    after: Result
    network: Network = field(repr=False)
    history: tuple[tuple[int, float], ...] = field(repr=False)
    other_before: Result | None = field(default=None, repr=False)
    other_after: Result | None = field(default=None, repr=False)
    by_degree: tuple[Result, ...] = field(default=(), repr=False)
    timed_out: bool = False
    shortcut: str | None = None

    def summary(self) -> str:
        """A few lines in plain words."""
        count = len(self.protected)
        before = [result for result in (self.before, self.other_before) if result]
        after = [result for result in (self.after, self.other_after) if result]
        if count:
            lines = [f"Protect {counted(count, 'node')}: {first_few(self.protected, count, 10)}"]
            lines += [f"Undefended: {verdict(result)}" for result in before]
            lines += [f"Defended: {verdict(result)}" for result in after]
        else:
            more = "further " if self.network.protected.any() else ""
            lines = [f"No {more}node is protected.", *map(verdict, before)]
        if self.other_before:
            lines.append("Neither side has won, so both directions count.")
        if count and not all(result.optimal for result in (*before, *after)):
            lines.append("Each figure is the cheapest flip found. Only the minimum is proved.")
        if count:
            lines.append(f"All this holds {IF_EXACT}; fjsway.assumptions tries other inputs.")
        lines += fill_caveat(self.before)
        lines += shortcut_note(self)
        if self.timed_out:
            lines.append(
                "The time limit cut the defence short: a target may be unmet, and a longer search "
                "may find cheaper flips."
            )
        return "\n".join(lines)


def shortcut_note(defence: Defence) -> list[str]:
    if defence.protected and defence.shortcut:
        return ["The network is large, so nodes were ranked by their effect, not tried."]
    return []
