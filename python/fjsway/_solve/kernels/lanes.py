"""Sums that vectorise, and are the same on every CPU.

A loop takes its terms in blocks, and adds each to the running sum of its place in the block. Its
index is unsigned, which spares the test for one that counts from the end.
"""

from fjsway._base.types import Floats

from .jit import kernel

LANES = 256


@kernel
def total_of(sums: Floats) -> float:
    """Of LANES running sums."""
    a = b = c = d = 0.0
    for lane in range(0, LANES, 4):
        a, b, c, d = a + sums[lane], b + sums[lane + 1], c + sums[lane + 2], d + sums[lane + 3]
    return (a + b) + (c + d)
