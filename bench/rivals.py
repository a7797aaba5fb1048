"""Calls that a few lines of SciPy or Numba could replace, with all set-up on the clock."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

import fjsway
from fjsway import generators
from fjsway._analyse.bench import baselines
from fjsway._analyse.bench.baselines import ERROR
from fjsway._analyse.bench.clock import duration, timed

from .datasets import DATA, load
from .measure import Row, race, speed_up

_ROUNDS, _TOPICS = 20, 8


def _equilibrium(name: str, net: fjsway.Network) -> Row:
    ours, x = timed(partial(fjsway.equilibrium, net), 15, within=1)
    W = baselines.listening(net.adjacency, net.self_weight)
    loop = baselines.numba_loop(W, net.resistance, net.opinions)
    seconds, rival = baselines.fastest({"Numba": loop}, x, ERROR)
    return speed_up(f"`equilibrium`, {name}", ours, seconds, 1.2, rival)


def _trajectory(name: str, net: fjsway.Network) -> Row:
    W = baselines.listening(net.adjacency, net.self_weight)

    def in_scipy() -> Any:
        anchor, openness = net.resistance * net.opinions, 1 - net.resistance
        rounds = np.empty((_ROUNDS + 1, len(net)))
        rounds[0] = net.opinions
        for step in range(_ROUNDS):
            rounds[step + 1] = anchor + openness * (W @ rounds[step])
        return rounds

    ours, found, theirs, expected = race(partial(fjsway.trajectory, net, _ROUNDS), in_scipy)
    assert np.abs(found - expected).max() < 1e-12
    return speed_up(f"`trajectory`, {_ROUNDS} rounds, {name}", ours, theirs, 1.5, "SciPy")


def _topics(name: str, net: fjsway.Network) -> Row:
    S = np.random.default_rng(0).normal(0.45, 0.1, (len(net), _TOPICS))
    columns = np.ascontiguousarray(S.T)
    ours, found, theirs, expected = race(
        partial(fjsway.equilibrium, net, opinions=S),
        lambda: [fjsway.equilibrium(net, opinions=s) for s in columns],
    )
    assert np.abs(found.T - expected).max() < ERROR
    return speed_up(f"{_TOPICS} topics at once, {name}", ours, theirs, 1.3, "a loop of our own")


def _in_equilibria(job: str, net: fjsway.Network, call: Any, most: float) -> Row:
    ours, _, one, _ = race(partial(call, net), partial(fjsway.equilibrium, net))
    figure = f"{ours / one:.1f} equilibria"
    return Row(job, duration(ours), duration(one), figure, f"{most:g}", ours <= most * one)


def rows(quick: bool) -> Iterator[Row]:
    sizes = (300,) if quick else (5000, 30_000, 300_000, 1_000_000)
    graphs = {} if quick else {name: load(name) for name in ("abortion", "election", "slashdot")}
    graphs |= {f"{n:,} nodes": generators.power_law(n) for n in sizes}
    for job in (_equilibrium, _trajectory):
        yield from (job(name, net) for name, net in graphs.items())
    *_, (medium, middling), (name, net) = [*graphs.items()] * 2
    yield _topics(name, net)
    yield _in_equilibria(f"`measures`, {name}", net, fjsway.measures, 1.5)
    by_weight = partial(fjsway.gradient, slope="polarization", by="weight")
    yield _in_equilibria(f"`gradient` by weight, {name}", net, by_weight, 3)
    by_degree = partial(fjsway.flip, method="degree")
    yield _in_equilibria(f"flip by degree, {medium}", middling, by_degree, 25)
    if not quick:
        A = sp.load_npz(DATA / "cnr-2000" / "graph.npz")
        s = np.random.default_rng(0).normal(0.45, 0.1, A.shape[0])
        crawl = fjsway.Network(A, s, directed=True)
        yield _in_equilibria("default flip, cnr-2000", crawl, fjsway.flip, 60)
