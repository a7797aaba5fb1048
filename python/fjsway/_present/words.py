"""The report's verdict and its caveats."""

import math
from collections.abc import Iterator

from fjsway._analyse.uncertainty.table import findings
from fjsway._base.types import Floats
from fjsway._base.words import bound_text, counted, people
from fjsway._model.network import Network
from fjsway._model.votes import Electorate
from fjsway._results.figures import is_plain, turned
from fjsway._results.result import Result
from fjsway._results.summary import (
    IF_EXACT,
    amount,
    empty_caveat,
    fill_caveat,
    past,
    stakes,
    statistic_name,
    ways,
)

from .findings import Findings

_CHANGED = {
    "resistance": "resistances",
    "opinion": "innate opinions",
    "both": "innate opinions and resistances",
}


def changed(flip: Result) -> str:
    """What the flip's stooges change."""
    return _CHANGED[flip.stooge]


def _attacker(flip: Result, net: Network) -> str:
    ranged, person = net._record.range is not None, "any unprotected person"
    power = f"move the innate opinion of {person} to the extreme of the side that it wants to win"
    limit = ", and changes no resistance"
    if flip.stooge == "resistance":
        power = f"set the resistance of {person} to any value{' in their range' if ranged else ''}"
        limit = ", and changes no innate opinion"
    elif flip.stooge == "both":
        stubborn = "as stubborn as their range allows" if ranged else "wholly stubborn"
        power, limit = f"{power}, and with it make them {stubborn}", ""
    return (
        f"The attacker knows the whole network, and can {power}. "
        f"The attacker adds no accounts or edges{limit}."
    )


def limits(audit: Findings) -> list[str]:
    fixed = "Who votes, and where, is taken as given. Only opinions move."
    return [
        "Opinions follow the Friedkin-Johnsen model: each person blends a fixed innate opinion "
        "with the average of those they listen to, until nothing moves. Real people may do "
        "otherwise.",
        "The edges, opinions and resistances are usually estimates, and a resistance of 0.5 for "
        "everyone is a default, not a measurement. Each assumption is tried alone, at a usual "
        "size; the real errors may be larger, and come together.",
        _attacker(audit.flip, audit.network),
        *([] if is_plain(audit.flip) else [fixed]),
        "Finding the cheapest flip is NP-hard. Unless it is called optimal, the flip found is an "
        "upper bound on the true cost, and only the stated minimum is proved, "
        f"{IF_EXACT}.",
        "Protection is taken to be absolute, and its benefit is that against the cheapest flip "
        "found.",
        "A person named here holds a place in the network. Nothing here says that anyone has been "
        "manipulated, or has done anything.",
    ]


def _price(flip: Result) -> str:
    return f"{people(flip.l0)} at a cost of {flip.cost:,}" if flip.priced else people(flip.l0)


def way(audit: Findings, *flips: Result | None) -> str:
    """Where some flips go: up or down, or to the side of that name."""
    if audit.sides is None:
        return ways(*flips)
    directions = ways(*flips).split(" or ")
    return " or ".join(f"to {audit.sides[direction == 'up']}" for direction in directions)


def side(audit: Findings, direction: str) -> str:
    """Where the voters of one side are."""
    place = past(direction, audit.flip.threshold)
    return f"for {audit.sides[direction == 'up']}" if audit.sides else place


def _minimum(audit: Findings, flip: Result) -> str:
    if flip.optimal:
        least = "minimum cost" if flip.priced else "minimum"
        return f"That is proved to be the {least} for a flip {way(audit, flip)}, {IF_EXACT}."
    least = "no cost below" if flip.priced else "no fewer than"
    return (
        f"A cheaper flip {way(audit, flip)} may exist, but it is proved that {least} "
        f"{flip.lower_bound:,} can do it, {IF_EXACT}."
    )


def unprotected(net: Network) -> str:
    """The word that a statement about all resistances needs if some cannot change."""
    return "unprotected " if net.protected.any() else ""


def allowed(net: Network) -> str:
    """The words that such a statement needs if resistances have ranges."""
    return " within the resistances' ranges" if net._record.range else ""


def _effect(flip: Result) -> str:
    if flip.districts:
        turns = f"turns {counted(len(turned(flip)), 'district')}"
        return f"{turns}, which leaves {flip.seats:,} of {flip.total_seats:,} seats"
    if flip.total_turnout is None:
        return f"leaves {counted(flip.votes, 'voter')}"
    return f"leaves {amount(flip.votes)} of {amount(flip.total_turnout)} votes by turnout"


def _finding(audit: Findings, flip: Result) -> Iterator[str]:
    net, aim, place = audit.network, way(audit, flip), side(audit, flip.direction)
    if flip.status == "impossible":
        unit, reachable, needed = stakes(flip)
        reach = "Too few" if reachable is None else f"At most {amount(reachable)}"
        won = "won" if audit.sides or flip.districts else "brought"
        yield (
            f"{reach} {'voters' if is_plain(flip) else unit} can be {won} {place}, whatever "
            f"{unprotected(net)}{changed(flip)} change{allowed(net)}, and a flip {aim} needs "
            f"{needed}. That is proved, {IF_EXACT}."
        )
    elif flip.status == "flipped":
        share = f"{flip.l0 / len(net):.1%}" if 1000 * flip.l0 >= len(net) else "under 0.1%"
        some = f"{flip.l0:,} of {len(net):,} people ({share})"
        change = f"the {changed(flip)} of {some}"
        if flip.stooge == "resistance":
            change = f"how easily {some} are persuaded"
        yield (
            f"The cheapest flip {aim} that was found changes {change}, and "
            f"{_effect(flip)} {place}. {_minimum(audit, flip)}"
        )
    elif flip.status == "not-found":
        yield f"The search for a flip {aim} found none."
    if flip.timed_out:
        yield f"The time limit cut the search for a flip {aim} short."


def _safety(audit: Findings) -> Iterator[str]:
    net, easiest, aim = audit.network, audit.drifts[0], way(audit, *audit.drifts)
    if easiest.status == "impossible":
        if audit.flip.stooge != "resistance":
            yield f"No change of {unprotected(net)}resistances alone{allowed(net)} flips it {aim}."
        return
    line = f"No safety margin against a drift of the resistances is known for a flip {aim}."
    if audit.safety_margin:
        line = (
            f"The proved safety margin is {bound_text(audit.safety_margin, 3, upper=False)}: "
            f"{IF_EXACT}, and no {unprotected(net)}resistance drifts by more{allowed(net)}, "
            f"there is no flip {aim}."
        )
    if easiest.status == "flipped":
        enough = bound_text(easiest.spent, 3, upper=True)
        line += f" A drift of up to {enough} in each can flip the vote {way(audit, easiest)}."
    late = any(drift.timed_out for drift in audit.drifts)
    yield f"{line} The time limit cut this short." if late else line


def protection(audit: Findings) -> list[str]:
    """A paragraph on what the defence buys on the network as given, if it protects anyone."""
    if not (defence := audit.defence) or not defence.protected:
        return []
    after, more = defence.after, "more " if audit.network.protected.any() else ""
    nodes = counted(len(defence.protected), f"{more}node")
    aim = way(audit, after, defence.other_after)
    if after.status == "impossible":
        lines = [f"Protecting {nodes} makes a flip {aim} impossible, {IF_EXACT}."]
    elif after.status == "flipped":
        lines = [f"With {nodes} protected, the cheapest flip found, {aim}, takes {_price(after)}."]
        flips = filter(None, (after, defence.other_after))
        lines += (_minimum(audit, flip) for flip in flips if flip.status == "flipped")
    else:
        lines = [f"With {nodes} protected, no flip {aim} was found, but one may exist."]
    if defence.timed_out:
        lines += [
            "The time limit cut the defence short, so a longer search may find a cheaper flip."
        ]
    return [" ".join(lines)]


def _range(audit: Findings) -> str:
    if not audit.assumptions or len(audit.assumptions) == 1:
        return "Other inputs were not tried, and a few wrong labels can change such an answer."
    rows = [row for row in audit.assumptions if not math.isnan(row["cost"])]
    tried = f"the {counted(len(audit.assumptions) - 1, 'other assumption')} tried"
    aim, unit = way(audit, audit.flip), "cost" if audit.flip.priced else "number of people needed"

    def span(low: str, high: str) -> str:
        ends = min(row[low] for row in rows), max(row[high] for row in rows)
        return " to ".join("no flip at all" if end == math.inf else f"{end:,}" for end in ends)

    text = f"Inputs are never exact. Over {tried}, the {unit} ranges from {span('cost', 'cost')}"
    if span("low", "high") != span("cost", "cost"):
        text += f", and in single scenarios from {span('low', 'high')}"
    if all(row["low"] == math.inf for row in rows):
        text = f"No scenario of {tried} allows a flip {aim} either"
    return f"{text}. Only a flip {aim} was tried under them." if audit.other_way else f"{text}."


def standing(electorate: Electorate, opinions: Floats) -> dict[str, list[float]]:
    """The votes, and any seats: above the threshold, below it and tied. An empty district ties."""
    unit = "votes" if electorate.net._record.turnout is None else "votes by turnout"
    counts = {unit: list(map(electorate.count, electorate.sides(opinions)))}
    if seats := electorate.net.seats:
        above, below = electorate.seats(opinions), electorate.mirrored().seats(-opinions)
        counts["seats"] = [above, below, sum(seats.values()) - above - below]
    return counts


def _now(audit: Findings) -> str:
    flip, electorate = audit.flip, Electorate(audit.network, audit.flip.threshold)
    lower, lines = side(audit, "down") if audit.sides else "below", []
    for unit, (above, below, tied) in standing(electorate, flip.opinions_before).items():
        rest = f", with {amount(tied)} tied" if tied else ""
        counts = f"{amount(above)} {side(audit, 'up')} and {amount(below)} {lower}"
        lines.append(f"The {unit.replace('votes', 'vote')} now: {counts}{rest}.")
    statistic = statistic_name(flip).removesuffix(" opinion")
    lines.append(f"The {statistic} opinion is {flip.median_before:.3g}.")
    return " ".join(lines + empty_caveat(flip))


def verdict_lines(audit: Findings) -> tuple[list[str], list[str]]:
    """The headline and what a committee must know; and then the details of the flip as given."""
    flip, other = audit.flip, audit.other_way
    headline = {
        "already": f"The vote is already {side(audit, flip.direction)}, {IF_EXACT}.",
        "not-found": f"No flip {way(audit, flip, other)} was found, but one may exist.",
        "impossible": f"This vote, {IF_EXACT}, cannot be flipped {way(audit, flip, other)}.",
        "flipped": f"Changing {_price(flip)} flips this vote {way(audit, flip)}, {IF_EXACT}.",
    }
    details = [_now(audit), *_finding(audit, flip)]
    if other:
        details += ["Neither side has won, so the other way counts too.", *_finding(audit, other)]
    if audit.drifts:
        details += _safety(audit)
    details += fill_caveat(flip, ".")
    defence = protection(audit)
    verdict = [headline[flip.status], _range(audit)]
    if not audit.assumptions:
        return verdict, details + defence
    weakest, *rest = findings(audit.assumptions, way(audit, flip))
    return [*verdict, weakest, *defence, *rest], details
