"""flip and shift: validation, direction and the choice of method, written once."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fjsway import _core
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._model.dynamics import solver_kind
from fjsway._model.goal import Custom, Flip, Goal, goal_of
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, Electorate, warn_of_scale
from fjsway._results.figures import sign_of
from fjsway._results.result import Result

from .methods.combinations import checked_norm
from .methods.options import checked_options
from .methods.table import METHODS, automatic
from .problem import TIGHT, Outcome, Problem
from .stooges import Stooge
from .verify import verified


def flip(
    net: Network,
    threshold: float = DEFAULT_THRESHOLD,
    method: str = "auto",
    norm: float | None = None,
    direction: str = "auto",
    quantile: float = 0.5,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    stooge: str = "resistance",
    extreme: float | None = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Result:
    """Find a cheap change of resistances that carries a majority past `threshold`.

    Parameters
    ----------
    method
        ``"auto"`` is the exact ``"tree"`` on a hierarchy and ``"search"`` otherwise. The paper's
        methods are ``"greedy"``, ``"lazy-greedy"``, ``"huber"`` and ``"sigmoid"``, and its
        baselines ``"random"``, ``"degree"`` and ``"betweenness"``.
    norm
        0 counts stooges, at their costs. 1 adds up the changes of resistance, 2 is their Euclidean
        length, and ``math.inf`` the largest, which is solved exactly. None is the method's own.
    direction
        ``"up"``, ``"down"``, or ``"auto"``: against the side that has won. Where neither has, down
        if the median is above the threshold.
    quantile
        A flip needs more than 1 − quantile of the voters going up, or quantile going down.
    seed
        The same seed gives the same result, at any thread count.
    time_limit
        Seconds, after which the best answer so far is verified and returned. The search uses
        all of them, unless it proves its answer optimal or is given an `effort`.
    stooge, extreme
        What a stooge changes: its ``"resistance"``, its innate ``"opinion"``, or ``"both"``. The
        opinion becomes `extreme`: by default the end of the opinions' scale, such as 1 going up.
    solver
        ``"auto"``, ``"lu"`` or ``"iterative"``.
    threads
        Default: the variable FJSWAY_THREADS, or else every core that the process may use, up to
        OMP_NUM_THREADS.
    progress
        Show progress on standard error. Default: if that is a terminal.
    **options
        The method's own: `effort` and `exhaustive` (search); `phi` and `screen` (lazy greedy);
        `c`, `tau`, `optimizer`, `steps` and `step_size` (the continuous methods);
        `memory_limit` (tree).
    """
    require_network(net)
    warn_of_scale(net, threshold)
    with Run("flip", threads, time_limit, progress) as run:
        asked = threshold, direction, quantile, method, norm, seed, solver
        problem = pose(net, run, None, *asked, Stooge.checked(stooge, extreme))
        # A flip that has been found is true without the exact ceiling, which can take far longer.
        # A slow method waits for it all the same, because it may show that there is no flip.
        quick = method == "auto" or not METHODS[method].work(problem)
        if quick and problem.norm == 0 and net._work > tuning.hasty_work:
            hasty = replace(problem, ceiling_products=tuning.ceiling_products)
            result = solve(hasty, method, options)
            if result.status != "not-found" or hasty.bounds.exact or run.out_of_time():
                return result
            run.label = "flip"
        return solve(problem, method, options)


def shift(
    net: Network,
    budget: float,
    method: str = "auto",
    norm: float | None = None,
    direction: str = "up",
    quantile: float = 0.5,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    objective: Any = "median",
    stooge: str = "resistance",
    extreme: float | None = None,
    threshold: float = DEFAULT_THRESHOLD,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Result:
    """Move the median, another quantile or an objective as far as `budget` allows.

    The budget is a total cost under ``norm=0``, where a stooge costs 1 unless the network says
    otherwise, and the size of the change of resistances under any other norm. It may be infinite.
    Votes are counted at `threshold`. The other parameters are those of `flip`.

    `objective` is ``"median"``, the name of one of the `measures`, or a function that takes the
    opinions, in the order of the nodes, and returns a value and its slope by them. The methods for
    those are ``"search"``, ``"greedy"``, ``"lazy-greedy"`` and the projected ``"ascent"``.
    """
    require_network(net)
    budget = checks.budget(budget)
    if goal_of(objective, Electorate(net)).by_votes:
        warn_of_scale(net, threshold)
    with Run("shift", threads, time_limit, progress) as run:
        asked = threshold, direction, quantile, method, norm, seed, solver
        problem = pose(net, run, budget, *asked, Stooge.checked(stooge, extreme), objective)
        return solve(problem, method, options)


def pose(
    net: Network,
    run: Run,
    budget: float | None,
    threshold: float = 0.5,
    direction: str = "up",
    quantile: float = 0.5,
    method: str = "auto",
    norm: float | None = None,
    seed: int = 0,
    solver: str = "auto",
    stooge: Stooge | None = None,
    objective: Any = "median",
) -> Problem:
    """Check the arguments, and turn the problem upward. Without a budget it is a flip."""
    goal = checked_goal(net, run, budget, threshold, direction, quantile, objective)
    seed = checks.whole("seed", seed)
    stooge = stooge or Stooge()
    method = checks.choice("method", method, ("auto", *METHODS))
    norm = checked_norm(net, method, norm, stooge, goal)
    if budget not in (None, math.inf) and norm == 0:
        checks.whole("a budget under norm=0", budget)
    kind = solver_kind(solver)

    before = _core.Solver(net._graph, net.opinions, kind).equilibrium(net.resistance, TIGHT, run)
    if direction == "auto":
        direction = against_the_winner(goal.electorate, before)
    sign = 1 if direction == "up" else -1
    return Problem(
        net=net,
        goal=replace(goal, near=before).toward(sign),
        budget=math.inf if budget is None else budget,
        norm=norm,
        seed=seed,
        solver_kind=kind,
        run=run,
        before=sign * before,
        stooge=stooge,
    )


def checked_goal(
    net: Network,
    run: Run,
    budget: float | None,
    threshold: float,
    direction: str,
    quantile: float,
    objective: Any,
) -> Goal:
    """It is still upward. Without a budget it is a flip."""
    threshold = checks.number("threshold", threshold)
    quantile = checks.number("quantile", quantile, 0, 1, strict=True)
    checks.choice("direction", direction, ("up", "down", "auto"))
    goal = goal_of(objective, Electorate(net, threshold, quantile))
    if not goal.by_votes and budget is None:
        raise ValueError(f"the objective {goal.name} needs a budget; only the vote can be flipped")
    if not goal.by_votes and (direction == "auto" or quantile != 0.5):
        raise ValueError(
            f"the objective {goal.name} takes direction='up' or 'down', and no quantile"
        )
    if isinstance(goal, Custom):  # the core calls it, and Python runs one thread at a time
        run.threads = 1
    return Flip(goal.electorate, net.opinions) if budget is None else goal


def against_the_winner(electorate: Electorate, opinions: Floats) -> str:
    """By the votes. An interpolated quantile can lie on the side that has lost."""
    if electorate.wins(opinions):
        return "down"
    if electorate.mirrored().wins(-opinions):
        return "up"
    # Each side has its own deciding opinion, and NumPy's median lies halfway between them.
    middle = (electorate.median(opinions) - electorate.mirrored().median(-opinions)) / 2
    return "down" if middle > electorate.cutoff else "up"


def opposite(problem: Problem) -> Problem:
    """The flip in the other direction."""
    return replace(problem, goal=problem.goal.toward(-problem.sign), before=-problem.before)


def is_undecided(problem: Problem) -> bool:
    return not (problem.already or opposite(problem).already)


def open_sides(problem: Problem, direction: str) -> list[Problem]:
    """The flip, and if no direction was asked for and neither side has won, the opposite one."""
    undecided = direction == "auto" and is_undecided(problem)
    if undecided and problem.stooge.extreme is not None:
        raise ValueError(
            "neither side has won, and one extreme cannot serve both; name a direction"
        )
    return [problem, opposite(problem)] if undecided else [problem]


def outcome_of(result: Result) -> Outcome:
    """A result as its method had it."""
    sign = sign_of(result)
    innate = None if result.stooge == "resistance" else sign * result.innate
    return Outcome(result.resistance, innate=innate)


def solve(
    problem: Problem, method: str, options: dict[str, Any], starts: Sequence[Outcome] = ()
) -> Result:
    """Run a method, unless the answer is plain without it, and verify what it finds.

    `starts` are flips already known, which the search will not fall behind.
    """
    net = problem.net
    first, last = automatic(problem, options) if method == "auto" else (method, method)
    leader, finisher = METHODS[first], METHODS[last]
    options = checked_options(last, options)
    checked_norm(net, last, problem.norm, problem.stooge, problem.goal)
    finisher.require(net)
    problem.run.label += f" ({first})"

    # Empty districts may hold too many seats. A method with a ceiling of its own must give that.
    stuck = not problem.electorate.plain and problem.goal.level(problem.before) == -math.inf
    if stuck or (not leader.own_ceiling and (problem.already or problem.impossible)):
        return verified(problem, first, Outcome(net.resistance))
    proved = None
    if leader.attempt and first != last:
        outcome = leader.attempt(problem, options.get("effort") or 1.0)
        if outcome.optimal or _needs_no_search(problem, outcome, starts):
            return verified(problem, first, outcome)
        starts, proved = [outcome, *starts], outcome.lower_bound
    if finisher.takes_starts:
        options["starts"] = starts
    outcome = finisher.by_norm[problem.norm](problem, **options)
    if proved is not None:
        outcome = replace(outcome, lower_bound=max(proved, outcome.lower_bound or 0))
    return verified(problem, last, outcome)


def _needs_no_search(problem: Problem, outcome: Outcome, starts: Sequence[Outcome]) -> bool:
    """Whether it beats `starts`, and is near the optimum or late."""
    if not problem.goal.is_flip:
        return outcome.near
    if outcome.lower_bound is None:  # the vote is won, or out of reach
        return True
    cost, *known = map(problem.spent, (outcome, *starts))
    return cost <= min(known, default=cost) and (outcome.near or problem.run.out_of_time())
