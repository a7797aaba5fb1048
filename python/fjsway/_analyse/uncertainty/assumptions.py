"""assumptions: what a flip costs if the inputs are wrong."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from fjsway._analyse.defence.outcome import Defence
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.words import counted
from fjsway._model.network import Network, require_network
from fjsway._model.scenarios import ONE_SIDED, has_two_sides
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale
from fjsway._results.result import Result
from fjsway._solve import sway
from fjsway._solve.methods.table import DEFAULT, automatic
from fjsway._solve.problem import Problem
from fjsway._solve.prove import problem_of
from fjsway._solve.stooges import Stooge

from .guards import as_given, flips_of, guards_of
from .question import Question
from .rows import own_rows, standard_rows
from .survey import Survey, figures
from .table import AS_GIVEN, Assumptions


def assumptions(
    net: Network,
    defence: Defence | None = None,
    *,
    rows: Mapping[str, Any] | None = None,
    count: int | None = None,
    stooge: str | None = None,
    extreme: float | None = None,
    threshold: float = DEFAULT_THRESHOLD,
    direction: str = "auto",
    quantile: float | None = None,
    seed: int = 0,
    effort: float = 1.0,
    time_limit: float | None = None,
    executor: Any = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
) -> Assumptions:
    """What a flip costs as given, and under each of a dozen ways in which the inputs may be wrong.

    Every scenario is flipped in the direction of the flip as given, and costs 0 if it is won
    already.

    Parameters
    ----------
    defence
        Of `net`, from `harden`. Each scenario is then also flipped with those nodes protected, and
        with as many of the best connected. The question is the one that the defence answers.
    rows
        Rows of your own, by name. Each is a network, several networks on the same nodes, or a
        mapping with arguments of `scenarios`, such as ``{"mislabelled": 0.1}``.
    count
        The scenarios in each row that is drawn at random. Default: nine, and fewer on a large
        network or where unscored nodes make every row random.
    effort
        A multiple of the default work of every search.
    time_limit
        Seconds, after which the scenarios that have been finished are returned.
    executor
        A `concurrent.futures` executor or a Dask client, as for `sweep`.

    The other parameters are those of `flip`.
    """
    require_network(net)
    effort = checks.effort(effort)
    count = None if count is None else checks.whole("count", count, 1, 10**6)
    seed = checks.whole("seed", seed)
    with Run("assumptions", threads, time_limit, progress) as run:
        first = run.part(tuning.major_time)
        if defence is None:
            warn_of_scale(net, threshold)
            goal = threshold, direction, 0.5 if quantile is None else quantile
            kind = Stooge.checked("resistance" if stooge is None else stooge, extreme)
            problem = sway.pose(net, first, None, *goal, seed=seed, solver=solver, stooge=kind)
            flip = sway.solve(problem, "auto", {"effort": effort})
        else:
            asked = {"stooge": stooge, "extreme": extreme, "quantile": quantile}
            asked["threshold"] = None if threshold is DEFAULT_THRESHOLD else threshold
            flip = _undefended(defence, direction, asked)
            problem = replace(problem_of(net, flip, first, solver), seed=seed)
        return surveyed(problem, flip, defence, effort, run, rows, count, executor)


def _undefended(defence: Defence, direction: str, asked: Mapping[str, Any]) -> Result:
    if not isinstance(defence, Defence):
        raise TypeError(f"expected the Defence that harden returns, not {type(defence).__name__}")
    direction = checks.choice("direction", direction, ("up", "down", "auto"))
    flip, *_ = *flips_of(defence, direction), defence.before
    for name, value in {**asked, "direction": None if direction == "auto" else direction}.items():
        if value is not None and value != getattr(flip, name):
            raise ValueError(
                f"the defence was chosen for {name}={getattr(flip, name)!r}, not {value!r}"
            )
    return flip


def surveyed(
    problem: Problem,
    flip: Result,
    defence: Defence | None,
    effort: float,
    run: Run,
    own: Mapping[str, Any] | None = None,
    count: int | None = None,
    executor: Any = None,
    quick: bool = False,
) -> Assumptions:
    """`flip` answers the problem. A `quick` table has fewer scenarios and less effort in each, and
    tries the defence in a few rows alone."""
    net, question = problem.net, Question.of(flip, problem.seed, problem.solver_kind.name)
    # A quick search takes a tenth of a flip's time on a small network, and all of it on a large.
    exact = automatic(problem, {})[0] != DEFAULT
    work = net._work * (tuning.exact_survey if exact else 1)
    share = min(tuning.large_work / work, 1) ** tuning.survey_decline
    searches = tuning.survey_searches * (tuning.audit_share if quick else 1)
    rows, usual = (standard_rows(net, question, int(part * searches), count) for part in (share, 1))
    each = len(rows[0].scenarios)
    rows += own_rows(net, question, {} if own is None else own, each)
    guards = guards_of(problem, flip, defence)
    known = flips_of(defence, flip.direction) if defence else [flip]
    first = figures(AS_GIVEN, None, [as_given(guards, problem, known, effort)])
    searched = len(known) < len(guards)
    late = any(r.timed_out for r in known) or (searched and problem.run.out_of_time())

    each_effort = effort * (tuning.audit_effort if quick else tuning.quick_effort)
    survey = Survey(first, rows, question, guards, each_effort, executor, run)
    survey.search(guarding_all=not quick)
    repeated = int(share * (1 if quick else tuning.survey_checks))
    survey.check(repeated, [effort] * (1 if quick else len(guards)))
    table = Assumptions(survey.table())
    table.direction, table.priced = flip.direction, flip.priced
    table.protected = len(guards[-1].nodes) if defence else None
    table.excess = max(survey.excess, default=None)
    table.timed_out = late or survey.timed_out
    drawn = f"Each row that is drawn at random gets {counted(each, 'scenario')}"
    fewer = each < len(usual[0].scenarios)
    drawn += ", fewer than usual because the network is large." if fewer else "."
    table.notes = (drawn, *_notes(problem, survey, table.timed_out), *survey.omissions())
    return table


def _notes(problem: Problem, survey: Survey, late: bool) -> Iterator[str]:
    net, quick = problem.net, "Scenarios get quick searches, which can overstate a cost."
    if not survey.excess:
        yield quick
    else:
        excess = max(survey.excess)
        gap = f"were up to {math.ceil(100 * excess)}% dearer" if excess > 0 else "were no dearer"
        checked = counted(len(survey.excess), "scenario")
        yield f"{quick} Checked against default flips in {checked}, they {gap}."
    if net.unscored.any():
        nodes = counted(int(net.unscored.sum()), "unscored node")
        yield f"Every scenario also draws new opinions for the {nodes}."
    if not has_two_sides(net.opinions[~net.unscored], problem.sign * problem.electorate.threshold):
        yield f"The rows of mislabelled nodes change nothing: {ONE_SIDED}."
    if problem.stooge.changes_opinion:
        yield "Where a scenario has an opinion beyond the stooges' extreme, they take that one."
    if sway.is_undecided(problem):
        yield f"Neither side has won as given, and only a flip {problem.direction} is examined."
    if late:
        yield "The time limit cut this short, so scenarios may be missing and costs too high."
