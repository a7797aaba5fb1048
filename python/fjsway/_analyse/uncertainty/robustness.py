"""robustness: how much a flip or a defence owes to the exact inputs that were given."""

import math
from collections.abc import Callable, Iterable, Iterator, Sized
from itertools import repeat

import numpy as np

from fjsway._analyse.defence.outcome import Defence
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.scale import opinion_unit
from fjsway._base.types import Floats, frozen
from fjsway._model.network import Network, require_network
from fjsway._model.scenarios import Scenarios
from fjsway._results.result import Result
from fjsway._results.summary import flip_price
from fjsway._solve import sway
from fjsway._solve.problem import Outcome, Problem
from fjsway._solve.prove import problem_of

from .guards import costs_under, guards_of
from .outcome import Robustness
from .question import Question, on_same_nodes

_NOISE, _TRIALS = 0.05, 20


def robustness(
    net: Network,
    result: Result | Defence,
    *,
    scenarios: Iterable[Network] | None = None,
    opinion_noise: float | None = None,
    resistance_noise: float = _NOISE,
    trials: int = _TRIALS,
    seed: int = 0,
    effort: float = 0.3,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Robustness:
    """Try a flip or a defence on other versions of the network, and search each for a flip again.

    Parameters
    ----------
    result
        A flip of `net`, whose stooges keep what it gave them. Or a `Defence`, which is compared in
        each trial with no protection and with protecting as many of the best connected nodes.
    scenarios
        Networks on the same nodes, such as those of `scenarios`. Each is a trial.
    opinion_noise, resistance_noise, trials
        Without scenarios: so many trials with normal noise of these standard deviations.
        `opinion_noise` is 0.05 for opinions from 0 to 1, and otherwise that share of their range.
        Such noise never puts anyone in the other camp, so it can miss what `assumptions` finds.
    effort
        Of the default method, in each trial.
    time_limit
        Seconds, after which the trials finished so far are returned.
    """
    require_network(net)
    defence = result if isinstance(result, Defence) else None
    flip = result.before if isinstance(result, Defence) else result
    if not defence and not (isinstance(flip, Result) and flip.status == "flipped"):
        raise ValueError(
            "robustness needs a Defence, or the result of a flip with status 'flipped'"
        )
    question = Question.of(flip, checks.whole("seed", seed))
    effort = checks.effort(effort)
    noise: list[float] = []
    if scenarios is None:
        if opinion_noise is None:
            opinion_noise = _NOISE * opinion_unit(net.opinions)
        noise.append(checks.number("opinion_noise", opinion_noise, 0))
        noise.append(checks.number("resistance_noise", resistance_noise, 0))
        trials = checks.whole("trials", trials, 1)
        scenarios = _noisy(net, question, noise, trials)
    elif (opinion_noise, resistance_noise, trials) != (None, _NOISE, _TRIALS):
        raise ValueError("give either scenarios, or the noise and the number of trials")
    else:
        scenarios = scenarios if np.iterable(scenarios) else [scenarios]
        trials = len(scenarios) if isinstance(scenarios, Sized) else 0
    records: list[tuple[float, ...]] = []
    hurried = False

    with Run("robustness", threads, time_limit, progress) as run:
        given = problem_of(net, flip, run)
        guards = guards_of(given, flip, defence) if defence else []
        for scenario in scenarios:
            run.report(len(records), trials)
            if hurried := bool(records) and run.out_of_time():
                break
            problem = question.posed(on_same_nodes(net, scenario), run.part(1, quiet=True))
            kept = _kept(problem, flip)
            if defence:
                costs, hurried = costs_under(guards, problem, effort), run.out_of_time()
            else:
                found = sway.solve(problem, "auto", {"effort": effort}, _starts(problem, kept))
                costs, hurried = [flip_price(found)], found.timed_out
            if hurried and records:  # its cost would be too high
                break
            records.append((*_effect(problem, kept), *costs))
    if not records:
        raise ValueError("scenarios is empty: give at least one network")
    votes, seats, won, swing, *columns = map(frozen, map(np.array, zip(*records, strict=True)))
    return Robustness(
        holds=float(won.mean()),
        cost=flip_price(flip),
        opinion_noise=noise[0] if noise else None,
        resistance_noise=noise[1] if noise else None,
        redrawn=bool(noise and net.unscored.any()),
        votes=votes,
        seats=seats if flip.districts else None,
        swing=swing,
        costs=frozen(columns[0].astype(float)),
        defended=columns[1] if defence else None,
        by_degree=columns[2] if defence else None,
        timed_out=hurried,
    )


def _noisy(net: Network, question: Question, noise: list[float], trials: int) -> Iterator[Network]:
    """Noise takes no one past the opinion of a stooge."""
    rng = np.random.default_rng(question.seed)
    bound = np.minimum if question.direction == "up" else np.maximum
    redrawn = Scenarios(network=net, numbers=range(trials), seed=question.seed)
    for base in redrawn if net.unscored.any() else repeat(net, trials):
        opinions, resistance = rng.normal(0, 1, (2, len(net)))
        opinions = base.opinions + noise[0] * opinions
        yield net.replace(
            opinions=opinions if question.extreme is None else bound(opinions, question.extreme),
            resistance=np.clip(net.resistance + noise[1] * resistance, *net.resistance_range),
        )


def _kept(problem: Problem, flip: Result) -> Outcome:
    """The same stooges, as far as the scenario's protection and ranges allow them."""
    net, innate = problem.net, sway.outcome_of(flip).innate
    moved = (flip.resistance != flip.resistance_before) & ~net.protected
    resistance = np.where(moved, flip.resistance.clip(*net.resistance_range), net.resistance)
    if innate is not None:
        reopined = (flip.innate != flip.innate_before) & ~net.protected
        innate = np.where(reopined, innate, problem.innate)
    return Outcome(resistance, innate=innate)


def _effect(problem: Problem, kept: Outcome) -> tuple[float, int, bool, float]:
    """The votes and seats, whether they win, and their share of the swing that is needed."""
    electorate, after = problem.electorate, problem.settle(problem.checker, kept, 1e-11)
    count: Callable[[Floats], float] = electorate.seats if problem.net.seats else electorate.votes
    needed = electorate.seats_needed if problem.net.seats else electorate.needed
    before, won = count(problem.before), electorate.wins(after)
    swing = (count(after) - before) / (needed - before) if before < needed else float(won)
    # Fractional weights can reach what is needed with a tie, and rounding can hide a win.
    swing = max(swing, 1) if won else min(swing, math.nextafter(1, 0))
    return electorate.votes(after), electorate.seats(after), won, swing


def _starts(problem: Problem, kept: Outcome) -> list[Outcome]:
    """The old stooges, and the same mended to flip the shaken network with none to spare."""
    if problem.norm or problem.already or problem.impossible:
        return [kept]
    return [kept, *map(problem.outcome, problem.mended([problem.changes_of(kept)]))]
