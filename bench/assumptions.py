"""What wrong inputs do, and the table of assumptions beside default flips."""

import math
import statistics
from collections.abc import Iterator
from functools import partial

import numpy as np

import fjsway
from fjsway import generators
from fjsway._analyse.bench.clock import duration, timed
from fjsway._analyse.uncertainty.question import Question
from fjsway._analyse.uncertainty.rows import standard_rows
from fjsway._base.words import counted
from fjsway._results.summary import flip_price

from .datasets import load, topic_graphs
from .measure import Row

_OTHERS = ("reddit", "abortion", "election", "slashdot")
_HIDDEN = 0.6


def _networks(quick: bool) -> Iterator[tuple[str, fjsway.Network]]:
    yield from topic_graphs(quick).items()
    yield from ((name, load(name)) for name in _OTHERS if not quick)


def rows(quick: bool) -> Iterator[Row]:
    for name, net in _networks(quick):
        yield _table(name, net, unchecked=quick)
    for size in () if quick else (300_000, 1_000_000):
        yield _table(f"{size:,} nodes", generators.power_law(size), unchecked=True)
    for name, net in _networks(quick):
        yield _hidden(name, net)


def _table(name: str, net: fjsway.Network, unchecked: bool) -> Row:
    one = statistics.median(timed(partial(fjsway.flip, net, seed=seed))[0] for seed in range(3))
    seconds, table = timed(partial(fjsway.assumptions, net))
    excess = ""
    if not unchecked:
        pairs = zip((row["cost"] for row in table[1:]), _by_default_flips(net, table), strict=True)
        ratios = [a / b for a, b in pairs if 0 < b < math.inf]
        mean = statistics.geometric_mean(ratios)
        excess = f"rows {mean - 1:+.1%} on average, and at most {max(ratios) - 1:+.0%}"
    given, few, more = (f"{row['cost']:,}" for row in table[:3])
    return Row(
        f"{name}: {given} as given, {few} with 1% mislabelled and {more} with 5%",
        f"{duration(seconds)}, {seconds / one:.1f} flips' time",
        f"{counted(table[1]['scenarios'], 'scenario')} a row",
        excess,
        "20 flips",
        seconds <= 20 * one,
    )


def _by_default_flips(net: fjsway.Network, table: fjsway.Assumptions) -> Iterator[float]:
    """Each row's median, if every one of its scenarios gets a whole flip."""
    question = Question.of(fjsway.flip(net), 0)
    for row in standard_rows(net, question, 0, table[1]["scenarios"]):
        results = (
            fjsway.flip(
                r.applied(net), 0.5, direction=table.direction, stooge=r.stooge or "resistance"
            )
            for _, r in row.scenarios
        )
        yield statistics.median_low(map(flip_price, results))


def _hidden(name: str, net: fjsway.Network) -> Row:
    whole = fjsway.flip(net)
    opinions = np.where(np.random.default_rng(0).random(len(net)) < _HIDDEN, np.nan, net.opinions)
    partial_data = fjsway.Network(
        net.adjacency, opinions, self_weight=net.self_weight, missing="neighbours"
    )
    filled, *costs = (
        fjsway.flip(world, direction=whole.direction).cost
        for world in (partial_data, *fjsway.scenarios(partial_data, 9))
    )
    share = statistics.median(costs) / whole.cost
    target = {"target": "0.8 to 1.1", "met": 0.8 <= share <= 1.1} if name == "election" else {}
    return Row(
        f"{name}, {_HIDDEN:.0%} hidden: {whole.cost:,} on the whole data",
        f"scenarios {statistics.median(costs):,} ({min(costs):,} to {max(costs):,})",
        f"one fill {filled:,}",
        f"{share:.2f} of the whole",
        **target,
    )
