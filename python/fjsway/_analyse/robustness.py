"""How much a flip owes to the exact opinions and resistances that were given."""

import math
from dataclasses import dataclass, field

import numpy as np

from fjsway._base import checks
from fjsway._base.html import paragraphs
from fjsway._base.pickles import Versioned
from fjsway._base.run import Run
from fjsway._base.scale import opinion_unit
from fjsway._base.types import Floats, frozen
from fjsway._base.words import counted
from fjsway._model.network import Network, require_network
from fjsway._results.result import Result
from fjsway._results.summary import flip_price
from fjsway._solve import sway
from fjsway._solve.problem import Outcome, Problem
from fjsway._solve.prove import problem_of
from fjsway._solve.stooges import Stooge


@dataclass(frozen=True, eq=False, kw_only=True)
class Robustness(Versioned):
    """A flip, tried on perturbed copies of its network.

    Attributes
    ----------
    holds
        The share of the trials in which the same stooges still flip the vote.
    votes
        The votes that they win in each trial.
    costs
        The cheapest flip found in each trial: 0 if none was needed, and infinite if none was found.
    cost
        That of the flip on the network as given.
    timed_out
        Whether the time limit left fewer trials than were asked for, or cut the only one short.
    """

    holds: float
    cost: float
    opinion_noise: float
    resistance_noise: float
    votes: Floats = field(repr=False)
    costs: Floats = field(repr=False)
    timed_out: bool = False

    def summary(self) -> str:
        """The findings in plain words."""
        low, middle, high = np.quantile(self.costs, [0, 0.5, 1], method="lower")
        low, middle, high = ("none" if v == math.inf else f"{v:,.6g}" for v in (low, middle, high))
        # Rounding must not make "all" or "none" of it.
        holds = self.holds if self.holds in (0, 1) else min(max(self.holds, 0.01), 0.99)
        return (
            f"With noise of {self.opinion_noise:.3g} on opinions and {self.resistance_noise:.3g} "
            f"on resistances, the vote is won with the same stooges in {holds:.0%} of "
            f"{counted(len(self.costs), 'trial')}.\nThe cost of the cheapest flip found, "
            f"{self.cost:,.6g} on the network as given, ranges from {low} to {high}, with a median "
            f"of {middle}." + "\nThe time limit cut the trials short." * self.timed_out
        )

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return paragraphs(self.summary())


def robustness(
    net: Network,
    result: Result,
    *,
    opinion_noise: float | None = None,
    resistance_noise: float = 0.05,
    trials: int = 20,
    seed: int = 0,
    effort: float = 0.3,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Robustness:
    """Perturb the network, see whether the flip in `result` holds, and search for a flip again.

    The noise is normal, with the given standard deviations. Resistances are clipped to their range,
    and stooges keep what the flip gave them. Each trial runs the default method
    with the given `effort`. `opinion_noise` is 0.05 for opinions from 0 to 1, and otherwise that
    share of their range. After `time_limit` seconds, the trials finished so far are returned.
    """
    require_network(net)
    if not isinstance(result, Result) or result.status != "flipped":
        raise ValueError("robustness needs the result of a flip with status 'flipped'")
    if opinion_noise is None:
        opinion_noise = 0.05 * opinion_unit(net.opinions)
    opinion_noise = checks.number("opinion_noise", opinion_noise, 0)
    resistance_noise = checks.number("resistance_noise", resistance_noise, 0)
    trials, rng = (
        checks.whole("trials", trials, 1),
        np.random.default_rng(checks.whole("seed", seed)),
    )
    goal = (result.threshold, result.direction, result.quantile, "auto", result.norm, seed)
    flip, hurried = sway.outcome_of(result), False
    stooges, reopined = result.resistance != net.resistance, result.innate != net.opinions
    # Noise takes no one past the opinion of a stooge.
    extreme = result.extreme
    bound = np.minimum if result.direction == "up" else np.maximum
    stooge = Stooge(result.stooge, extreme)
    votes: list[int] = []
    costs: list[float] = []

    with Run("robustness", threads, time_limit, progress) as run:
        problem_of(net, result, run)
        for trial in range(trials):
            run.report(trial, trials)
            if hurried := trial > 0 and run.out_of_time():
                break
            opinions, resistance = rng.normal(0, 1, (2, len(net)))
            opinions = net.opinions + opinion_noise * opinions
            shaken = net.replace(
                opinions=opinions if extreme is None else bound(opinions, extreme),
                resistance=np.clip(
                    net.resistance + resistance_noise * resistance, *net.resistance_range
                ),
            )
            problem = sway.pose(shaken, run.part(1, quiet=True), None, *goal, stooge=stooge)
            kept = Outcome(
                np.where(stooges, result.resistance, shaken.resistance),
                innate=None
                if flip.innate is None
                else np.where(reopined, flip.innate, problem.innate),
            )
            found = sway.solve(problem, "auto", {"effort": effort}, _starts(problem, kept))
            if (hurried := found.timed_out) and costs:  # its cost would be too high
                break
            votes.append(problem.votes(problem.settle(problem.checker, kept, 1e-11)))
            costs.append(flip_price(found))
    return Robustness(
        holds=float(np.mean(np.array(votes) >= result.votes_needed)),
        cost=flip_price(result),
        opinion_noise=opinion_noise,
        resistance_noise=resistance_noise,
        votes=frozen(np.array(votes)),
        costs=frozen(np.array(costs, dtype=float)),
        timed_out=hurried,
    )


def _starts(problem: Problem, kept: Outcome) -> list[Outcome]:
    """The old stooges, and the same mended to flip the shaken network with none to spare."""
    if problem.norm or problem.already or problem.impossible:
        return [kept]
    ((mended, _),) = problem.limits.repair([(problem.changes_of(kept), [])], problem.run)
    return [kept, problem.outcome(mended)]
