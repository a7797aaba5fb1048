"""The dynamic program on large hierarchies."""

from collections.abc import Iterator
from functools import partial

import fjsway
from fjsway import generators

from .measure import Row, duration, in_new_process, timed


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
