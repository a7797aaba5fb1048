"""harden: whom to protect, and what that buys."""

import math
from collections.abc import Sequence

from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale
from fjsway._results.result import Result
from fjsway._results.summary import cost_of
from fjsway._solve import sway
from fjsway._solve.methods.centrality import best_connected
from fjsway._solve.problem import Problem
from fjsway._solve.prove import at_least, side_by_side
from fjsway._solve.stooges import Stooge

from .attacker import Attacker
from .judge import Judge
from .outcome import Defence
from .planner import Planner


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

    Every cost that is reported is that of `flip` with the same seed and effort, or of a cheaper
    flip that was met on the way. The other parameters are those of `flip`.
    """
    require_network(net)
    if (budget is None) == (target is None):
        raise ValueError("give either a budget or a target")
    if budget is not None:
        budget = checks.whole("budget", budget)
    elif target != math.inf:
        target = checks.number("target", target, 0)
    effort = checks.effort(effort)
    warn_of_scale(net, threshold)

    with Run("harden", threads, time_limit, progress) as run:
        goal, kind = (threshold, direction, quantile), Stooge.checked(stooge, extreme)
        problem = sway.pose(net, run, None, *goal, seed=seed, solver=solver, stooge=kind)
        return defend(sway.open_sides(problem, direction), budget, target, effort)


def defend(
    sides: Sequence[Problem],
    budget: int | None,
    target: float | None,
    effort: float,
    known: Sequence[Result] = (),
    quick: bool = False,
) -> Defence:
    """`known` are flips of the same network, among them the default flip of each side. A `quick`
    defence is planned with less effort, and has fewer points in its history."""
    planning = tuning.audit_share if quick else 1
    attacker, run = Attacker(sides, planning * effort), sides[0].run
    judge = Judge(attacker, effort, known)
    after = judge.flips([], run.part(tuning.minor_time))
    chosen: list[int] = []
    hubs: list[int] = []  # as many, once they have been judged
    hurried = ranked = False

    def falls_short() -> bool:
        return after[0].status == "flipped" and bool(budget or after[0].cost < (target or 0))

    # The judge may find a flip that the planning missed, and a target is then still open.
    while falls_short():
        attacker.run = run.part(tuning.major_time)
        planner = Planner(attacker)
        chosen = planner.reaching(target, chosen) if target else planner.within_budget(budget or 0)
        hurried, ranked = attacker.run.out_of_time(), planner.large
        after = judge.flips(chosen, run)
        if not ranked and (budget or not falls_short()):
            if not run.out_of_time():
                hubs = best_connected(attacker.net)[: len(chosen)].tolist()
                theirs, ours = judge.flips(hubs, run)[0], judge.flips(chosen, run)[0]
                if not theirs.timed_out and cost_of(theirs) > cost_of(ours):
                    chosen = hubs
            steps = tuning.audit_steps if quick else tuning.history_steps
            _judge_prefixes(judge, chosen, steps, run.part(tuning.major_time))
            after = judge.flips(chosen, run)
        if budget or hurried:
            break
    before, after = _proved(attacker, chosen, judge.flips([], run), after, effort, run)

    return Defence(
        protected=tuple(attacker.net.nodes[node] for node in chosen),
        before=before[0],
        after=after[0],
        network=attacker.facing(chosen)[0].net,
        history=judge.history(chosen),
        other_before=before[1] if len(sides) > 1 else None,
        other_after=after[1] if len(sides) > 1 else None,
        by_degree=tuple(judge.flips(hubs, run)) if len(hubs) == len(chosen) > 0 else (),
        shortcut="ranked" if ranked else None,
        timed_out=hurried or any(result.timed_out for result in (*before, *after)),
    )


def _judge_prefixes(judge: Judge, chosen: list[int], steps: int, run: Run) -> None:
    stride = max(math.ceil(len(chosen) / steps), 1)
    for count in range(stride, len(chosen), stride):
        if not run.out_of_time():
            judge.flips(chosen[:count], run)


def _proved(
    attacker: Attacker,
    chosen: list[int],
    before: list[Result],
    after: list[Result],
    effort: float,
    run: Run,
) -> tuple[list[Result], list[Result]]:
    """Protection only takes choices from the attacker, so a bound before it holds after it too."""
    jobs: list[tuple[Problem, Result]] = []
    for nodes, results in (([], before), (chosen, after))[: 2 if chosen else 1]:
        sides = {side.direction: side for side in attacker.facing(nodes)}
        jobs += [(sides[result.direction], result) for result in results]
    proved = side_by_side(jobs, tuning.report_proof * effort, run)
    before, after = proved[: len(before)], proved[-len(after) :]
    bounds = {result.direction: result.lower_bound for result in before}
    return before, [at_least(result, bounds[result.direction]) for result in after]
