"""The report's verdict and its caveats."""

import numpy as np

from fjsway._base.words import counted
from fjsway._model.votes import tie_margin
from fjsway._results.result import Result
from fjsway._results.summary import statistic_name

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
        return "That is proved to be the minimum."
    least = "no fewer than" if flip.cost == flip.l0 else "no cost below"
    return (
        f"A cheaper flip may exist, but it is proved that {least} {flip.lower_bound:,} can do it."
    )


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
    side = f"{'above' if flip.direction == 'up' else 'below'} {flip.threshold:g}"
    if flip.status == "already":
        return [f"The vote is already {side}.", now]
    if flip.status == "not-found":
        return ["No flip was found, which does not prove that there is none.", now]
    if flip.status == "impossible":
        reach = "Too few" if flip.reachable_votes is None else f"At most {flip.reachable_votes:,}"
        proof = (
            f"{reach} voters can be brought {side}, whatever resistances change, and a flip needs "
            f"{flip.votes_needed:,}. That is proved."
        )
        return ["This vote cannot be flipped.", now, proof]

    lines = [
        f"Changing {_price(flip)} flips this vote.",
        now,
        f"The cheapest flip found changes how easily {flip.l0:,} of {len(net):,} people "
        f"({flip.l0 / len(net):.1%}) are persuaded, and brings {flip.votes:,} voters {side}.",
        _minimum(flip),
    ]
    if audit.defence and audit.defence.protected:
        after, protecting = audit.defence.after, counted(len(audit.defence.protected), "node")
        if after.status == "impossible":
            lines.append(f"Protecting {protecting} makes a flip impossible.")
        elif after.status == "flipped":
            lines.append(
                f"With {protecting} protected, the cheapest flip found takes {_price(after)}."
            )
    return lines
