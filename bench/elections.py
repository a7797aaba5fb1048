"""Flips by turnout and by seats, beside a plain flip of the same network."""

import csv
from collections.abc import Iterator
from functools import partial

import numpy as np

import fjsway
from fjsway import generators
from fjsway._analyse.bench.clock import duration, timed

from .datasets import DATA, load
from .measure import Row


def _counties() -> tuple[fjsway.Network, fjsway.Network, fjsway.Network]:
    net = load("us-counties")
    with open(DATA / "us-counties" / "electorate.csv", newline="") as file:
        table = list(csv.DictReader(file))
    weighted = net.replace(turnout={int(row["id"]): float(row["turnout"]) for row in table})
    districts = {int(row["id"]): row["district"] for row in table}
    seats = {row["district"]: int(row["seats"]) for row in table}
    return net, weighted, weighted.replace(districts=districts, seats=seats)


def _generated(size: int, districts: int) -> tuple[fjsway.Network, fjsway.Network, fjsway.Network]:
    net, rng = generators.power_law(size), np.random.default_rng(0)
    weighted = net.replace(turnout=rng.lognormal(0, 1, size))
    return net, weighted, weighted.replace(districts=rng.integers(districts, size=size))


def rows(quick: bool) -> Iterator[Row]:
    flip = partial(fjsway.flip, direction="up")
    plain, *others = _generated(100, 3) if quick else _counties()
    usual = timed(partial(flip, plain))[0]
    for name, net, most, times in zip(("turnout", "seats"), others, (30, 14), (2, 5), strict=True):
        seconds, found = timed(partial(flip, net))
        figure = f"{found.cost} stooges, in {seconds / usual:.1f}× the time"
        met = found.status == "flipped" and found.cost <= most and seconds <= times * usual
        job = f"{len(net):,} counties, by {name}"
        yield Row(job, duration(seconds), duration(usual), figure, f"{most}, {times}×", met)
        seconds, proved = timed(partial(fjsway.prove, net, found, 0.01 if quick else 1))
        yield Row("prove", duration(seconds), "", f"{found.lower_bound} to {proved.lower_bound}")

    plain, _, seated = _generated(*((100, 3) if quick else (1_000_000, 400)))
    (usual, _), (seconds, found) = timed(partial(flip, plain)), timed(partial(flip, seated))
    job, figure = f"{len(plain):,} nodes, by seats", f"{seconds / usual:.1f}× the time"
    met = found.status == "flipped" and seconds <= 5 * usual
    yield Row(job, duration(seconds), duration(usual), figure, "5×", met)
