"""Other objectives, opinion stooges, ranges and norms."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import fjsway
from fjsway import generators, reference
from fjsway._analyse.bench.clock import duration, timed

from .datasets import load
from .measure import Row, mean_speed_up, speed_up

_STOOGES = 50
_TIMED_CANDIDATES = 200


def _full_greedy(name: str, net: fjsway.Network) -> tuple[Row, float]:
    """The baseline takes one warm-started solve for each end of each candidate, and is scaled."""
    goal = {"objective": "polarization", "direction": "down"}
    ours, result = timed(partial(fjsway.shift, net, _STOOGES, "greedy", **goal), 3)
    system = reference.System.from_network(net)
    nodes = np.linspace(0, len(net) - 1, _TIMED_CANDIDATES).astype(int).tolist()
    sample, _ = timed(lambda: [system.what_if(u, end).var() for u in nodes for end in (0, 1)])
    baseline = sample * np.sum(len(net) - np.arange(result.l0)) / len(nodes)
    return speed_up(f"full greedy on polarization, {name}", ours, baseline), baseline / ours


def rows(quick: bool) -> Iterator[Row]:
    names = () if quick else ("reddit", "beefban-f", "russia-f", "beefban-r")
    graphs = {name: load(name) for name in names} or {"karate": fjsway.example()}
    found, ratios = zip(*(_full_greedy(*pair) for pair in graphs.items()), strict=True)
    yield from found
    yield mean_speed_up("full greedy on polarization", ratios, 300)

    name, net = ("grid(10)", generators.grid()) if quick else ("slashdot", load("slashdot"))
    for method in ("auto", "lazy-greedy", "ascent"):
        shift = partial(fjsway.shift, net, _STOOGES, method, 0, "down", objective="polarization")
        seconds, result = timed(shift)
        fall = f"{1 - result.value / result.value_before:.2%} lower"
        yield Row(f"polarization with 50 stooges, {name}, {method}", duration(seconds), "", fall)

    for stooge in ("opinion", "both"):
        gaps = []
        for family in (
            generators.org_chart,
            generators.random_hierarchy,
            generators.deep_hierarchy,
        ):
            net = family(100 if quick else 1000, mean=0.42)
            exact, found = (fjsway.flip(net, method=m, stooge=stooge) for m in ("tree", "search"))
            gaps.append(found.l0 / exact.l0 - 1)
        job = f"stooge={stooge}, search against the DP on three hierarchies"
        yield Row(job, "", "", f"at worst {max(gaps):.1%} above", "2%", max(gaps) <= 0.02)

    net = generators.power_law(2000 if quick else 1_000_000)
    default, _ = timed(partial(fjsway.flip, net))
    seconds, result = timed(partial(fjsway.flip, net, norm=math.inf))
    yield Row(
        f"flip under norm=inf, {len(net):,} nodes",
        duration(seconds),
        f"{duration(default)} a default flip",
        f"ε = {result.spent:.6f}, {'optimal' if result.optimal else 'not proved'}",
        "about the same",
        result.optimal and seconds < 1.5 * default,
    )
    ranged = net.replace(resistance_range=(0.1, 0.9))
    seconds, result = timed(partial(fjsway.shift, ranged, math.inf, objective="mean"))
    figure = f"{result.value_before:.4f} → {result.value:.4f}{', optimal' * result.optimal}"
    yield Row(f"the mean without a budget, {len(net):,} nodes", duration(seconds), "", figure)
