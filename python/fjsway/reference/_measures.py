"""The objectives, as their definitions read."""

import numpy as np

from fjsway._base.types import Floats, Mask, Sparse


def measure(name: str, weights: Sparse, halved: bool, s: Floats, voters: Mask, x: Floats) -> float:
    """`weights` is in COO form. An undirected graph lists each edge twice, and is `halved`."""
    if name == "median":
        return float(np.median(x[voters]))
    if name == "mean":
        return float(x[voters].mean())
    if name == "polarization":
        return float(x[voters].var())
    if name == "mse":
        return float(np.mean((x[voters] - s[voters].mean()) ** 2))
    if name == "disagreement":
        return float(weights.data @ (x[weights.row] - x[weights.col]) ** 2) / (1 + halved)
    return float(np.sum((x - s if name == "conflict" else x) ** 2))
