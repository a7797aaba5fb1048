"""Small elections, and their votes counted in exact fractions."""

from fractions import Fraction

import numpy as np

from tests import oracle

LABELS = ("north", ("east", 2), 7)


def election(seed, n=6):
    """Whole, fractional or no weights, with or without districts. Some of either are empty."""
    net, rng = oracle.smooth_network(seed, n, directed=seed % 2), np.random.default_rng(seed)
    turnout, voters = rng.integers(0, 5, n) / (1, 4, 1)[seed % 3], rng.random(n) < 0.9
    turnout[0], voters[0] = turnout[0] + 1, True
    given = {} if seed % 6 == 5 else {"turnout": turnout}
    if seed % 6 >= 2:
        districts = [LABELS[k] for k in rng.integers(0, 3, n)]
        seats = {label: int(rng.integers(1, 4)) for label in dict.fromkeys(districts)}
        given |= {"districts": dict(enumerate(districts)), "seats": seats}
    return net.replace(voters=voters, **given)


def count(net, x, threshold=0.5, direction="up"):
    """The votes, the total, each district's margin, the seats, and whether that is a win."""
    past = (x - threshold if direction == "up" else threshold - x) > 1e-9
    weights = [Fraction(w) for w in net.turnout * net.voters]

    def tally(nodes):
        return sum(weights[u] for u in nodes if past[u]), sum(weights[u] for u in nodes)

    votes, total = tally(range(len(net)))
    found = {"votes": votes, "total": total, "wins": 2 * votes > total, "seats": None}
    if net.seats:
        tallies = {k: tally([u for u, d in enumerate(net.districts) if d == k]) for k in net.seats}
        margins = {
            k: float(2 * won / cast - 1) if cast else None for k, (won, cast) in tallies.items()
        }
        seats = sum(net.seats[k] for k, margin in margins.items() if margin and margin > 0)
        found |= {"margins": margins, "seats": seats, "wins": 2 * seats > sum(net.seats.values())}
    return found


def deciding(net, x, direction="up"):
    sign = 1 if direction == "up" else -1
    winning = [t for t in x if count(net, x, t - sign * 1e-8, direction)["wins"]]
    return sign * max((sign * t for t in winning), default=-np.inf)


def flips(net, threshold, direction):
    """The stooges of every flip."""
    alphas, _, settled = oracle.interventions(net)
    return [
        set(np.flatnonzero(alpha != net.resistance))
        for alpha, x in zip(alphas, settled, strict=True)
        if count(net, x, threshold, direction)["wins"]
    ]
