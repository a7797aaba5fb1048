"""harden beside protecting the most central nodes, and beside brute force."""

import itertools
import math
from collections.abc import Iterator
from functools import partial

import fjsway
from fjsway import generators
from fjsway._analyse.bench.clock import duration, timed

from .datasets import load, topic_graphs
from .measure import Row

_PROTECTED = 10


def _cost(net: fjsway.Network, protected: tuple[int, ...], **settings: float) -> float:
    result = fjsway.flip(net.replace(protected=protected), seed=99, **settings)
    return result.cost if result.status == "flipped" else math.inf


def rows(quick: bool) -> Iterator[Row]:
    wins, graphs, budget = 0, topic_graphs(quick), 2 if quick else _PROTECTED
    for name, net in graphs.items():
        seconds, defence = timed(partial(fjsway.harden, net, budget))
        # A shift by a baseline lists the most central nodes. All are judged by the same search.
        central = [fjsway.shift(net, budget, m).stooges for m in ("degree", "betweenness")]
        ours, degree, between = (_cost(net, p) for p in (defence.protected, *central))
        ours = min(ours, defence.history[-1][1])
        wins += ours > max(degree, between)
        yield Row(
            f"{budget} protected, {name} ({duration(seconds)})",
            f"{defence.before.cost} → {ours}",
            f"{degree} by degree, {between} by betweenness",
            f"proved minimum {defence.after.lower_bound}",
            "no worse, in 60 s",
            ours >= max(degree, between) and seconds < 60,
        )
    yield Row("**better than both**", f"{wins} of {len(graphs)}", target="6", met=wins >= 6)

    best, count = 0, 3 if quick else 60
    for seed in range(count):
        net = generators.gnp(10, 0.3, mean=0.47, seed=seed)
        optimum = max(_cost(net, pair, effort=0.2) for pair in itertools.combinations(range(10), 2))
        best += fjsway.harden(net, 2).history[-1][1] == optimum
    yield Row("2 of 10 nodes protected: equal to the best of all pairs", f"{best} of {count}")
    yield from _at_size(quick)


def _at_size(quick: bool) -> Iterator[Row]:
    for name, target in () if quick else (("beefban-r", 20), ("slashdot", 120)):
        seconds, report = timed(partial(fjsway.audit, load(name)))
        defence = report.defence
        after = "impossible" if defence.after.status == "impossible" else f"{defence.after.cost:,}"
        figure = (
            f"{defence.before.cost:,} → {after}, {len(report.robustness.costs)} trials with noise"
        )
        yield Row(f"audit, {name}", duration(seconds), "", figure, f"{target} s", seconds <= target)

    net = generators.power_law(200 if quick else 1_000_000)
    one, _ = timed(partial(fjsway.flip, net))
    seconds, defence = timed(partial(fjsway.harden, net, 2 if quick else _PROTECTED))
    hubs = fjsway.shift(net, len(defence.protected), "degree").stooges
    ours, degree = (_cost(net, nodes) for nodes in (defence.protected, hubs))
    yield Row(
        f"{len(hubs)} protected, {len(net):,} nodes ({duration(seconds)})",
        f"{defence.before.cost:,} → {ours:,}",
        f"{degree:,} by degree",
        f"{seconds / one:.1f} flips' time",
        "no worse, in ten",
        ours >= degree and seconds <= 10 * one,
    )
