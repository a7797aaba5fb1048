"""audit: everything that an analyst wants to know about one network."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any

from fjsway._analyse.defence.harden import defend
from fjsway._analyse.uncertainty.assumptions import surveyed
from fjsway._analyse.uncertainty.robustness import robustness
from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.extras import require
from fjsway._base.run import Run
from fjsway._base.summarised import Summarised
from fjsway._base.tuning import tuning
from fjsway._base.types import FilePath
from fjsway._base.write import atomic
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale
from fjsway._results.result import Result
from fjsway._results.summary import by_danger
from fjsway._solve import sway
from fjsway._solve.methods.combinations import honours
from fjsway._solve.methods.table import METHODS
from fjsway._solve.problem import Problem
from fjsway._solve.prove import side_by_side
from fjsway._solve.stooges import Stooge

from .findings import Findings
from .words import verdict_lines

_PAPER_METHODS = ("greedy", "lazy-greedy", "huber", "sigmoid", "degree", "random")


@dataclass(frozen=True, eq=False, kw_only=True)
class Audit(Findings, Summarised):
    """The findings behind a report.

    Attributes
    ----------
    flip
        The cheapest flip found. Its minimum, and that of the defence, have been raised by `prove`.
    comparisons
        What the paper's methods find, counted in stooges.
    assumptions
        What the flip and the defence come to if the inputs are wrong. None where the vote is won
        already, or the network is too large.
    defence, robustness
        None where there is no flip, or the network is too large.
    sides, groups
        The names of the sides, and each node's group. None unless they were given.
    by_group
        For each group, a dict of its nodes, voters, votes_before, votes, stooges and protected.
    omissions
        What was left out, and why.
    other_way
        Where neither side has a majority, the flip in the other direction, which is no cheaper.
    drifts
        The flips under ``norm=inf``, one for each direction examined, the easiest first.
    safety_margin
        It is proved that no flip exists while every resistance stays this near its value. It is
        infinite if no resistances can flip the vote, and None if it was not worked out.
    """

    def summary(self) -> str:
        """The verdict in plain words."""
        return "\n".join(line for part in verdict_lines(self) for line in part)

    def html(self) -> str:
        """One self-contained page."""
        from .page import page

        return page(self)

    def to_html(self, path: FilePath) -> None:
        """Write the page, atomically."""
        content = self.html().encode("utf-8", "replace")
        with atomic(path) as stream:
            stream.write(content)

    def _repr_html_(self) -> str:
        frame = 'style="width:100%;height:40em;border:0" sandbox'
        return f'<iframe {frame} srcdoc="{escape(self.html())}"></iframe>'


def audit(
    net: Network,
    protect: int = 10,
    *,
    title: str = "Audit of a network",
    sides: Sequence[str] | None = None,
    groups: Any = None,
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
) -> Audit:
    """Find the cheapest flip, defend with `protect` nodes, and test both against wrong inputs.

    Parameters
    ----------
    sides
        The names of the side below the threshold and of the one above, as in
        ``("Leave", "Remain")``.
    groups
        Each node's community, by which votes, stooges and protection are broken down: a mapping or
        Series by label, values in the order of the nodes, or the name of a column in the file that
        the nodes were read from.

    Where neither side has a majority, ``direction="auto"`` examines both. `time_limit` bounds the
    whole call, but for the last verification. The other parameters are those of `flip`. It needs
    the extra ``plot``.
    """
    require_network(net)
    protect = checks.whole("protect", protect)
    require("matplotlib", "plot", "an audit")
    warn_of_scale(net, threshold)
    effort = checks.effort(effort)
    names = None if sides is None else _two_names(sides)
    members = None if groups is None else _groups_of(net, groups)
    comparisons, defence, stability, table = [], None, None, None
    drifts: list[Result] = []
    omissions: list[str] = []

    with Run("audit", threads, time_limit, progress) as run:
        goal, kind = (threshold, direction, quantile), Stooge.checked(stooge, extreme)
        problem = sway.pose(net, run, None, *goal, seed=seed, solver=solver, stooge=kind)
        ways = {side.direction: side for side in sway.open_sides(problem, direction)}
        large = net._work > tuning.audit_work
        parts = run.part(tuning.major_time if large else tuning.minor_time).shares(len(ways))
        found = [
            sway.solve(replace(side, run=part), "auto", {"effort": effort})
            for side, part in zip(ways.values(), parts, strict=True)
        ]
        flip = by_danger(found)[0]
        contested = flip.status != "already"
        if contested and _has_time(run, "The safety margin", omissions):
            part = run.part(1 if large else tuning.minor_time)
            drifts = by_danger(_least_drift(side, part) for side in ways.values())
        if contested and large:
            omissions.append(
                "The test of the inputs, the defence and the paper's methods are left out, because "
                "they are slow on a network of this size. Run fjsway assumptions, fjsway harden "
                "and fjsway compare for them."
            )
        elif flip.status == "flipped":
            comparisons = _compared(ways[flip.direction], run.part(tuning.minor_time), omissions)
            found += comparisons
            if protect and _has_time(run, "The defence", omissions):
                part = run.part(tuning.major_time)
                posed = [replace(side, run=part) for side in ways.values()]
                defence = defend(posed, protect, None, effort, found, quick=True)
                found = list(filter(None, (defence.before, defence.other_before)))
        if not defence:
            found = _proved(ways, found, effort, run.part(1 if large else tuning.minor_time))
        flip = found[0]
        if contested and not large and _has_time(run, "The test of the inputs", omissions):
            part = run.part(1 - tuning.minor_time)
            side = replace(ways[flip.direction], run=part)
            table = surveyed(side, flip, defence, effort, part, quick=True)
            if flip.status == "flipped" and not run.out_of_time():
                stability = robustness(
                    net,
                    flip,
                    opinion_noise=0.05 * float(net.opinions.max() - net.opinions.min()),
                    seed=seed,
                    trials=tuning.audit_trials,
                    effort=tuning.audit_effort * effort,
                    time_limit=run.limit_for(1),
                    progress=progress,
                )
    return Audit(
        title=title,
        network=net,
        flip=flip,
        comparisons=tuple(comparisons),
        defence=defence,
        robustness=stability,
        omissions=tuple(omissions),
        other_way=found[1] if len(found) > 1 else None,
        drifts=tuple(drifts),
        assumptions=table,
        sides=names,
        groups=members,
    )


def _two_names(sides: Any) -> tuple[str, str]:
    names = tuple(sides) if isinstance(sides, tuple | list) else ()
    named = {name for name in names if isinstance(name, str) and name.strip()}
    if not len(names) == len(named) == 2:
        raise ValueError(
            f"sides must be two different names, for below and above the threshold, not {sides!r}"
        )
    return names[0], names[1]


def _groups_of(net: Network, given: Any) -> tuple[Hashable, ...]:
    """Each node's group. A name is that of a column in the files that the network came from."""
    if isinstance(given, str):
        if net._record.column is None:
            raise ValueError(
                f"groups={given!r} names a column, but this network was not read from files that "
                "can be read again; pass the column itself, or a mapping by label"
            )
        column = net._record.column(given)
        given = [column.get(label) for label in net.nodes]
    return NodeValues(net.nodes).categories("groups", given)


def _proved(
    sides: dict[str, Problem], found: list[Result], effort: float, run: Run
) -> list[Result]:
    """The cheapest flip each way, with the minimum that a defence would give it."""
    best: dict[str, Result] = {}
    for result in by_danger(found):
        best.setdefault(result.direction, result)
    jobs = [(sides[way], result) for way, result in best.items()]
    return side_by_side(jobs, tuning.report_proof * effort, run)


def _has_time(run: Run, part: str, omissions: list[str]) -> bool:
    if late := run.out_of_time():
        omissions.append(f"{part} is left out, because the time limit had passed.")
    return not late


def _least_drift(problem: Problem, run: Run) -> Result:
    """Drift is no one's doing, so it has no price."""
    net = problem.net.replace(costs=1)
    drifting = replace(problem, net=net, norm=math.inf, stooge=Stooge(), run=run)
    return sway.solve(drifting, "auto", {})


def _compared(problem: Problem, run: Run, omissions: list[str]) -> list[Result]:
    able = [n for n in _PAPER_METHODS if honours(METHODS[n], 0, problem.stooge, problem.goal)]
    methods = [name for name in able if not METHODS[name].too_slow(problem, minutes=0.5)]
    slow = [name for name in able if name not in methods]
    omissions += (f"The method {n} is left out, because it is slow at this size." for n in slow)
    return [
        sway.solve(replace(problem, run=part), method, {})
        for method, part in zip(methods, run.shares(len(methods)), strict=True)
        if _has_time(run, f"The method {method}", omissions)
    ]
