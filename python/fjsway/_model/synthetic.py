"""Made-up opinions, for generated graphs and for edge lists that come without any."""

import numpy as np

from fjsway._base import checks
from fjsway._base.limits import MAX_NODES
from fjsway._base.types import Floats, Sparse

from .partition import halves

_SAMPLED = ("normal", "lognormal", "bimodal")
SYNTHETIC = (*_SAMPLED, "uniform", "partition")


def sample_opinions(
    n: int, kind: str = "normal", *, mean: float = 0.45, std: float = 0.1, seed: int = 0
) -> Floats:
    """Opinions clipped to [0, 1]. The bimodal ones are mean ± std, by a fair coin."""
    kind = checks.choice("opinions", kind, _SAMPLED)
    mean, std = checks.number("mean", mean, 0, 1, strict=True), checks.number("std", std, 0)
    rng, n = _generator(seed), checks.whole("n", n, 1, MAX_NODES)
    if kind == "lognormal":
        variance = np.log1p((std / mean) ** 2)
        return rng.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), n).clip(0, 1)
    noise = rng.normal(size=n) if kind == "normal" else rng.choice([-1.0, 1.0], n)
    return (mean + std * noise).clip(0, 1)


def _generator(seed: int) -> np.random.Generator:
    """Its stream is apart from that which makes a graph from the same seed."""
    return np.random.default_rng([1, checks.whole("seed", seed)])


def synthetic_opinions(adjacency: Sparse, kind: str, seed: int) -> Floats:
    if kind == "partition":
        return halves(adjacency, _generator(seed)).astype(float)
    if kind == "uniform":
        return _generator(seed).random(adjacency.shape[0])
    return sample_opinions(adjacency.shape[0], kind, seed=seed)
