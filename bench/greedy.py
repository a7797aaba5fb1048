"""Greedy and lazy greedy beside the SciPy reference."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fjsway import fast, reference
from fjsway._analyse.bench.clock import timed

from .datasets import topic_graphs, upward_arrays
from .measure import Row, in_new_process, mean_speed_up, speed_up

_SHIFT_STOOGES = 50
_TIMED_ROUNDS = 2  # of the reference's full greedy


def rows(quick: bool) -> Iterator[Row]:
    arrays = {name: upward_arrays(net) for name, net in topic_graphs(quick).items()}
    ratios = []
    for name, (W, alpha, s) in arrays.items():
        ours, mine = timed(partial(fast.lazy_greedy, W, alpha, s, len(s), theta=0.5), 3)
        baseline, theirs = timed(partial(reference.lazy_greedy, W, alpha, s, len(s), theta=0.5))
        counts = f"{np.sum(mine != alpha)} and {np.sum(theirs != alpha)} stooges"
        ratios.append(baseline / ours)
        yield speed_up(f"lazy flip, {name} ({counts})", ours, baseline)
    yield mean_speed_up("lazy flip", ratios, 60)

    ratios = []
    for name, (W, alpha, s) in arrays.items():
        ours, mine = timed(partial(fast.lazy_greedy, W, alpha, s, _SHIFT_STOOGES, None), 3)
        baseline, _ = timed(partial(reference.lazy_greedy, W, alpha, s, _TIMED_ROUNDS, None))
        # Each round has one candidate fewer than the one before.
        candidates = len(s) - np.arange(np.sum(mine != alpha))
        baseline *= candidates.sum() / candidates[:_TIMED_ROUNDS].sum()
        ratios.append(baseline / ours)
        yield speed_up(f"full shift, {name} (baseline scaled)", ours, baseline)
    yield mean_speed_up("full shift", ratios, 300)

    largest = "fjsway.example()" if quick else "bench.datasets.load('gunsense-r')"
    _, peak, _ = in_new_process(
        "import bench.datasets", f"fjsway.flip({largest}, 0.5, 'lazy-greedy')"
    )
    yield Row(
        "lazy flip, largest graph, peak memory", f"{peak:.0f} MB", "", "", "300 MB", peak < 300
    )
