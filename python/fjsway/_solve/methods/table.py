"""The table of methods, and what "auto" picks from it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from fjsway._model.network import Network
from fjsway._solve.problem import Outcome, Problem

from . import baselines, greedy, least_change, search
from .continuous import huber, sigmoid
from .tree import hierarchy, program


@dataclass(frozen=True)
class Method:
    by_norm: Mapping[int, Callable[..., Outcome]]  # those that it can honour, its default first
    options: tuple[str, ...] = ()
    suits: Callable[[Network], bool] = lambda net: True
    require: Callable[[Network], None] = lambda net: None  # raises to say why one does not suit
    # With bounded work, times an effort. "auto" tries this first on a network that suits.
    attempt: Callable[[Problem, float], Outcome] | None = None
    takes_starts: bool = False  # flips already known, which it will not fall behind
    own_ceiling: bool = False  # its stooges may pass what resistances alone can reach


DEFAULT = "search"
_ASCENT = ("optimizer", "steps", "step_size")
METHODS = {
    "search": Method(
        {0: search.solve, 1: least_change.solve}, ("effort", "exhaustive"), takes_starts=True
    ),
    "tree": Method(
        {0: program.solve},
        ("stooge", "extreme", "memory_limit"),
        suits=hierarchy.is_hierarchy,
        require=hierarchy.require_hierarchy,
        attempt=program.attempt,
        own_ceiling=True,
    ),
    "greedy": Method({0: greedy.full}),
    "lazy-greedy": Method({0: greedy.lazy}, ("phi", "screen")),
    "huber": Method(dict.fromkeys((1, 0), huber.solve), ("c", *_ASCENT)),
    "sigmoid": Method(dict.fromkeys((1, 0), sigmoid.solve), ("tau", *_ASCENT)),
    "random": Method({0: baselines.random}),
    "degree": Method({0: baselines.degree}),
    "betweenness": Method({0: baselines.betweenness}),
}


def automatic(problem: Problem, options: Collection[str]) -> tuple[str, str]:
    """The method to try first, and the one to finish with. Mostly they are the same."""
    for name, method in METHODS.items():
        if method.attempt is None:
            continue
        if not set(method.options).isdisjoint(options):
            return name, name
        if problem.norm in method.by_norm and method.suits(problem.net):
            return name, DEFAULT
    return DEFAULT, DEFAULT
