"""What halving and doubling each parameter of the search does to its cost, bound and time."""

from collections.abc import Iterator
from functools import reduce
from statistics import geometric_mean
from time import process_time
from typing import Any

import fjsway
from fjsway import _core, generators
from fjsway._base.run import Run
from fjsway._solve import sway

from .datasets import load
from .measure import Row


def searched(
    net: fjsway.Network, factors: dict[str, float], goal: dict[str, Any], **options: Any
) -> fjsway.Result:
    """A flip with some parameters multiplied. "width.low" names the end of a range."""
    with Run(threads=1) as run:
        problem = sway.pose(net, run, None, **{"direction": "auto"} | goal)
        for name, factor in factors.items():
            *outer, last = name.split(".")
            holder = reduce(getattr, outer, problem.parameters)
            value = getattr(holder, last)
            setattr(holder, last, type(value)(factor * value))
        return sway.solve(problem, "search", options)


def names() -> Iterator[str]:
    parameters = _core.SearchParameters()
    for name in (name for name in dir(parameters) if not name.startswith("_")):
        is_range = hasattr(getattr(parameters, name), "low")
        yield from (f"{name}.low", f"{name}.high") if is_range else (name,)


def _figures(nets: list[fjsway.Network], factors: dict[str, float]) -> list[float]:
    begun = process_time()
    results = [searched(net, factors, {"seed": seed}) for seed, net in enumerate(nets)]
    costs, bounds = [r.cost for r in results], [r.lower_bound for r in results]
    return [geometric_mean(costs), geometric_mean(bounds), process_time() - begun]


def rows(quick: bool) -> Iterator[Row]:
    nets = [fjsway.example("karate")]
    if not quick:
        nets = [*map(load, ("beefban-r", "baltimore-f", "abortion"))]
        nets += [generators.power_law(30_000), generators.grid(12), generators.gnp(40, 0.1)]
    usual = _figures(nets, {})
    for name in names():
        cells = [
            "cost {:+.1%}, bound {:+.0%}, time {:+.0%}".format(
                *(new / old - 1 for new, old in zip(_figures(nets, {name: k}), usual, strict=True))
            )
            for k in (0.5, 2)
        ]
        yield Row(f"`{name}`, halved and doubled", *cells)
