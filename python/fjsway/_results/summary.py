"""A result in plain words."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from fjsway._base.words import bound_text, counted, first_few
from fjsway._model.votes import Electorate

from .figures import District, Figures, by_votes, is_plain, turned

R = TypeVar("R", bound=Figures)
_FAR = 1.5  # times the proved minimum
LISTED = 10  # stooges, or districts
IF_EXACT = "if the inputs are exact"
CHANGED = {"opinion": "in their innate opinions", "both": "in innate opinion and resistance"}


def statistic_name(result: Any) -> str:
    """Of a result or a rewiring."""
    if not (is_plain(result) if isinstance(result, Figures) else Electorate(result.network).plain):
        return "deciding opinion"
    return "median" if result.quantile == 0.5 else f"{result.quantile:g} quantile"


def objective_name(result: Any) -> str:
    """Of a result or a rewiring."""
    if by_votes(result):
        return statistic_name(result)
    return "objective" if result.objective == "custom" else result.objective


def method_name(result: Figures) -> str:
    return f"{result.method}, {result.shortcut}" if result.shortcut else result.method


def past(direction: str, threshold: float) -> str:
    return f"{'above' if direction == 'up' else 'below'} {threshold:g}"


def amount(votes: float | None) -> str:
    """Fractional weights add up with rounding errors, which are not worth showing."""
    return f"{votes:,.9g}" if isinstance(votes, float) else f"{votes:,}"


def stakes(result: Figures) -> tuple[str, float | None, str]:
    """What a flip is counted in, how many are within reach, and how many it needs."""
    if result.districts:
        unit = f"of the {counted(result.total_seats or 0, 'seat')}"
        return unit, result.reachable_seats, amount(result.seats_needed)
    unit = "votes" if result.total_turnout is None else "votes by turnout"
    more = "more than " if isinstance(result.votes_needed, float) else ""
    return unit, result.reachable_votes, more + amount(result.votes_needed)


def figure_rows(result: Figures) -> Iterator[tuple[str, str, str, str, str]]:
    """A figure's name, its values before and after, and words on its total and on what it needs."""
    if not by_votes(result):
        yield objective_name(result), f"{result.value_before:.6g}", f"{result.value:.6g}", "", ""
    yield statistic_name(result), f"{result.median_before:.6g}", f"{result.median:.6g}", "", ""
    place = past(result.direction, result.threshold)
    name = f"votes {place}{'' if result.total_turnout is None else ' by turnout'}"
    total = f" of {amount(result.total_turnout or result.voter_count)}"
    needed = f" ({stakes(result)[2]} needed)"
    votes = amount(result.votes_before), amount(result.votes)
    yield name, *votes, total, "" if result.districts else needed
    if result.districts:
        seats = amount(result.seats_before), amount(result.seats)
        yield "seats", *seats, f" of {result.total_seats:,}", needed


def district_cells(row: District, most: int = 5) -> tuple[str, str, str]:
    """Of one that turns: its margins before and after, and the first stooges in it."""
    stooges = first_few(row["stooges"], len(row["stooges"]), most) or "none"
    return f"{row['margin_before']:+.2%}", f"{row['margin']:+.2%}", stooges


def _turning(result: Figures) -> Iterator[str]:
    rows = turned(result)
    yield f"Districts that turn: {len(rows):,} of {len(result.districts or ()):,}"
    for row in rows[:LISTED]:
        before, after, stooges = district_cells(row)
        name = f"{row['district']!r}, {counted(row['seats'], 'seat')}"
        yield f"  {name}: margin {before} -> {after}; stooges in it: {stooges}"
    if len(rows) > LISTED:
        yield f"  and {len(rows) - LISTED:,} more"


def describe(result: Figures) -> str:
    lines = [verdict(result)]
    for name, before, after, total, needed in figure_rows(result):
        if by_votes(result) or not total:
            lines.append(f"{name.capitalize()}: {before} -> {after}{total}{needed}")
    if result.l0:
        change = (
            f"by {result.l1:.6g} in all (l1)"
            if result.stooge == "resistance"
            else CHANGED[result.stooge]
        )
        lines.append(f"Changed: {counted(result.l0, 'node')} (l0), {change}")
        lines.append(f"Stooges: {first_few(result.stooges, result.l0)}")
        lines += _turning(result) if result.districts else ()
    return "\n".join(lines + advice(result))


def advice(result: Figures) -> list[str]:
    lines, counts = fill_caveat(result), result.status == "flipped" and not result.norm
    if counts and result.cost > _FAR * (result.lower_bound or 0) and not result.proof_effort:
        lines.append("The highest proved minimum comes from fjsway.prove, or the flag --prove.")
    return lines + empty_caveat(result)


def empty_caveat(result: Figures) -> list[str]:
    if math.isfinite(result.median):
        return []
    return ["Districts without votes hold so many seats that the others cannot win."]


def fill_caveat(result: Figures, cure: str = "; fjsway.assumptions draws many.") -> list[str]:
    if not result.unscored_nodes:
        return []
    nodes = counted(result.unscored_nodes, "node")
    among = f", and among them {result.unscored_stooges:,} of the {counted(result.l0, 'stooge')}"
    return [
        f"{nodes} had no score{among if result.l0 else ''}. One fill of their opinions can "
        f"overstate safety{cure}"
    ]


def verdict(result: Figures) -> str:
    """The first line of the summary."""
    return _finding(result) + (" The time limit cut this run short." if result.timed_out else "")


def ceiling_text(result: Figures, digits: int) -> str:
    assert result.ceiling is not None
    solved = float(f"{result.ceiling:.11g}")  # the digits beyond are the solver's noise
    return bound_text(solved, digits, upper=result.direction == "up")


def _finding(result: Figures) -> str:
    method = method_name(result)
    means = f"{_price(result)} ({method})"
    if result.status == "already":
        return f"Nothing to flip: the vote already goes {result.direction}."
    if result.status == "not-found":
        return (
            f"No flip found by {method}, going {result.direction}, "
            "which does not prove that there is none."
        )
    if result.status == "flipped":
        return f"Flipped {result.direction} with {means}, {_bracket(result)}."
    if result.status == "impossible":
        by = "" if result.stooge == "resistance" else f" with stooge={result.stooge!r}"
        unit, reachable, needed = stakes(result)
        reach = "too few" if reachable is None else amount(reachable)
        return (
            f"Impossible to flip {result.direction}{by}, at any budget: {reach} {unit} are within "
            f"reach, and {needed} are needed, {IF_EXACT}."
        )
    way = result.direction
    what = "" if by_votes(result) else f"the {objective_name(result)} "
    moved = f"Shifted {what}{way} with {means}"
    if result.status == "unchanged":
        moved = f"No shift {what and 'of '}{what}{way} found by {method}"
    if result.status == "backward":
        moved = f"Moved {what}backward, instead of {way}, with {means}"
    limit = "" if result.ceiling is None else f" No budget can pass {ceiling_text(result, 6)}."
    return f"{moved}{', which is optimal' if result.optimal else ''}.{limit}"


def _bracket(result: Figures) -> str:
    if result.optimal:
        return "which is optimal"
    if result.norm:
        return f"and no less than {bound_text(result.lower_bound or 0, 3, upper=False)} can do it"
    least = "no cost below" if result.priced else "no fewer than"
    return f"and {least} {result.lower_bound:,} can do it"


def _price(result: Figures) -> str:
    stooges = counted(result.l0, "stooge")
    if result.norm:
        size = {1.0: "a total change of", 2.0: "a change of length"}.get(
            result.norm, "a drift of up to"
        )
        return f"{size} {result.spent:.6g} over {stooges}"
    if result.stooge != "resistance":
        kind = "opinion stooge" if result.stooge == "opinion" else "stubborn opinion stooge"
        stooges = counted(result.l0, kind)
    return f"{stooges} at a cost of {result.cost:,}" if result.priced else stooges


def flip_price(result: Figures) -> float:
    """What a flip spends in its own norm, and infinity if there was none."""
    return result.spent if result.status in ("flipped", "already") else math.inf


def cost_of(result: Figures) -> float:
    """The same, but infinite only if that is proved. It is NaN if a flip was merely not found."""
    return math.nan if result.status == "not-found" else flip_price(result)


def by_danger(results: Iterable[R]) -> list[R]:
    """The cheapest flip first, and one that is proved impossible last."""
    return sorted(results, key=lambda result: (flip_price(result), result.status == "impossible"))


def ways(*results: Figures | None) -> str:
    """The directions of some flips, in words."""
    directions = {result.direction for result in results if result}
    return " or ".join(sorted(directions, reverse=True))
