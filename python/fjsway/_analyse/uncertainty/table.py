"""What assumptions returns."""

import math
from collections.abc import Mapping
from typing import Any

from fjsway._base.html import paragraphs, table, tag
from fjsway._base.rows import Rows, aligned
from fjsway._base.words import counted, people
from fjsway._results.summary import IF_EXACT

AS_GIVEN = "as given"
_HELPS = 1.1  # times the undefended cost, which is more than quick searches differ by as a rule
_STOOGES = {"resistance": "resistance", "opinion": "opinion", "both": "stubborn opinion"}


def described(assumption: str, level: Any) -> str:
    """A row's name in words."""
    if level is None:
        return assumption
    if isinstance(level, str):
        return f"{_STOOGES[level]} stooges" if assumption == "stooge" else f"{level} {assumption}"
    return {
        "mislabelled": f"{level:.0%} mislabelled",
        "swing": f"a poll's swing of {level:.3g}",
        "lost edges": f"{level:.0%} lost edges",
        "unscored": "unscored redrawn",
    }.get(assumption, f"{assumption} of {level:.3g}")


def name_of(row: Mapping[str, Any]) -> str:
    return described(row["assumption"], row["level"])


def cost_text(cost: float) -> str:
    return (
        "impossible" if cost == math.inf else "none found" if math.isnan(cost) else f"{cost:,.6g}"
    )


class Assumptions(Rows):
    """A list with a dict for each assumption. The first is the network as given.

    The keys are assumption, level, cost, low, high, defended, by_degree and scenarios. `cost` is
    the median over the scenarios, of which `low` and `high` are the ends. `defended` and
    `by_degree` are the medians with protection, or None without a defence. A flip that is proved
    impossible costs infinity.

    Attributes
    ----------
    direction, priced
        As for the flip as given.
    protected
        How many nodes the defence protects, or None.
    excess
        The largest share by which a quick search was dearer than a default flip of the same
        scenario, or None if none was checked.
    notes
        What a reader should know of these figures, and what was left out.
    timed_out
        Whether the time limit left out scenarios, or cut a search as given short.
    """

    direction: str = "up"
    priced: bool = False
    protected: int | None = None
    excess: float | None = None
    notes: tuple[str, ...] = ()
    timed_out: bool = False

    @property
    def weakest(self) -> dict[str, Any]:
        """The row with the cheapest flip. It is the first, if no other is cheaper than that."""
        return _weakest(self)

    def summary(self) -> str:
        """The weakest assumption, the table and the notes."""
        return "\n".join([*findings(self), "", aligned(cells(self)), "", *self.notes])

    def _repr_html_(self) -> str:
        first, *rest = findings(self)
        text, notes = paragraphs("\n".join(rest)), paragraphs("\n".join(self.notes))
        return f"<p>{tag('strong', first)}</p>{text}{table(*cells(self))}{notes}"


def _weakest(rows: list[dict[str, Any]]) -> dict[str, Any]:
    first = rows[0]
    cheaper = (row for row in rows[1:] if not row["cost"] >= first["cost"])
    return min(cheaper, key=lambda row: (row["cost"], row["low"]), default=first)


def findings(rows: Assumptions, way: str | None = None) -> list[str]:
    """The weakest assumption and what a defence does there. If that is a kind of stooge, which is
    no error in the data, the same follows for the weakest of the others."""
    flip, weakest, given = f"a flip {way or rows.direction}", rows.weakest, _takes(rows, rows[0])
    if len(rows) == 1:
        return [f"No assumption was tried. As given, {flip} {given}."]
    if weakest is rows[0]:
        return [f"No assumption that was tried is weaker than the inputs as given: {flip} {given}."]
    lines = [
        f"The weakest assumption is {name_of(weakest)}: {flip} then "
        f"{_takes(rows, weakest)}. As given, it {given}.",
        *_defence(rows, weakest),
    ]
    other = _weakest([row for row in rows if row["assumption"] != "stooge"])
    if other is not weakest and other is not rows[0]:
        name, takes = name_of(other), _takes(rows, other)
        lines.append(f"Of the errors in the data, the worst is {name}: the flip then {takes}.")
        lines += _defence(rows, other)
    return lines


def _takes(rows: Assumptions, row: Mapping[str, Any]) -> str:
    cost, low, high = row["cost"], row["low"], row["high"]
    if math.isnan(cost):
        return "was not found"
    if cost == math.inf:
        text = f"is impossible, {IF_EXACT}"
    elif cost == 0:
        text = "needs no stooge, since that side has won already"
    else:
        text = f"costs {cost:,}" if rows.priced else f"takes {people(cost)}"
    ends = f" ({cost_text(low)} to {cost_text(high)} over {row['scenarios']} scenarios)"
    return text + ends if low < high else text


def _defence(rows: Assumptions, row: Mapping[str, Any]) -> list[str]:
    if not rows.protected:
        return []
    cost, defended = row["cost"], row["defended"]
    if cost == 0:
        return [f"The defence does not help with {name_of(row)}."]
    exact = f", {IF_EXACT} in all else" if math.inf in (defended, row["by_degree"]) else ""
    helps = "still helps" if defended >= _HELPS * cost else "hardly helps"
    return [
        f"The defence {helps if defended > cost else 'does not help'} with {name_of(row)}: "
        f"{cost_text(defended)} with it, {cost_text(cost)} without it, and "
        f"{cost_text(row['by_degree'])} with the {counted(rows.protected, 'best connected node')} "
        f"protected instead{exact}."
    ]


def cells(rows: Assumptions) -> list[list[str]]:
    """The table as it is shown, with its header."""
    costs = ["cost", "low", "high", *(("defended", "by_degree") if rows.protected else ())]
    header = ["assumption", *(name.replace("_", " ") for name in costs)]
    return [header, *([name_of(row), *(cost_text(row[c]) for c in costs)] for row in rows)]
