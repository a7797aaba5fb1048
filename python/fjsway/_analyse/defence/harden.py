"""harden: whom to protect, and what that buys."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from fjsway._base import checks
from fjsway._base.html import paragraphs
from fjsway._base.pickles import Versioned
from fjsway._base.run import Run
from fjsway._base.words import counted, first_few
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale
from fjsway._results.result import Result
from fjsway._results.summary import flip_price, verdict
from fjsway._solve import sway

from .attacker import Attacker
from .planner import Planner

_JUDGES_SEED = 2**32  # far from the seeds that the planning uses


@dataclass(frozen=True, eq=False, kw_only=True)
class Defence(Versioned):
    """Protected nodes, and the cheapest flips found with and without them.

    Attributes
    ----------
    protected
        The labels of the newly protected nodes, in the order chosen.
    before, after
        Flips of the network as given, and as defended. Their costs are the cheapest found; the
        proved minimum is each one's `lower_bound`.
    network
        The defended network.
    history
        The number protected, and the cheapest flip found with so many of the first. The cost is
        infinite where no flip exists.
    """

    protected: tuple[Hashable, ...]
    before: Result
    after: Result
    network: Network = field(repr=False)
    history: tuple[tuple[int, float], ...] = field(repr=False)

    def summary(self) -> str:
        """A few lines in plain words."""
        count = len(self.protected)
        if not count:
            return f"No node is protected.\n{verdict(self.before)}"
        lines = [
            f"Protect {counted(count, 'node')}: {first_few(self.protected, count, 10)}",
            f"Undefended: {verdict(self.before)}",
            f"Defended: {verdict(self.after)}",
        ]
        if not (self.before.optimal and self.after.optimal):
            lines.append("Each figure is the cheapest flip found. Only the minimum is proved.")
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return paragraphs(self.summary())


def harden(
    net: Network,
    budget: int | None = None,
    *,
    target: float | None = None,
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
    """Choose nodes whose resistance can no longer be changed, to make a flip dear or impossible.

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
        Seconds for the choice. The searches that judge it are never cut short.

    The defence is judged by a fresh search, with another seed and twice the effort of the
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
            net, run, None, threshold, direction, quantile, seed=seed, solver=solver
        )
        attacker = Attacker(problem, effort)
        before = after = _judged(attacker, [], effort, problem.seed)
        planner, judge = Planner(attacker), problem.seed + _JUDGES_SEED
        chosen: list[int] = []
        if budget and before.status == "flipped":
            chosen = planner.within_budget(budget)
            after = _judged(attacker, chosen, 2 * effort, judge)
        # The judge may find a flip that the planning missed, and the target is then still open.
        while target and after.status == "flipped" and after.cost < target:
            chosen = planner.reaching(target, chosen)
            after = _judged(attacker, chosen, 2 * effort, judge)
        if attacker.cost(frozenset()) < before.cost:
            before = _judged(attacker, [], effort, problem.seed)

    steps = [attacker.cost(frozenset(chosen[:count])) for count in range(1, len(chosen))]
    costs = [flip_price(before), *steps, flip_price(after)][: len(chosen) + 1]
    return Defence(
        protected=tuple(net.nodes[node] for node in chosen),
        before=before,
        after=after if chosen else before,
        network=attacker.facing(chosen).net,
        history=tuple(enumerate(costs)),
    )


def _judged(attacker: Attacker, chosen: list[int], effort: float, seed: int) -> Result:
    """The default flip, without the time limit, and no dearer than one that the attacker knows."""
    problem = attacker.facing(chosen)
    starts = [problem.with_changes(flip.changes) for flip in attacker.known(frozenset(chosen))]
    problem = replace(problem, seed=seed, run=problem.run.without_limit())
    result = sway.solve(problem, "auto", {"effort": effort}, starts)
    if result.status == "flipped":
        attacker.remember_resistance(result.resistance)
    return result
