"""The pairs that `rewire` chooses among: how they are numbered, and the most promising of all."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._base.types import Floats, Ints
from fjsway._model.network import Network

# A pair is one number, u·n + v. On an undirected network u ≤ v.
Estimate: TypeAlias = Callable[[Ints], Floats]  # of the gains; −∞ where the action cannot apply


def keys_of(net: Network, u: Any, v: Any) -> Ints:
    u, v = np.asarray(u, np.int64), np.asarray(v, np.int64)
    return u * len(net) + v if net.directed else np.minimum(u, v) * len(net) + np.maximum(u, v)


def distinct(keys: Ints) -> Ints:
    keys = np.sort(keys, axis=None)
    return keys[np.diff(keys, prepend=-1) > 0]


def best_of(gains: Floats, count: int) -> Ints:
    """The positions of the highest, the best first."""
    count = min(count, len(gains))
    rows = np.sort(np.argpartition(-gains, count - 1)[:count]) if count else np.zeros(0, np.int64)
    return rows[np.argsort(-gains[rows], kind="stable")]


def promising(
    net: Network, x: Floats, estimate: Estimate, known: Ints, rng: np.random.Generator
) -> Ints:
    """New edges worth a closer look, which those `known` from the last round may be again.

    What a node gains from an edge depends mostly on the opinion at its other end. So each is tried
    with a few that span the opinions, and those that gain most are paired with each other. The ends
    of the best pairs then seek their best partners among many more, and those in turn theirs.
    """
    n, few = len(net), tuning.paired_nodes
    scanned = tuning.scanned_pairs
    everyone = np.arange(n) if n < scanned else rng.choice(n, scanned)
    ranked = everyone[np.argsort(x[everyone])]
    places = (np.arange(tuning.spanning_nodes) - rng.random()) / (tuning.spanning_nodes - 2)
    spanning = ranked[(places.clip(0, 1) * (len(ranked) - 1)).astype(int)]
    eager = [everyone[best_of(estimate(keys_of(net, everyone, v)), few)] for v in spanning]
    pool = np.concatenate([best_of(x, few), best_of(-x, few), spanning, *eager])
    keys, done = distinct(np.append(keys_of(net, pool[:, None], pool), known)), set[int]()
    for _ in range(2):
        keys = keys[best_of(estimate(keys), scanned // 10)]
        leaders = dict.fromkeys(np.column_stack(np.divmod(keys[: 4 * few], n)).ravel().tolist())
        ends = [u for u in leaders if u not in done][: min(max(scanned // len(everyone), 1), few)]
        done.update(ends)
        column = np.array(ends, np.int64)[:, None]
        rows = keys_of(net, column, everyone).ravel(), keys_of(net, everyone, column).ravel()
        keys = distinct(np.concatenate([keys, *rows[: 1 + net.directed]]))
    return keys
