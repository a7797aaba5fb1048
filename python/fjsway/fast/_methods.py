"""The paper's four algorithms."""

from dataclasses import replace
from typing import Any

from fjsway import _core
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import Floats
from fjsway._solve import sway
from fjsway._solve.methods import greedy
from fjsway._solve.methods.options import checked_options

from ._remembered import network


def lazy_greedy(
    W: Any,
    alpha: Any,
    s: Any,
    k: int,
    phi: float | None = 0.8,
    *,
    theta: float | None = None,
    screen: bool | None = None,
) -> Floats:
    """Algorithm 2: at most `k` stooges, with laziness `phi`, or by full greedy if that is None.

    Given `theta`, it stops as soon as a strict majority is above it. On a large graph it ranks
    the nodes by estimates, unless `screen` is False.
    """
    net, k = network(W, alpha, s), checks.whole("the budget k", k)
    with Run("greedy", progress=None) as run:
        problem = sway.pose(net, run, k) if theta is None else sway.pose(net, run, None, theta)
        problem = replace(problem, budget=k)
        options = checked_options("lazy-greedy", {"phi": phi, "screen": screen})
        return greedy.lazy(problem, **options).resistance


def projected_huber(
    W: Any, alpha: Any, s: Any, k: float, c: float | None = None, **options: Any
) -> Floats:
    """Algorithm 1, within an ℓ1 budget `k`. Without `c`, the paper's heuristic chooses it.

    The options are `optimizer`, `steps` and `step_size`.
    """
    k = checks.number("the budget k", k, 0)
    return sway.shift(
        network(W, alpha, s), k, "huber", threshold=0.5, c=c, **options
    ).resistance.copy()


def sigmoid_ascent(
    W: Any,
    alpha: Any,
    s: Any,
    k: float,
    tau: float | None = None,
    *,
    theta: float = 0.5,
    **options: Any,
) -> Floats:
    """Algorithm 3, within an ℓ1 budget `k`, for a sigmoid of steepness `tau` centred on `theta`.

    `tau` is 25 for opinions from 0 to 1, and otherwise 25 over their range.
    The options are `optimizer`, `steps` and `step_size`.
    """
    k = checks.number("the budget k", k, 0)
    return sway.shift(
        network(W, alpha, s), k, "sigmoid", threshold=theta, tau=tau, **options
    ).resistance.copy()


def tree_dp(W: Any, alpha: Any, s: Any, *, theta: float = 0.5) -> Floats:
    """Algorithm 4: the fewest stooges that lift a strict majority of a hierarchy above `theta`.

    Raises ValueError if none can.
    """
    result = sway.flip(network(W, alpha, s), theta, "tree", direction="up")
    if result.status == "impossible":
        raise ValueError(f"no resistances lift a majority above {theta:g}")
    if result.status == "not-found":
        raise _core.ConvergenceError(f"a deciding opinion is too near {theta:g} to tell its vote")
    return result.resistance.copy()
