"""A user's own loops on fast.System, beside the same jobs on a dense inverse in NumPy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from fjsway import fast, generators
from fjsway._analyse.bench import baselines
from fjsway._analyse.bench.clock import timed
from fjsway.reference._greedy import median, raise_median
from fjsway.reference._inverse import Inverse

from .datasets import topic_graphs, upward_arrays
from .measure import Row, mean_speed_up, race, speed_up

_WHAT_IF_ROUNDS, _GAINS_ROUNDS, _BATCH = 10, 50, 64


class _Batched(Inverse):
    """With `System`'s names."""

    @property
    def opinions(self) -> np.ndarray:
        return self.x

    def what_if(self, u: Any, alpha: Any) -> np.ndarray:
        return self.what_if_each(u, alpha).T


def _by_what_if(start: Any, W: Any, alpha: np.ndarray, s: np.ndarray) -> np.ndarray:
    """One loop for both sides, as for an objective that only the user can evaluate."""
    system, alpha = start(W, alpha, s), alpha.copy()
    batches = np.array_split(np.arange(len(s)), -(-len(s) // _BATCH))
    for _ in range(_WHAT_IF_ROUNDS):
        ends = (s > W @ system.opinions) * 1.0  # only one end can help a node
        medians = [median(system.what_if(nodes, ends[nodes]).T) for nodes in batches]
        best = int(np.concatenate(medians).argmax())
        system.change(best, ends[best])
        alpha[best] = ends[best]
    return alpha


def _by_gains(W: Any, alpha: np.ndarray, s: np.ndarray) -> np.ndarray:
    system = fast.System(W, alpha, s)
    for _ in range(_GAINS_ROUNDS):
        gains, resistances = system.gains()
        system.change(best := gains.argmax(), alpha=resistances[best])
    return system.resistance


def _first_solve(name: str, W: Any, alpha: np.ndarray, s: np.ndarray) -> Row:
    b = np.random.default_rng(0).random(len(s))
    unseen = [W.copy() for _ in range(5)]  # a matrix that has been used is not compiled again
    ours, z = timed(lambda: fast.System(unseen.pop(), alpha, s).solve(b), len(unseen))
    seconds, rival = baselines.fastest(baselines.bare_routes(W, alpha, b, b), z, baselines.ERROR)
    return speed_up(f"a new `System` and its first `solve`, {name}", ours, seconds, 1.5, rival)


def rows(quick: bool) -> Iterator[Row]:
    graphs = {name: upward_arrays(net) for name, net in topic_graphs(quick).items()}
    loops = {
        f"{_GAINS_ROUNDS} rounds over `gains`": (
            _by_gains,
            partial(raise_median, k=_GAINS_ROUNDS),
            15,
        ),
        f"{_WHAT_IF_ROUNDS} rounds over batches of `what_if`": (
            partial(_by_what_if, fast.System),
            partial(_by_what_if, partial(_Batched, way="dense inverse")),
            1,
        ),
    }
    for job, (mine, rival, target) in loops.items():
        ratios = []
        for name, (W, alpha, s) in graphs.items():
            ours, a, theirs, b = race(partial(mine, W, alpha, s), partial(rival, W, alpha, s))
            gap = np.median(fast.equilibrium(W, a, s)) - np.median(fast.equilibrium(W, b, s))
            if abs(gap) > 1e-2:  # ties may be broken differently
                raise AssertionError(f"{job}, {name}: the medians differ by {gap:g}")
            ratios.append(theirs / ours)
            yield speed_up(f"{job}, {name}", ours, theirs)
        yield mean_speed_up(job, ratios, target)

    n = 200 if quick else 3000
    shapes = {f"gnp({n}, {50 / n:.3f})": generators.gnp(n, 50 / n), "grid(50)": generators.grid(50)}
    for name, net in shapes.items():  # the first one's factors fill in, and the second's do not
        yield _first_solve(name, *upward_arrays(net))
