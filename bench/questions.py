"""Other objectives, opinion stooges and norms."""

import math
from collections.abc import Iterator
from functools import partial

import fjsway
from fjsway import generators
from fjsway._analyse.bench.clock import duration, timed

from .datasets import load
from .measure import Row

_STOOGES = 50


def rows(quick: bool) -> Iterator[Row]:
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
