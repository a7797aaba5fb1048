"""Algorithm 4, with dictionaries for tables."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from fjsway._base import checks
from fjsway._base.types import Floats

from ._model import Model

# Votes, opinion, and the stooges as (node, resistance).
_Cell: TypeAlias = tuple[int, float, tuple[tuple[int, float], ...]]


def _undominated(cells: Iterable[_Cell]) -> list[_Cell]:
    kept: list[_Cell] = []
    highest: dict[int, float] = {}  # among the cheaper cells, by votes
    for cell in sorted(cells, key=lambda cell: (len(cell[2]), -cell[0], -cell[1])):
        votes, opinion, _ = cell
        if all(other < opinion for more, other in highest.items() if more >= votes):
            highest[votes] = opinion
            kept.append(cell)
    return kept


def _joined(left: list[_Cell], right: list[_Cell], weight: float) -> list[_Cell]:
    return _undominated((v + w, x + weight * y, a + b) for v, x, a in left for w, y, b in right)


def _hierarchy(model: Model) -> tuple[list[dict[int, float]], list[int], list[int]]:
    """Each node's children with their weights, the roots, and all nodes from the roots down."""
    rows, n = model.W.tolil(), len(model.s)
    children = [
        {v: w for v, w in zip(rows.rows[u], rows.data[u], strict=True) if v != u} for u in range(n)
    ]
    parent: dict[int, int] = {}
    for u in range(n):
        for v in children[u]:
            if parent.setdefault(v, u) != u:
                raise ValueError(
                    f"the graph is no hierarchy: node {v} has two listeners, {parent[v]} and {u}"
                )
    roots = [u for u in range(n) if u not in parent]
    top_down = list(roots)
    for u in top_down:
        top_down.extend(children[u])
    if len(top_down) < n:
        raise ValueError("the graph is no hierarchy: some nodes listen to each other in a cycle")
    return children, roots, top_down


def tree_dp(W: Any, alpha: Any, s: Any, *, theta: float = 0.5) -> Floats:
    """Algorithm 4: the fewest stooges that lift a strict majority of a hierarchy above `theta`.

    Raises ValueError if none can.
    """
    model = Model(W, alpha, s)
    n, passing = len(model.s), checks.number("theta", theta) + model.margin
    children, roots, top_down = _hierarchy(model)

    tables: dict[int, list[_Cell]] = {}
    for u in reversed(top_down):
        heard: list[_Cell] = [(0, 0.0, ())]
        for child, weight in children[u].items():
            heard = _joined(heard, tables.pop(child), weight)
        others, cells = sum(children[u].values()), []
        for votes, total, stooges in heard:
            for a in {model.alpha[u], 0.0, 1.0}:
                x = (
                    (a * model.s[u] + (1 - a) * total) / (a + (1 - a) * others)
                    if others
                    else model.s[u]
                )
                change = () if a == model.alpha[u] else ((u, a),)
                cells.append((votes + int(x > passing), x, stooges + change))
        tables[u] = _undominated(cells)

    forest: list[_Cell] = [(0, 0.0, ())]
    for root in roots:
        forest = _joined(forest, tables[root], 0)
    flips = [stooges for votes, _, stooges in forest if votes > n / 2]
    if not flips:
        raise ValueError(f"no resistances lift a majority above {theta:g}")
    resistance = np.array(model.alpha)
    for node, value in flips[0]:
        resistance[node] = value
    return resistance
