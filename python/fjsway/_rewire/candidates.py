"""The pairs that `rewire` chooses among: those given, all edges, or the most promising of all."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._base.types import Floats, Ints
from fjsway._model.network import Network
from fjsway._read.pairs import node_pairs

# A pair is one number, u·n + v. On an undirected network u ≤ v.
Estimate: TypeAlias = Callable[[Ints], Floats]  # of the gains; −∞ where the action cannot apply


def keys_of(net: Network, u: Any, v: Any) -> Ints:
    u, v = np.asarray(u, np.int64), np.asarray(v, np.int64)
    return u * len(net) + v if net.directed else np.minimum(u, v) * len(net) + np.maximum(u, v)


def distinct(keys: Ints) -> Ints:
    keys = np.sort(keys, axis=None)
    return keys[np.diff(keys, prepend=-1) > 0]


def listed(net: Network, candidates: Any, adding: bool) -> Ints | None:
    """None for all pairs that are no edge."""
    if candidates is None:
        return None if adding else distinct(keys_of(net, *net._adjacency.nonzero()))
    u, v, place = node_pairs(candidates, net.nodes)
    if len(u):
        present = np.asarray(net._adjacency[u, v]).ravel() > 0
        if (wrong := np.flatnonzero(present | (u == v) if adding else ~present)).size:
            row = int(wrong[0])
            cause = (
                "is an edge already"
                if present[row]
                else "is a self-loop"
                if adding
                else "is no edge"
            )
            raise ValueError(
                f"{place(row)}: {(net.nodes[u[row]], net.nodes[v[row]])!r} {cause}, so it cannot "
                + ("be added" if adding else "be removed")
            )
    return distinct(keys_of(net, u, v))


def best_of(gains: Floats, count: int) -> Ints:
    """The positions of the highest, the best first."""
    count = min(count, len(gains))
    rows = np.sort(np.argpartition(-gains, count - 1)[:count]) if count else np.zeros(0, np.int64)
    return rows[np.argsort(-gains[rows], kind="stable")]


def promising(net: Network, x: Floats, estimate: Estimate, rng: np.random.Generator) -> Ints:
    """New edges worth a closer look.

    A node gains by hearing someone far above it or far below. So the nodes that would gain most
    with either are paired with each other and the extremes, and the best of those with many more.
    """
    n, few = len(net), tuning.paired_nodes
    highest, lowest = best_of(x, few), best_of(-x, few)
    everyone = np.arange(n) if n < tuning.scanned_pairs else rng.choice(n, tuning.scanned_pairs)
    eager = [
        everyone[best_of(estimate(keys_of(net, everyone, far)), few)]
        for far in (*highest[:2], *lowest[:2])
    ]
    pool = distinct(np.concatenate([highest, lowest, *eager, rng.choice(n, few)]))
    keys = distinct(keys_of(net, pool[:, None], pool))
    leaders = keys[best_of(estimate(keys), few)]
    ends = np.array(list(dict.fromkeys(np.column_stack(np.divmod(leaders, n)).ravel().tolist())))
    ends = ends[: int(np.clip(tuning.scanned_pairs // len(everyone), 1, few // 2)), None]
    rows = keys_of(net, ends, everyone).ravel(), keys_of(net, everyone, ends).ravel()
    return distinct(np.concatenate([keys, *rows[: 1 + net.directed]]))
