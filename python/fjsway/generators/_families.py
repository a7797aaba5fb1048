"""The families of synthetic networks."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base import checks
from fjsway._base.limits import MAX_NODES, check_size
from fjsway._model.network import Network
from fjsway._model.synthetic import sample_opinions

__all__ = [
    "communities",
    "deep_hierarchy",
    "gnp",
    "grid",
    "org_chart",
    "power_law",
    "preferential_attachment",
    "random_hierarchy",
    "random_tree",
    "sample_opinions",
    "set_cover",
    "star",
    "trap",
]


def _size(n: int, least: int = 1) -> int:
    return checks.whole("n", n, least, MAX_NODES)


def _rng(seed: int) -> np.random.Generator:
    return np.random.default_rng([0, checks.whole("seed", seed)])


def _network(
    n: int, ends: Any, opinions: str, mean: float, seed: int, directed: bool = False
) -> Network:
    edges = {"source": np.asarray(ends[0], np.int64), "target": np.asarray(ends[1], np.int64)}
    return Network(edges, sample_opinions(n, opinions, mean=mean, seed=seed), directed=directed)


def grid(side: int = 10, *, opinions: str = "normal", mean: float = 0.45, seed: int = 0) -> Network:
    """A square lattice."""
    side = checks.whole("side", side, 1, int(MAX_NODES**0.5))
    ids = np.arange(side * side).reshape(side, side)
    ends = np.append(ids[:, :-1], ids[:-1]), np.append(ids[:, 1:], ids[1:])
    return _network(ids.size, ends, opinions, mean, seed)


def star(n: int = 100, *, opinions: str = "normal", mean: float = 0.45, seed: int = 0) -> Network:
    """Node 0, joined to every other."""
    n = _size(n)
    return _network(n, (np.zeros(n - 1), np.arange(1, n)), opinions, mean, seed)


def gnp(
    n: int = 100, p: float = 0.05, *, opinions: str = "normal", mean: float = 0.45, seed: int = 0
) -> Network:
    """Every pair is joined with probability p."""
    n, p, rng = _size(n), checks.number("p", p, 0, 1), _rng(seed)
    check_size(n, int(p * n * n))
    sources, targets = np.divmod(rng.choice(n * n, rng.binomial(n * n, p), replace=False), n)
    upper = sources < targets
    return _network(n, (sources[upper], targets[upper]), opinions, mean, seed)


def _uniform_tree(n: int, rng: np.random.Generator) -> tuple[Any, Any]:
    """Parents and children of a uniform labelled tree, by Aldous's construction."""
    children, labels = np.arange(1, n), rng.permutation(n)
    return labels[np.minimum(rng.integers(n, size=n - 1), children - 1)], labels[children]


def random_tree(
    n: int = 100, *, opinions: str = "normal", mean: float = 0.45, seed: int = 0
) -> Network:
    """An undirected tree, uniform among all trees on n nodes."""
    n = _size(n)
    return _network(n, _uniform_tree(n, _rng(seed)), opinions, mean, seed)


def preferential_attachment(
    n: int = 100, links: int = 5, *, opinions: str = "normal", mean: float = 0.45, seed: int = 0
) -> Network:
    """Each new node joins `links` earlier ones, chosen in proportion to their degrees."""
    links = checks.whole("links", links, 1)
    n, rng = _size(n, links + 1), _rng(seed)
    check_size(n, 2 * n * links)
    ends = [end for leaf in range(links) for end in (links, leaf)]  # a star to start from
    for node in range(links + 1, n):
        chosen: dict[int, None] = {}
        while len(chosen) < links:
            chosen[ends[rng.integers(len(ends))]] = None
        ends += [end for other in chosen for end in (node, other)]
    return _network(n, (ends[::2], ends[1::2]), opinions, mean, seed)


def communities(
    sizes: Sequence[int] = (50, 10, 10, 10, 10, 10),
    within: float = 0.5,
    between: float = 0.3,
    *,
    opinions: str = "normal",
    mean: float = 0.45,
    seed: int = 0,
) -> Network:
    """A stochastic block model of at most 10,000 nodes."""
    sizes = [checks.whole("a size", size, 1) for size in sizes]
    n = checks.whole("the sum of the sizes", sum(sizes), 1, 10_000)
    within = checks.number("within", within, 0, 1)
    between = checks.number("between", between, 0, 1)
    block = np.repeat(np.arange(len(sizes)), sizes)
    joined = _rng(seed).random((n, n)) < np.where(block[:, None] == block, within, between)
    return _network(n, np.nonzero(np.triu(joined, 1)), opinions, mean, seed)


def org_chart(
    n: int = 100, *, opinions: str = "normal", mean: float = 0.45, seed: int = 0
) -> Network:
    """A hierarchy filled level by level, in which each manager listens to 2 to 5 reports."""
    n = _size(n)
    managers = np.repeat(np.arange(n), _rng(seed).integers(2, 6, n))[: n - 1]
    return _network(n, (managers, np.arange(1, n)), opinions, mean, seed, directed=True)


def random_hierarchy(
    n: int = 100, *, opinions: str = "normal", mean: float = 0.45, seed: int = 0
) -> Network:
    """A uniform random tree, directed away from a random root."""
    n = _size(n)
    return _network(n, _uniform_tree(n, _rng(seed)), opinions, mean, seed, directed=True)


def deep_hierarchy(
    n: int = 100, *, opinions: str = "normal", mean: float = 0.45, seed: int = 0
) -> Network:
    """A hierarchy in which each node reports to one of the five added just before it."""
    children = np.arange(1, n := _size(n))
    parents = children - 1 - _rng(seed).integers(np.minimum(children, 5))
    return _network(n, (parents, children), opinions, mean, seed, directed=True)


def power_law(
    n: int = 1000,
    edges: int | None = None,
    exponent: float = 2.5,
    *,
    directed: bool = False,
    weighted: bool = False,
    opinions: str = "normal",
    mean: float = 0.45,
    seed: int = 0,
) -> Network:
    """A Chung–Lu graph with shuffled ids and exactly `edges` edges, by default 5n.

    Degrees follow a power law with the given exponent. Weights, if any, are uniform on [0.5, 2].
    """
    n, rng = _size(n, 2), _rng(seed)
    most = n * (n - 1) // 4  # half of all pairs: past that, drawing new ones gets slow
    edges = min(5 * n, most) if edges is None else checks.whole("edges", edges, 0, most)
    check_size(n, edges if directed else 2 * edges)
    power = (checks.number("exponent", exponent, 2.1) - 1) / (exponent - 2)
    shuffled = rng.permutation(n)

    def draw(count: int) -> Any:
        u, v = (shuffled[(n * rng.random(count) ** power).astype(np.int64)] for _ in range(2))
        return (u * n + v if directed else np.minimum(u, v) * n + np.maximum(u, v))[u != v]

    keys = np.empty(0, np.int64)
    while len(keys) < edges:
        keys = np.append(keys, draw(edges - len(keys) + edges // 16 + 8))
        keys.sort()
        keys = keys[np.diff(keys, prepend=-1) > 0]
    keys = np.delete(keys, rng.choice(len(keys), len(keys) - edges, replace=False))
    weights = rng.uniform(0.5, 2, edges) if weighted else np.ones(edges)
    ends = (keys // n).astype(np.int32), (keys % n).astype(np.int32)
    matrix = sp.csr_array((weights, ends), shape=(n, n))
    del keys, weights, ends
    if not directed:
        matrix = matrix + matrix.T
    innate = sample_opinions(n, opinions, mean=mean, seed=seed)
    return Network(matrix, innate, directed=directed or None)


def trap(size: int = 10) -> Network:
    """Figure 1: a component that lures greedy, inside a network that can be flipped without it.

    A hub with opinion 0.49 and no resistance is joined to `size` leaves with opinion 0. Making it
    stubborn lifts the median at once, but never wins a vote. The flip is to open up every one of
    the ``size // 2 + 1`` stubborn followers, each of whom listens to a supporter.
    """
    size = checks.whole("size", size, 1, 10**6)
    leaves = [f"leaf {i}" for i in range(size)]
    pairs = [(f"follower {i}", f"supporter {i}") for i in range(size // 2 + 1)]
    edges = [*(("hub", leaf) for leaf in leaves), *((leaf, "hub") for leaf in leaves), *pairs]
    opinions = {"hub": 0.49} | dict.fromkeys(leaves, 0.0)
    for follower, supporter in pairs:
        opinions |= {follower: 0.0, supporter: 0.9}
    resistance = {"hub": 0.0} | {follower: 1.0 for follower, _ in pairs}
    return Network(edges, opinions, resistance, directed=True)


def set_cover(
    sets: Sequence[Collection[Hashable]], k: int, universe: Collection[Hashable] | None = None
) -> Network:
    """Appendix C: k stooges lift the median above 0 exactly if k of the sets cover the universe.

    The universe defaults to the union of the sets. The paper's gadget ends on a tied vote; this one
    has one isolated node fewer, so that a cover is also a flip at threshold 0.
    """
    k = checks.whole("k", k, 1, len(sets))
    members = sorted({member for chosen in sets for member in chosen}, key=repr)
    elements = members if universe is None else sorted(set(universe), key=repr)
    if not set(members) <= set(elements):
        raise ValueError("a set holds an element that is not in the universe")
    name = {element: f"element {element!r}" for element in elements}
    edges = [(name[member], f"set {j}") for j, chosen in enumerate(sets) for member in set(chosen)]
    edges += [(f"set {j}", f"source {j}") for j in range(len(sets))]
    opinions = dict.fromkeys(name.values(), 0.0)
    for j in range(len(sets)):
        opinions |= {f"set {j}": 0.0, f"source {j}": 1.0}
    opinions |= {f"bystander {i}": 0.0 for i in range(len(elements) + 2 * k - 1)}
    resistance = {node: float(not node.startswith("element")) for node in opinions}
    return Network(edges, opinions, resistance, directed=True)
