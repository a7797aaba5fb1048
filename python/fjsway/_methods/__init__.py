"""The table of methods. Each takes a Problem and returns an Outcome."""

from collections.abc import Callable
from dataclasses import dataclass

from .._problem import Outcome
from . import baselines, greedy, huber, search, sigmoid, tree


@dataclass(frozen=True)
class Method:
    solve: Callable[..., Outcome]
    norms: tuple[int, ...]  # those that it can honour, its default first
    options: tuple[str, ...] = ()


_ASCENT = ("optimizer", "steps", "step_size")
METHODS = {
    "search": Method(search.solve, (0, 1), ("effort", "exhaustive")),
    "tree": Method(tree.solve, (0,), ("stooge", "extreme", "memory_limit")),
    "greedy": Method(greedy.full, (0,)),
    "lazy-greedy": Method(greedy.lazy, (0,), ("phi", "screen")),
    "huber": Method(huber.solve, (1, 0), ("c", *_ASCENT)),
    "sigmoid": Method(sigmoid.solve, (1, 0), ("tau", *_ASCENT)),
    "random": Method(baselines.random, (0,)),
    "degree": Method(baselines.degree, (0,)),
    "betweenness": Method(baselines.betweenness, (0,)),
}
