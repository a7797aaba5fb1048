"""The minimum that prove reaches, beside the cheapest flip known. It must never pass one."""

from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

import fjsway
from fjsway import generators
from fjsway._analyse.bench.clock import duration, timed

from .datasets import BEST_KNOWN, continuous_graphs, load, topic_graphs
from .measure import Row

_TARGETS = {"beefban-f": 51, "russia-f": 200, "russia-r": 480, "gunsense-r": 1400}
_TARGETS |= {"grid(50)": 333, "random_tree(2000)": 229, "election": 290, "abortion": 230}
_TARGETS |= {"slashdot": 1200}
_SECONDS = 60


def _proved(name: str, net: fjsway.Network, limit: float | None = None) -> tuple[Row, float]:
    """The row, and the share of the cheapest flip known that is proved."""
    found = fjsway.flip(net, method="search")
    seconds, proved = timed(partial(fjsway.prove, net, found, time_limit=limit))
    best, bound = min(found.cost, BEST_KNOWN.get(name, found.cost)), proved.lower_bound or 0
    if bound > best:
        raise AssertionError(f"{name}: the bound of {bound} passes a flip of {best}")
    target = _TARGETS.get(name)
    goal = (f"{target:,} in a minute", bound >= target and seconds < _SECONDS) if target else ()
    ours, figure = f"{bound:,} in {duration(seconds)}", f"{bound / best:.0%} of {best:,}"
    return Row(
        f"prove, {name}", ours, f"{found.lower_bound:,} by flip", figure, *goal
    ), bound / best


def rows(quick: bool) -> Iterator[Row]:
    graphs, shares = topic_graphs(quick) | continuous_graphs(quick), []
    for name, net in (graphs | ({} if quick else {"slashdot": load("slashdot")})).items():
        row, share = _proved(name, net)
        shares.append(share)
        yield row
    mean = geometric_mean(shares)
    job = "**share of the cheapest flip known**, geometric mean"
    yield Row(
        job, "", "", f"**{mean:.0%}**, at least {min(shares):.0%}", "half", min(shares) >= 0.5
    )
    n = 200 if quick else 1_000_000
    yield _proved(f"{n:,} nodes, time_limit={_SECONDS}", generators.power_law(n), _SECONDS)[0]
