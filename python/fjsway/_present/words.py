"""The report's verdict and its caveats."""

from collections.abc import Iterator

import numpy as np

from fjsway._analyse.defence.outcome import Defence
from fjsway._base.words import bound_text, counted
from fjsway._model.network import Network
from fjsway._model.votes import tie_margin
from fjsway._results.result import Result
from fjsway._results.summary import statistic_name, ways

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
    person, ranged = "any unprotected person", net._range is not None
    extreme = "to the extreme of the side that it wants to win"
    power, limit = {
        "resistance": (
            f"set the resistance of {person} to any value{' in their range' * ranged}",
            ", and changes no innate opinion",
        ),
        "opinion": (
            f"move the innate opinion of {person} {extreme}",
            ", and changes no resistance",
        ),
        "both": (
            f"move the innate opinion of {person} {extreme}, and with it make them "
            + ("as stubborn as their range allows" if ranged else "wholly stubborn"),
            "",
        ),
    }[flip.stooge]
    return (
        f"The attacker knows the whole network, and can {power}. "
        f"The attacker adds no accounts or edges{limit}."
    )


def assumptions(audit: Findings) -> list[str]:
    return [
        "Opinions follow the Friedkin-Johnsen model: each person blends a fixed innate opinion "
        "with the average of those they listen to, until nothing moves. Real people may do "
        "otherwise.",
        "The edges, opinions and resistances are taken as given. They are usually estimates, and a "
        "resistance of 0.5 for everyone is a default, not a measurement.",
        _attacker(audit.flip, audit.network),
        "Finding the cheapest flip is NP-hard. Unless it is called optimal, the flip found is an "
        "upper bound on the true cost, and only the stated minimum is proved.",
        "Protection is taken to be absolute, and its benefit is that against the cheapest flip "
        "found.",
        "A person named here holds a place in the network. Nothing here says that anyone has been "
        "manipulated, or has done anything.",
    ]


def _price(flip: Result) -> str:
    people = f"{flip.l0:,} {'person' if flip.l0 == 1 else 'people'}"
    return f"{people} at a cost of {flip.cost:,}" if flip.priced else people


def _minimum(flip: Result) -> str:
    if flip.optimal:
        return (
            f"That is proved to be the minimum{' cost' * flip.priced} for a flip {flip.direction}."
        )
    least = "no cost below" if flip.priced else "no fewer than"
    return (
        f"A cheaper flip {flip.direction} may exist, but it is proved that {least} "
        f"{flip.lower_bound:,} can do it."
    )


def _side(flip: Result) -> str:
    return f"{'above' if flip.direction == 'up' else 'below'} {flip.threshold:g}"


def unprotected(net: Network) -> str:
    """The word that a statement about all resistances needs if some cannot change."""
    return "unprotected " * bool(net.protected.any())


def allowed(net: Network) -> str:
    """The words that such a statement needs if resistances have ranges."""
    return " within the resistances' ranges" * (net._range is not None)


def _finding(flip: Result, net: Network) -> Iterator[str]:
    if flip.status == "impossible":
        reach = "Too few" if flip.reachable_votes is None else f"At most {flip.reachable_votes:,}"
        yield (
            f"{reach} voters can be brought {_side(flip)}, whatever {unprotected(net)}"
            f"{changed(flip)} change{allowed(net)}, and a flip {flip.direction} needs "
            f"{flip.votes_needed:,}. That is proved."
        )
    elif flip.status == "flipped":
        share = f"{flip.l0 / len(net):.1%}" if 1000 * flip.l0 >= len(net) else "under 0.1%"
        people = f"{flip.l0:,} of {len(net):,} people ({share})"
        change = f"the {changed(flip)} of {people}"
        if flip.stooge == "resistance":
            change = f"how easily {people} are persuaded"
        yield (
            f"The cheapest flip {flip.direction} that was found changes {change}, and leaves "
            f"{counted(flip.votes, 'voter')} {_side(flip)}."
        )
        yield _minimum(flip)
    elif flip.status == "not-found":
        yield f"The search for a flip {flip.direction} found none."
    if flip.timed_out:
        yield f"The time limit cut the search for a flip {flip.direction} short."


def _safety(audit: Findings) -> Iterator[str]:
    net, easiest, way = audit.network, audit.drifts[0], ways(*audit.drifts)
    if easiest.status == "impossible":
        if audit.flip.stooge != "resistance":
            yield f"No change of {unprotected(net)}resistances alone{allowed(net)} flips it {way}."
        return
    line = f"No safety margin against a drift of the resistances is proved for a flip {way}."
    if audit.safety_margin:
        line = (
            f"The proved safety margin is {bound_text(audit.safety_margin, 3, upper=False)}: if no "
            f"{unprotected(net)}resistance drifts by more{allowed(net)}, and nothing else "
            f"changes, there is no flip {way}."
        )
    if easiest.status == "flipped":
        enough = bound_text(easiest.spent, 3, upper=True)
        line += f" A drift of up to {enough} in each can flip the vote {easiest.direction}."
    yield line + " The time limit cut this short." * any(r.timed_out for r in audit.drifts)


def _protection(defence: Defence, net: Network) -> Iterator[str]:
    after, more = defence.after, "more " * bool(net.protected.any())
    nodes, way = counted(len(defence.protected), f"{more}node"), ways(after, defence.other_after)
    if after.status == "impossible":
        yield f"Protecting {nodes} makes a flip {way} impossible."
    elif after.status == "flipped":
        yield f"With {nodes} protected, the cheapest flip found, {way}, takes {_price(after)}."
        yield from (
            _minimum(r) for r in (after, defence.other_after) if r and r.status == "flipped"
        )
    else:
        yield f"With {nodes} protected, no flip {way} was found, but one may exist."
    if defence.timed_out:
        yield "The time limit cut the defence short, so a longer search may find a cheaper flip."


def verdict_lines(audit: Findings) -> list[str]:
    """The headline, and then the vote now, the cheapest flip, its limits and the defence."""
    flip, net = audit.flip, audit.network
    past, margin = flip.opinions_before[net.voters] - flip.threshold, tie_margin(net.opinions)
    above, below = int(np.sum(past > margin)), int(np.sum(past < -margin))
    tied = len(past) - above - below
    now = (
        f"The vote now: {above:,} above {flip.threshold:g} and {below:,} below"
        f"{f', with {tied:,} tied' * (tied > 0)}. "
        f"The {statistic_name(flip.quantile)} opinion is {flip.median_before:.3g}."
    )
    other, way = audit.other_way, ways(flip, audit.other_way)
    headline = {
        "already": f"The vote is already {_side(flip)}.",
        "not-found": f"No flip {way} was found, which does not prove that there is none.",
        "impossible": f"This vote cannot be flipped {way}.",
        "flipped": f"Changing {_price(flip)} flips this vote {flip.direction}.",
    }
    lines = [headline[flip.status], now, *_finding(flip, net)]
    if other:
        lines += ["Neither side has won, so the other way counts too.", *_finding(other, net)]
    if audit.drifts:
        lines += _safety(audit)
    if audit.defence and audit.defence.protected:
        lines += _protection(audit.defence, net)
    return lines
