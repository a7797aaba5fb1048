"""Whether any seed of the default search misses a cheap flip."""

from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean, median

import numpy as np
from scipy.sparse.csgraph import connected_components

import fjsway
from fjsway._analyse.bench.clock import duration, timed

from .datasets import BEST_KNOWN, continuous_graphs, topic_graphs
from .measure import Row


def _copies(net: fjsway.Network) -> dict[str, fjsway.Network]:
    """Copies whose cheap groups lie elsewhere."""
    rng = np.random.default_rng(7)
    kept = np.flatnonzero(rng.random(len(net)) < 0.85)
    parts = connected_components(net.adjacency[kept][:, kept])[1]
    kept = kept[parts == np.bincount(parts).argmax()]
    edges, opinions = net.adjacency[kept][:, kept], net.opinions[kept]
    return {
        "a subgraph": fjsway.Network(edges, opinions, self_weight=net.self_weight),
        "with noise": fjsway.scenarios(net, 1, mislabelled=0.002, lost_edges=0.1, seed=7)[0],
    }


def _rows(title: str, graphs: dict[str, fjsway.Network], seeds: int) -> Iterator[Row]:
    """The best is the cheapest flip that is known, or that any seed or a far longer run finds."""
    ratios = []
    for name, net in graphs.items():
        flip = partial(fjsway.flip, net, method="search")
        times, results = zip(*(timed(partial(flip, seed=s)) for s in range(seeds)), strict=True)
        if not all(counts := [result.l0 for result in results]):
            continue
        best = min(*counts, BEST_KNOWN.get(name) or flip(effort=seeds / 2, seed=seeds).l0)
        ratios += [count / best for count in counts]
        yield Row(
            f"{name}, {seeds} seeds ({duration(median(times))}, at most {duration(max(times))})",
            f"{min(counts):,} to {max(counts):,}, proved minimum {results[0].lower_bound:,}",
            f"{best:,} at best",
            f"{max(counts) / best:.3f}",
            "1.25",
            max(counts) <= 1.25 * best,
        )
    gap = geometric_mean(ratios)
    yield Row(f"**{title}**, geometric mean", "", "", f"**{gap:.3f}**", "1.03", gap <= 1.03)


def rows(quick: bool) -> Iterator[Row]:
    topics, seeds = topic_graphs(quick), 2 if quick else 16
    yield from _rows("topic graphs", topics, seeds)
    yield from _rows("continuous opinions", continuous_graphs(quick), seeds)
    copies = {
        f"{name}, {kind}": copy
        for name, net in topics.items()
        for kind, copy in _copies(net).items()
    }
    yield from _rows("copies of the topic graphs", copies, seeds)
