"""The passes between two solves of an ascent, each without temporary arrays."""

import math

import numpy as np

from fjsway._base.types import Floats

from .jit import kernel

_FAINT = 30.0  # e⁻³⁰
_VANISHING = 700.0  # e⁻⁷⁰⁰ is nearly the least float


@kernel
def momentum_step(
    velocity: Floats, gradient: Floats, resistance: Floats, low: Floats, high: Floats, length: float
) -> Floats:
    """Updates the velocity, and returns the resistances moved along it by at most `length`.

    Hubs that already press against an end would set the pace for everyone, so they do not count.
    """
    fastest_bits = pace_bits = np.int64(0)  # sizes are ordered as their bits, which vectorise
    for i in range(len(velocity)):
        velocity[i] = speed = 0.7 * velocity[i] + gradient[i]
        size, own = np.float64(abs(speed)).view(np.int64), resistance[i]
        free = size * (((speed > 0) & (own != high[i])) | ((speed < 0) & (own != low[i])))
        fastest_bits = size if size > fastest_bits else fastest_bits
        pace_bits = free if free > pace_bits else pace_bits
    fastest, pace = np.int64(fastest_bits).view(np.float64), np.int64(pace_bits).view(np.float64)
    factor = length / max(pace, 1e-6 * fastest, 1e-300)
    point = np.empty(len(velocity))
    for i in range(len(velocity)):
        point[i] = resistance[i] + factor * velocity[i]
    return point


@kernel
def shares_near(x: Floats, centre: float, c: float) -> Floats:
    """Equal shares of 1 for the entries within c of the centre, or of the nearest if none is."""
    count = 0
    for i in range(len(x)):
        count += abs(x[i] - centre) < c
    if not count:
        c = np.nextafter(np.abs(x - centre).min() + c, math.inf)
        count = int(np.count_nonzero(np.abs(x - centre) < c))
    shares, share = np.empty(len(x)), 1 / count
    for i in range(len(x)):
        shares[i] = share * (abs(x[i] - centre) < c)
    return shares


@kernel
def sigmoid_slopes(x: Floats, centre: float, tau: float) -> Floats:
    """τσ(1 − σ) for σ = σ(τ(x − centre)), scaled up as a whole if every entry is far out."""
    near = 0
    for i in range(len(x)):
        near += tau * abs(x[i] - centre) <= _FAINT
    nearest, start = (0.0, 0.0) if near else (np.abs(x - centre).min(), _FAINT)
    slopes = np.empty(len(x))
    for i in range(len(x)):
        decay = _decay(start + tau * (abs(x[i] - centre) - nearest))
        slopes[i] = tau * decay / ((1 + decay) * (1 + decay))
    return slopes


@kernel
def _decay(t: float) -> float:
    """e⁻ᵗ, to 1e-9 of itself up to t = 30. Unlike the library's, this series vectorises."""
    part, value = (t if t < _VANISHING else _VANISHING) / -1024, 1.0
    for order in range(5, 0, -1):
        value = 1 + value * (part * (1 / order))
    for _ in range(10):
        value *= value
    return value
