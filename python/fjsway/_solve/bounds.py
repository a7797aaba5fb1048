"""What no budget can pass."""

from dataclasses import dataclass, field

from fjsway import _core
from fjsway._base.pickles import Versioned
from fjsway._base.run import Run
from fjsway._base.types import Floats, frozen
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale

from .sway import pose


@dataclass(frozen=True, eq=False, kw_only=True)
class Optimum(Versioned):
    """The furthest that opinions can be moved, which they reach all at once.

    Attributes
    ----------
    opinions, resistance
        Those opinions, and resistances that bring them about.
    median
        Of them, as for a `Result`.
    votes, votes_needed
        The most votes that any intervention can win, and how many win the popular vote.
    seats, seats_needed
        The same in seats, which then decide a flip. None without districts.
    """

    direction: str
    median: float
    votes: float
    votes_needed: float
    seats: int | None = None
    seats_needed: int | None = None
    opinions: Floats = field(repr=False)
    resistance: Floats = field(repr=False)


def unbudgeted_optimum(
    net: Network,
    direction: str = "up",
    *,
    threshold: float = DEFAULT_THRESHOLD,
    quantile: float = 0.5,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
) -> Optimum:
    """The best that changing every unprotected resistance, within its range, can do.

    If that is no flip, none is.
    """
    require_network(net)
    warn_of_scale(net, threshold)
    with Run("unbudgeted optimum", threads, progress=progress) as run:
        problem = pose(net, run, None, threshold, direction, quantile, solver=solver)
        opinions, best = problem.bounds.ceiling(), problem.unbudgeted()
    if best is None:
        raise _core.ConvergenceError(
            "the unbudgeted optimum is too ill-conditioned to solve: without resistance, some "
            "group would hear almost nothing from outside"
        )
    electorate, reach = problem.electorate, opinions + problem.task.error
    return Optimum(
        direction=problem.direction,
        median=problem.sign * electorate.median(opinions),
        votes=electorate.votes(reach),
        votes_needed=electorate.needed,
        seats=electorate.seats(reach) if net.seats else None,
        seats_needed=electorate.seats_needed if net.seats else None,
        opinions=frozen(problem.sign * opinions),
        resistance=frozen(best.resistance),
    )
