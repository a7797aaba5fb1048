"""The report's verdict and its caveats."""

from collections.abc import Iterator

import numpy as np

from fjsway._analyse.defence.outcome import Defence
from fjsway._base.words import counted
from fjsway._model.network import Network
from fjsway._model.votes import tie_margin
from fjsway._results.result import Result
from fjsway._results.summary import statistic_name, ways

from .findings import Findings

ASSUMPTIONS = (
    "Opinions follow the Friedkin-Johnsen model: each person blends a fixed innate opinion with "
    "the average of those they listen to, until nothing moves. Real people may do otherwise.",
    "The edges, opinions and resistances are taken as given. They are usually estimates, and a "
    "resistance of 0.5 for everyone is a default, not a measurement.",
    "The attacker knows the whole network, and can set the resistance of any unprotected person to "
    "any value. The attacker adds no accounts or edges, and changes no innate opinion.",
    "Finding the cheapest flip is NP-hard. Unless it is called optimal, the flip found is an upper "
    "bound on the true cost, and only the stated minimum is proved.",
    "Protection is taken to be absolute, and its benefit is that against the cheapest flip found.",
    "A person named here holds a place in the network. Nothing here says that anyone has been "
    "manipulated, or has done anything.",
)


def _price(flip: Result) -> str:
    people = f"{flip.l0:,} {'person' if flip.l0 == 1 else 'people'}"
    return people if flip.cost == flip.l0 else f"{people}, at a cost of {flip.cost:,}"


def _minimum(flip: Result) -> str:
    if flip.optimal:
        return f"That is proved to be the minimum for a flip {flip.direction}."
    least = "no fewer than" if flip.cost == flip.l0 else "no cost below"
    return (
        f"A cheaper flip {flip.direction} may exist, but it is proved that {least} "
        f"{flip.lower_bound:,} can do it."
    )


def _side(flip: Result) -> str:
    return f"{'above' if flip.direction == 'up' else 'below'} {flip.threshold:g}"


def unprotected(net: Network) -> str:
    """The word that a statement about all resistances needs if some cannot change."""
    return "unprotected " * bool(net.protected.any())


def _finding(flip: Result, net: Network) -> Iterator[str]:
    if flip.status == "impossible":
        reach = "Too few" if flip.reachable_votes is None else f"At most {flip.reachable_votes:,}"
        yield (
            f"{reach} voters can be brought {_side(flip)}, whatever {unprotected(net)}resistances "
            f"change, and a flip {flip.direction} needs {flip.votes_needed:,}. That is proved."
        )
    elif flip.status == "flipped":
        share = f"{flip.l0 / len(net):.1%}" if 1000 * flip.l0 >= len(net) else "under 0.1%"
        yield (
            f"The cheapest flip {flip.direction} that was found changes how easily {flip.l0:,} of "
            f"{len(net):,} people ({share}) are persuaded, and leaves "
            f"{counted(flip.votes, 'voter')} {_side(flip)}."
        )
        yield _minimum(flip)
    elif flip.status == "not-found":
        yield f"The search for a flip {flip.direction} found none."
    if flip.timed_out:
        yield f"The time limit cut the search for a flip {flip.direction} short."


def _protection(defence: Defence, net: Network) -> Iterator[str]:
    after, more = defence.after, "more " * bool(net.protected.any())
    nodes, way = counted(len(defence.protected), f"{more}node"), ways(after, defence.other_after)
    if after.status == "impossible":
        yield f"Protecting {nodes} makes a flip {way} impossible."
    elif after.status == "flipped":
        yield f"With {nodes} protected, the cheapest flip found, {way}, takes {_price(after)}."
    else:
        yield f"With {nodes} protected, no flip {way} was found, but one may exist."
    if defence.timed_out:
        yield "The time limit cut the defence short, so a longer search may find a cheaper flip."


def verdict_lines(audit: Findings) -> list[str]:
    """The headline, and then the vote now, the cheapest flip, its minimum and the defence."""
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
    if audit.defence and audit.defence.protected:
        lines += _protection(audit.defence, net)
    return lines
