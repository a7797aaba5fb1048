"""When an opinion is a vote, and how many votes make a flip."""

import math

import numpy as np

from fjsway._base.scale import beyond_0_to_1
from fjsway._base.types import Floats
from fjsway._base.warning import warn

from .network import Network


class _Half(float):
    """The default threshold, told apart from a 0.5 that the caller chose."""


DEFAULT_THRESHOLD: float = _Half(0.5)


def warn_of_scale(net: Network, threshold: float) -> None:
    low, high = net.opinions.min(), net.opinions.max()
    if isinstance(threshold, _Half) and beyond_0_to_1(net.opinions):
        warn(
            f"opinions run from {low:.3g} to {high:.3g}, but the default threshold of 0.5 suits "
            "0 to 1; set `threshold` to the point that divides the vote"
        )


def tie_margin(opinions: Floats) -> float:
    """How far past the threshold an opinion must be to count as a vote."""
    return 1e-9 * max(1.0, float(np.abs(opinions).max()))


def votes_needed(voters: int, quantile: float) -> int:
    """More than (1 − quantile) of the voters. In floats, (1 − 0.9) · 10 falls short of 1."""
    return min(math.floor((1 - quantile) * voters * (1 + 1e-13)) + 1, voters)


def quantile_of(values: Floats, quantile: float) -> float:
    """np.quantile, which is several times slower because it partitions at more than one place."""
    rank, fraction = divmod(quantile * (len(values) - 1), 1)
    parted = np.partition(values, int(rank))
    lower = parted[int(rank)]
    return float(lower + fraction * (parted[int(rank) + 1 :].min() - lower) if fraction else lower)
