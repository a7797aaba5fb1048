"""The unit of the opinions, which defaults follow."""

from .types import Floats

PAPER_TAU = 25.0  # the steepness of the sigmoid, for opinions from 0 to 1


def beyond_0_to_1(opinions: Floats) -> bool:
    """A normal sample meant for 0 to 1 may stray a little way out."""
    return bool(opinions.min() < -0.25 or opinions.max() > 1.25)


def unit_scale(opinions: Floats) -> tuple[float, float] | None:
    """The ends of the scale from 0 to 1 or of its mirror image, if the opinions lie on one.

    Opinions near 0 fit both. They belong to the side on which they reach further, or else to both.
    """
    low, high = float(opinions.min()), float(opinions.max())
    if low == high == 0:
        return 0.0, 1.0
    if (beyond_0_to_1(opinions) and beyond_0_to_1(-opinions)) or max(-low, high) <= 0.05:
        return None
    return (-1.0 if -low >= high else 0.0), (1.0 if high >= -low else 0.0)


def opinion_unit(opinions: Floats) -> float:
    """1 for opinions on a scale from 0 to 1 or its mirror image, and otherwise their range."""
    low, high = float(opinions.min()), float(opinions.max())
    return 1.0 if unit_scale(opinions) else max(high - low or abs(high) or 1.0, 1e-90)
