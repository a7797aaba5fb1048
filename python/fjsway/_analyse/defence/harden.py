"""harden: whom to protect, and what that buys."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale
from fjsway._results.result import Result
from fjsway._results.summary import by_danger, flip_price
from fjsway._solve import sway
from fjsway._solve.problem import Problem
from fjsway._solve.stooges import Stooge

from .attacker import Attacker
from .outcome import Defence
from .planner import Planner

_JUDGES_SEED = 2**32  # far from the seeds that the planning uses


def harden(
    net: Network,
    budget: int | None = None,
    *,
    target: float | None = None,
    stooge: str = "resistance",
    extreme: float | None = None,
    threshold: float = DEFAULT_THRESHOLD,
    direction: str = "auto",
    quantile: float = 0.5,
    seed: int = 0,
    effort: float = 1.0,
    time_limit: float | None = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
) -> Defence:
    """Choose nodes that can no longer be made stooges, to make a flip dear or impossible.

    Parameters
    ----------
    budget
        The most nodes to protect.
    target
        Instead of a budget: protect as few as can be found that raise the cost of a flip to this.
        ``math.inf`` asks for a flip to be impossible.
    effort
        A multiple of the default work of every search.
    time_limit
        Seconds for the whole call, but for the last verification.
    direction
        Where neither side has a majority, ``"auto"`` holds both directions.

    The defence is judged by a fresh search, with another seed and the effort of the
    undefended one. That search also gets the cheapest flip met while planning. The other
    parameters are those of `flip`.
    """
    require_network(net)
    if (budget is None) == (target is None):
        raise ValueError("give either a budget or a target")
    if budget is not None:
        budget = checks.whole("budget", budget)
    elif target != math.inf:
        target = checks.number("target", target, 0)
    effort = checks.number("effort", effort, 0, 1e9, strict=True)
    warn_of_scale(net, threshold)

    with Run("harden", threads, time_limit, progress) as run:
        problem = sway.pose(
            net,
            run,
            None,
            threshold,
            direction,
            quantile,
            seed=seed,
            solver=solver,
            stooge=Stooge.checked(stooge, extreme),
        )
        return defend(sway.open_sides(problem, direction), budget, target, effort)


def defend(
    sides: Sequence[Problem],
    budget: int | None,
    target: float | None,
    effort: float,
    known: Sequence[Result] = (),
    planning: float = 1.0,
) -> Defence:
    """`known` are flips of the same network, which no figure will be dearer than. Its first are
    the default flips of the sides. `planning` multiplies the effort of the planner's searches."""
    attacker, run, seed = Attacker(sides, planning * effort), sides[0].run, sides[0].seed
    _learn(attacker, known)
    before = by_danger(known[: len(sides)])
    before = after = before or _judged(attacker, [], effort, seed, run.part(tuning.defence_time[0]))
    chosen: list[int] = []
    hurried = ranked = False
    # The judge may find a flip that the planning missed, and a target is then still open.
    while after[0].status == "flipped" and (budget or after[0].cost < (target or 0)):
        attacker.run = run.part(tuning.defence_time[1])
        planner = Planner(attacker)
        chosen = planner.reaching(target, chosen) if target else planner.within_budget(budget or 0)
        hurried = attacker.run.out_of_time()
        if not (ranked := planner.large):
            _search_prefixes(attacker, chosen)
        if chosen:
            after = _judged(attacker, chosen, effort, seed + _JUDGES_SEED, run.part(1))
        if budget or hurried:
            break
    if any(attacker.cost(frozenset(), _side(attacker, r)) < flip_price(r) for r in before):
        before = _judged(attacker, [], effort, seed, run.part(1))
    after = after if chosen else before

    return Defence(
        protected=tuple(attacker.net.nodes[node] for node in chosen),
        before=before[0],
        after=after[0],
        network=attacker.facing(chosen)[0].net,
        history=_history(attacker, chosen, before[0], after[0]),
        other_before=before[1] if len(sides) > 1 else None,
        other_after=after[1] if len(sides) > 1 else None,
        shortcut="ranked" if ranked else None,
        timed_out=hurried or any(result.timed_out for result in (*before, *after)),
    )


def _side(attacker: Attacker, result: Result) -> int:
    return [side.direction for side in attacker.sides].index(result.direction)


def _learn(attacker: Attacker, results: Sequence[Result]) -> None:
    for result in results:
        if result.status == "flipped":
            side = _side(attacker, result)
            attacker.remember(side, attacker.sides[side].changes_of(sway.outcome_of(result)))


def _judged(
    attacker: Attacker, chosen: list[int], effort: float, seed: int, run: Run
) -> list[Result]:
    """The default flip on each side, no dearer than one that is known. The cheapest comes first."""
    results: list[Result] = []
    for side, problem in enumerate(sides := attacker.facing(chosen)):
        flips = attacker.known(frozenset(chosen), side=side)
        starts = [problem.outcome(flip.changes) for flip in flips]
        problem = replace(problem, seed=seed, run=run.part(1 / (len(sides) - side)))
        results.append(sway.solve(problem, "auto", {"effort": effort}, starts))
    _learn(attacker, results)
    return by_danger(results)


def _search_prefixes(attacker: Attacker, chosen: list[int]) -> None:
    """Swapping and trimming leave first parts of the defence that no search has faced."""
    for count in range(1, len(chosen), len(chosen) // tuning.history_searches + 1):
        nodes = frozenset(chosen[:count])
        if nodes not in attacker.searched and not attacker.run.out_of_time():
            attacker.search(nodes)


def _history(
    attacker: Attacker, chosen: list[int], before: Result, after: Result
) -> tuple[tuple[int, float], ...]:
    costs = {
        len(nodes): attacker.cost(nodes)
        for nodes in attacker.searched
        if nodes == frozenset(chosen[: len(nodes)])
    }
    for count, result in ((0, before), (len(chosen), after)):
        if result.status != "not-found":
            costs[count] = flip_price(result)
    return tuple(sorted(costs.items()))
