"""The unit of the opinions, which defaults follow."""

from .types import Floats

PAPER_TAU = 25.0  # the steepness of the sigmoid, for opinions from 0 to 1


def beyond_0_to_1(opinions: Floats) -> bool:
    """A normal sample meant for 0 to 1 may stray a little way out."""
    return bool(opinions.min() < -0.25 or opinions.max() > 1.25)


def opinion_unit(opinions: Floats) -> float:
    """1 for opinions on a scale from 0 to 1 or its mirror image, and otherwise their range."""
    low, high = float(opinions.min()), float(opinions.max())
    if not (beyond_0_to_1(opinions) and beyond_0_to_1(-opinions)) and max(-low, high) > 0.05:
        return 1.0
    return max(high - low or abs(high) or 1.0, 1e-90)
