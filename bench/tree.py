"""The dynamic program on large hierarchies."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.sparse as sp

import fjsway
from fjsway import generators
from fjsway._analyse.bench.clock import duration, timed

from .measure import Row, in_new_process

_WIDEST = {"org_chart": 0.1, "random_hierarchy": 0.1, "deep_hierarchy": 1, "path": 1}  # in percent


def rows(quick: bool) -> Iterator[Row]:
    n = 300 if quick else 10_000
    for family in ("org_chart", "random_hierarchy", "deep_hierarchy"):
        networks = [getattr(generators, family)(n, mean=0.485, seed=seed) for seed in range(5)]
        runs = [timed(partial(fjsway.flip, net, method="tree")) for net in networks]
        seconds, seed = max((seconds, seed) for seed, (seconds, _) in enumerate(runs))
        build = f"fjsway.generators.{family}({n}, mean=0.485, seed={seed})"
        _, peak, _ = in_new_process(f"net = {build}", "fjsway.flip(net, method='tree')")
        goal = () if family == "deep_hierarchy" else ("3 s, 1 GB", seconds < 3 and peak < 1000)
        job = f"exact flip, {family}({n:,}), slowest of five seeds"
        yield Row(
            job, f"{duration(seconds)}, {peak:.0f} MB", "", f"{runs[seed][1].l0} stooges", *goal
        )
    yield from _large(3000 if quick else 100_000, range(1 if quick else 5))
    yield from _shifts(300 if quick else 100_000)
    if not quick:
        yield from _large(1_000_000, range(1))


def _shifts(n: int) -> Iterator[Row]:
    for family in (generators.org_chart, generators.random_hierarchy, generators.deep_hierarchy):
        net = family(n, mean=0.485)
        flip, _ = timed(partial(fjsway.flip, net))
        seconds, result = timed(partial(fjsway.shift, net, n // 100))
        figure = f"{seconds / flip:.1f} flips' time{', optimal' if result.optimal else ''}"
        job = f"shift by {n // 100:,}, {family.__name__}({n:,})"
        yield Row(job, duration(seconds), "", figure, "5 flips", seconds <= 5 * flip)


def path(n: int, *, mean: float, seed: int) -> fjsway.Network:
    """A chain in which each node listens to the next."""
    opinions = np.random.default_rng(seed).normal(mean, 0.1, n).clip(0, 1)
    return fjsway.Network(sp.eye_array(n, k=1), opinions)


def bracket(net: fjsway.Network) -> str:
    result = fjsway.flip(net)
    return f"{result.lower_bound} {result.cost}"


def _large(n: int, seeds: range) -> Iterator[Row]:
    """The default flip: the most time and memory among the seeds, and the widest bracket."""
    for family, percent in _WIDEST.items():
        module = "bench.tree" if family == "path" else "fjsway.generators"
        set_up = f"import bench.tree; net = {module}.{family}({n}, mean=0.485, seed={{}})"
        runs = [in_new_process(set_up.format(seed), "bench.tree.bracket(net)") for seed in seeds]
        times, peaks, values = zip(*runs, strict=True)
        brackets = [tuple(map(float, value.split())) for value in values]
        low, cost = max(brackets, key=lambda ends: ends[1] / max(ends[0], 1))
        seconds, peak, narrow = max(times), max(peaks), cost <= low * (1 + percent / 100)
        if n >= 1_000_000:
            goal = "4 GB", peak < 4000
        else:
            goal = f"{percent:g}%, 10 s", narrow and seconds < 10
        job = f"flip, {family}({n:,})" + (", worst of five seeds" if len(seeds) > 1 else "")
        figure = f"{cost:,.0f} stooges, " + ("optimal" if low == cost else f"at least {low:,.0f}")
        yield Row(job, f"{duration(seconds)}, {peak:.0f} MB", "", figure, *goal)
