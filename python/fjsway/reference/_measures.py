"""The objectives, as their definitions read."""

import numpy as np

from fjsway._base.types import Floats, Mask, Sparse

NAMES = (
    *("median", "mean", "polarization", "mse"),
    *("disagreement", "conflict", "controversy", "polarization_disagreement"),
)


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
    if name == "polarization_disagreement":
        spread = float(x[voters].var() * voters.sum())
        return spread + measure("disagreement", weights, halved, s, voters, x)
    return float(np.sum((x - s if name == "conflict" else x) ** 2))


def measure_slope(
    name: str, weights: Sparse, halved: bool, s: Floats, voters: Mask, x: Floats
) -> Floats:
    """∂f/∂x."""
    share, middle = voters / voters.sum(), np.flatnonzero(voters)[np.argsort(x[voters])]
    pulls = 2 * weights.data * (x[weights.row] - x[weights.col]) / (1 + halved)
    edges = np.bincount(weights.row, pulls, len(x)) - np.bincount(weights.col, pulls, len(x))
    return {
        "median": np.bincount(middle[[(len(middle) - 1) // 2, len(middle) // 2]], None, len(x)) / 2,
        "mean": share,
        "polarization": 2 * share * (x - share @ x),
        "mse": 2 * share * (x - share @ s),
        "disagreement": edges,
        "conflict": 2 * (x - s),
        "controversy": 2 * x,
        "polarization_disagreement": 2 * voters * (x - share @ x) + edges,
    }[name]
