"""The table of methods, and what "auto" picks from it."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from fjsway._base.tuning import tuning
from fjsway._model.goal import Goal
from fjsway._model.network import Network
from fjsway._solve.problem import Outcome, Problem

from . import baselines, drift, greedy, least_change, search
from .continuous import huber, plain, sigmoid
from .tree import hierarchy, program


@dataclass(frozen=True)
class Method:
    by_norm: Mapping[float, Callable[..., Outcome]]  # those that it can honour, its default first
    options: tuple[str, ...] = ()
    suits: Callable[[Network], bool] = lambda net: True
    require: Callable[[Network], None] = lambda net: None  # raises to say why one does not suit
    # With bounded work, times an effort. "auto" tries this first on a network that suits.
    attempt: Callable[[Problem, float], Outcome] | None = None
    takes_starts: bool = False  # flips already known, which it will not fall behind
    own_ceiling: bool = False  # it finds the ceiling itself
    any_stooge: bool = False  # under norm=0, also one that changes its opinion
    quantiles: bool = True  # it raises a quantile, and so can flip
    objectives: bool = False  # it raises any other objective
    turnout: bool = True  # it honours votes of unequal weight
    districts: bool = True  # it honours more than one
    work: Callable[[Problem], float] = lambda problem: 0  # in matrix entries, if it can be slow

    def unmet(self, goal: Goal) -> str | None:
        """The part of the goal that it cannot honour, if any."""
        if not (self.quantiles if goal.by_votes else self.objectives):
            return f"the objective {goal.name}"
        if not goal.by_votes:
            return None
        if not self.districts and len(goal.electorate.seat_counts) > 1:
            return "districts"
        return None if self.turnout or goal.electorate.uniform else "turnout"

    def too_slow(self, problem: Problem, minutes: float = 1) -> bool:
        """By the size of the network alone, so that the answer is the same on every machine."""
        return self.work(problem) > minutes * tuning.work_a_minute


def _greedy_work(problem: Problem) -> float:
    """A column for each node, in each round."""
    n = len(problem.net)
    return n * (n * min(problem.budget, n / 5) + 4 * problem.net._work)


def _lazy_work(problem: Problem) -> float:
    return tuning.stooge_products * problem.net._work * min(problem.budget, len(problem.net) / 5)


def _ascent_work(problem: Problem) -> float:
    ascents = tuning.flip_ascents if problem.goal.is_flip else 1
    return tuning.ascent_products * problem.net._work * ascents


DEFAULT = "search"
_ASCENT = ("optimizer", "steps", "step_size")
METHODS = {
    "search": Method(
        {0: search.solve, 1: least_change.solve, 2: least_change.solve, math.inf: drift.solve},
        ("effort", "exhaustive"),
        takes_starts=True,
        any_stooge=True,
        objectives=True,
    ),
    "tree": Method(
        {0: program.solve},
        ("memory_limit",),
        suits=hierarchy.is_hierarchy,
        require=hierarchy.require_hierarchy,
        attempt=program.attempt,
        own_ceiling=True,
        turnout=False,
        districts=False,
        any_stooge=True,
    ),
    "greedy": Method({0: greedy.full}, any_stooge=True, objectives=True, work=_greedy_work),
    "lazy-greedy": Method(
        {0: greedy.lazy}, ("phi", "screen"), any_stooge=True, objectives=True, work=_lazy_work
    ),
    "huber": Method(
        dict.fromkeys((1, 0, 2), huber.solve), ("c", *_ASCENT), districts=False, work=_ascent_work
    ),
    "sigmoid": Method(
        dict.fromkeys((1, 0, 2), sigmoid.solve),
        ("tau", *_ASCENT),
        districts=False,
        work=_ascent_work,
    ),
    "ascent": Method(
        dict.fromkeys((1, 0, 2, math.inf), plain.solve),
        _ASCENT,
        quantiles=False,
        objectives=True,
        work=_ascent_work,
    ),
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
        able = problem.norm in method.by_norm and not method.unmet(problem.goal)
        if able and method.suits(problem.net):
            return name, DEFAULT
    return DEFAULT, DEFAULT
