"""The passes between two solves of an ascent, each without temporary arrays."""

import numpy as np

from fjsway._base.types import Floats

from .jit import kernel


@kernel
def momentum_step(
    velocity: Floats, gradient: Floats, resistance: Floats, low: Floats, high: Floats, length: float
) -> Floats:
    """Updates the velocity, and returns the resistances moved along it by at most `length`.

    Hubs that already press against an end would set the pace for everyone, so they do not count.
    """
    fastest, pace = 0.0, 0.0
    for i in range(len(velocity)):
        velocity[i] = speed = 0.7 * velocity[i] + gradient[i]
        free = resistance[i] != (high[i] if speed > 0 else low[i])
        fastest, pace = max(fastest, abs(speed)), max(pace, abs(speed) * free)
    factor = length / max(pace, 1e-6 * fastest, 1e-300)
    point = np.empty(len(velocity))
    for i in range(len(velocity)):
        point[i] = resistance[i] + factor * velocity[i]
    return point


@kernel
def shares_near(x: Floats, centre: float, c: float) -> Floats:
    """Equal shares of 1 for the entries within c of the centre, or of the nearest if none is."""
    count = 0
    for value in x:
        count += abs(value - centre) < c
    if not count:
        c = np.nextafter(np.abs(x - centre).min() + c, np.inf)
        count = int(np.count_nonzero(np.abs(x - centre) < c))
    shares, share = np.empty(len(x)), 1 / count
    for i in range(len(x)):
        shares[i] = share * (abs(x[i] - centre) < c)
    return shares
