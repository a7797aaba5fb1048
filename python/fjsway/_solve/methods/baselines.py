"""The paper's baselines: stooges at random, by degree and by betweenness."""

import numpy as np

from fjsway._base.types import Ints
from fjsway._solve.problem import Outcome, Problem

from .centrality import by_betweenness, by_listeners
from .ranking import follow_ranking


def _follow(problem: Problem, ranking: Ints) -> Outcome:
    """A stooge that is on the attacker's side turns stubborn, and any other gives way."""
    return follow_ranking(problem, ranking, problem.innate > problem.electorate.threshold)


def random(problem: Problem) -> Outcome:
    return _follow(problem, np.random.default_rng(problem.seed).permutation(len(problem.net)))


def degree(problem: Problem) -> Outcome:
    return _follow(problem, by_listeners(problem.net))


def betweenness(problem: Problem) -> Outcome:
    return _follow(problem, by_betweenness(problem.net, problem.seed, problem.run))
