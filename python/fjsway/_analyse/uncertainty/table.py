"""What assumptions returns."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from fjsway._base.html import tag
from fjsway._base.rows import Blocks, Rows
from fjsway._base.words import counted, people
from fjsway._results.summary import IF_EXACT

AS_GIVEN = "as given"
_HELPS = 1.25  # times the undefended cost, and more than one stooge, for a defence to still help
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


def cost_text(cost: float | None) -> str:
    if cost is None:
        return "-"
    return "impossible" if cost == math.inf else "none found" if math.isnan(cost) else f"{cost:,}"


class Assumptions(Rows):
    """A list with a dict for each assumption. The first is the network as given.

    The keys are assumption, level, cost, low, high, defended, by_degree and scenarios. `cost` is
    the median over the scenarios, of which `low` and `high` are the ends. `defended` and
    `by_degree` are the medians with protection, or None without a defence; an audit has them
    only as given, for the weakest rows and for 5% mislabelled. A flip that is proved impossible
    costs infinity.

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
        return (weakest_rows(self) or self)[0]

    def _blocks(self) -> Blocks:
        return [*findings(self), "", cells(self), "", *self.notes]

    def _repr_html_(self) -> str:
        first = findings(self)[0]
        return super()._repr_html_().replace(tag("p", first), f"<p>{tag('strong', first)}</p>", 1)


def weakest_rows(rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The row with the cheapest flip, if that is cheaper than in the first. A kind of stooge is no
    error in the data, so after such a row comes the weakest of the others."""

    def key(row: Mapping[str, Any]) -> tuple[float, float]:
        return row["cost"], row["low"]

    cheaper = sorted((row for row in rows[1:] if not key(row) >= key(rows[0])), key=key)
    # Every row redraws the unscored, so another takes the blame only if it is cheaper still.
    cheaper.sort(key=lambda row: (row["cost"], row["assumption"] != "unscored"))
    errors = [row for row in cheaper if row["assumption"] != "stooge"]
    return cheaper[:1] + [row for row in errors[:1] if row is not cheaper[0]]


def findings(rows: Assumptions, way: str | None = None) -> list[str]:
    """The weakest assumptions, and what a defence does under each."""
    flip, given = f"a flip {way or rows.direction}", _takes(rows, rows[0])
    if len(rows) == 1:
        return [f"No assumption was tried. As given, {flip} {given}."]
    if not (weakest := weakest_rows(rows)):
        return [f"No assumption that was tried is weaker than the inputs as given: {flip} {given}."]
    lines: list[str] = []
    for row in weakest:
        name, takes = name_of(row), _takes(rows, row)
        first = f"The weakest assumption is {name}: {flip} then {takes}. As given, it {given}."
        second = f"Of the errors in the data, the worst is {name}: the flip then {takes}."
        lines.append(second if lines else first)
        lines += _defence(rows, row)
    for row in rows:
        if row["assumption"] == "unscored" and row["level"] and row not in weakest:
            lines.append(f"With the unscored redrawn and nothing else, it {_takes(rows, row)}.")
    return lines


def _takes(rows: Assumptions, row: Mapping[str, Any]) -> str:
    cost, low, high = row["cost"], row["low"], row["high"]
    if math.isnan(cost):
        return "was not found"
    if low == math.inf:
        return f"is impossible, {IF_EXACT}"
    if cost == math.inf:
        return f"exists in a minority of the scenarios, at a cost from {low:,}"
    if cost == 0:
        text = "needs no stooge, since that side has won already"
    else:
        text = f"costs {cost:,}" if rows.priced else f"takes {people(cost)}"
    ends = f" ({cost_text(low)} to {cost_text(high)} over {row['scenarios']} scenarios)"
    return text + ends if low < high else text


def _defence(rows: Assumptions, row: Mapping[str, Any]) -> list[str]:
    if not rows.protected or row["defended"] is None:
        return []
    cost, defended = row["cost"], row["defended"]
    if cost == 0:
        return [f"The defence does not help with {name_of(row)}."]
    exact = f", {IF_EXACT} in all else" if math.inf in (defended, row["by_degree"]) else ""
    helps = "still helps" if defended >= max(_HELPS * cost, cost + 2) else "hardly helps"
    return [
        f"The defence {helps if defended > cost else 'does not help'} with {name_of(row)}: "
        f"{cost_text(defended)} with it, {cost_text(cost)} without it, and "
        f"{cost_text(row['by_degree'])} with the {counted(rows.protected, 'best connected node')} "
        f"protected instead{exact}."
    ]


def cells(rows: Sequence[dict[str, Any]], *costs: str) -> list[list[str]]:
    """Those columns of the table as it is shown, with its header. By default, all that it has."""
    protected = ("defended", "by_degree") if getattr(rows, "protected", None) else ()
    costs = costs or ("cost", "low", "high", *protected)
    header = ["assumption", *(name.replace("_", " ") for name in costs)]
    return [header, *([name_of(row), *(cost_text(row[c]) for c in costs)] for row in rows)]
