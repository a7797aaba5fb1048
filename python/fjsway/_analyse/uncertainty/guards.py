"""What a flip costs in one scenario, under each of several protections."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fjsway._analyse.defence.outcome import Defence
from fjsway._base.tuning import tuning
from fjsway._results.result import Result
from fjsway._results.summary import cost_of
from fjsway._solve import sway
from fjsway._solve.methods.centrality import best_connected
from fjsway._solve.methods.search import from_known
from fjsway._solve.methods.table import DEFAULT, automatic
from fjsway._solve.problem import Problem
from fjsway._solve.stooges import UPPER, Changes

_Found: TypeAlias = tuple[float, Changes]  # a cost, and the flip that has it


@dataclass(frozen=True)
class Guard:
    """Newly protected nodes, and the cheapest flip known against them on the network as given."""

    nodes: frozenset[int]
    flip: Changes

    def lets_through(self, flip: Changes) -> bool:
        return self.nodes.isdisjoint(node for node, _ in flip)


def flips_of(defence: Defence, direction: str) -> list[Result]:
    """Those in one direction: undefended, defended and, if that was searched, by degree."""
    flips = defence.before, defence.other_before, defence.after, defence.other_after
    return [flip for flip in (*flips, *defence.by_degree) if flip and flip.direction == direction]


def guards_of(problem: Problem, flip: Result, defence: Defence | None) -> list[Guard]:
    """No protection. For a defence also its own, and that of as many of the best connected."""
    pairs: list[tuple[list[int], Result]] = [([], flip)]
    if defence:
        net, flips = problem.net, flips_of(defence, flip.direction)
        chosen = np.flatnonzero(defence.network.protected & ~net.protected).tolist()
        pairs += (chosen, flips[1]), (best_connected(net)[: len(chosen)].tolist(), flips[-1])
    return [Guard(frozenset(nodes), _found(problem, known)[1]) for nodes, known in pairs]


def as_given(
    guards: Sequence[Guard], problem: Problem, flips: Sequence[Result], effort: float
) -> list[float]:
    """The cost under each guard. `flips` answer the first, and `flip`'s own search the rest."""
    found = [_found(problem, flip) for flip in flips]
    found += (_by_default(problem.protecting(g.nodes), effort) for g in guards[len(flips) :])
    return _cheapest(guards, found)


def costs_under(
    guards: Sequence[Guard], problem: Problem, effort: float, afresh: Sequence[float] = ()
) -> list[float]:
    """The cheapest flip found against each: 0 if the vote is won already, infinite if it is proved
    that none exists, and otherwise NaN if none was found.

    Searches start from the known flips. But the first guards get the very search of `flip`, with
    the efforts in `afresh`.
    """
    found: list[_Found] = []
    for guard in guards:
        if found and guard.lets_through(found[0][1]):
            found.append(found[0])  # protection cannot make a flip cheaper
        elif len(found) < len(afresh):
            found.append(_by_default(problem.protecting(guard.nodes), afresh[len(found)]))
        else:
            starts = [guard.flip, *(flip for _, flip in found[:1])]
            found.append(_quickly(problem.protecting(guard.nodes), effort, starts))
    return _cheapest(guards, found)


def _cheapest(guards: Sequence[Guard], found: Sequence[_Found]) -> list[float]:
    """A flip that was found against one guard also counts against any other that it avoids."""
    return [
        float(np.fmin.reduce([own, *(c for c, flip in found if flip and guard.lets_through(flip))]))
        for guard, (own, _) in zip(guards, found, strict=True)
    ]


def _found(problem: Problem, result: Result) -> _Found:
    flipped = result.status == "flipped"
    return cost_of(result), problem.changes_of(sway.outcome_of(result)) if flipped else []


def _by_default(problem: Problem, effort: float) -> _Found:
    return _found(problem, sway.solve(problem, "auto", {"effort": effort}))


def _quickly(problem: Problem, effort: float, known: list[Changes]) -> _Found:
    """Without a bound or an order of the stooges. The search verifies what it finds."""
    if problem.already:
        return 0, []
    if automatic(problem, {})[0] != DEFAULT:  # an exact method suits the network
        return _by_default(problem, effort)
    if problem.impossible:
        return math.inf, []
    # A stooge that changes its opinion has one role, whatever it had in a flip by resistances.
    reopined = problem.stooge.changes_opinion
    starts = [[(u, UPPER) for u, _ in flip] if reopined else flip for flip in known if flip]
    if problem.net._work <= tuning.large_work:
        starts += problem.mended(starts)
    changes, _ = from_known(problem, starts, effort, exhaustive=False)
    return problem.cost_of(changes) if changes else math.nan, changes
