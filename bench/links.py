"""Changing edges, beside warm-started SciPy, a dense inverse, and exact greedy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, bicgstab, cg

import fjsway
from fjsway import fast, generators
from fjsway._analyse.bench.baselines import listening
from fjsway._analyse.bench.clock import duration, timed

from .datasets import load, topic_graphs
from .measure import Row, mean_speed_up, race, speed_up

_STEPS, _BOTH = 10, "polarization_disagreement"


def _stepped(W: Any, slopes: Any) -> Any:
    """A step against the gradient that keeps each row's sum."""
    weights = W.data * np.exp(-0.3 * slopes / np.abs(slopes).max())
    return listening(sp.csr_array((weights, W.indices, W.indptr), shape=W.shape))


def _feed(W: Any, s: Any) -> tuple[float, Any]:
    """The seconds of a step, without the projection that both sides share, and the opinions."""
    system, total = fast.System(W + sp.eye_array(len(s), k=1), 0.5, s), 0.0  # as directed

    def step() -> Any:
        system.reweight(W)
        x = system.opinions
        return x, system.gradient(x - x.mean()).data

    for count in range(_STEPS + 1):
        seconds, (x, slopes) = timed(step)
        W, total = _stepped(W, slopes), total + seconds * (count > 0)
    return total / _STEPS, x


def _feed_in_scipy(W: Any, s: Any, krylov: bool) -> tuple[float, Any]:
    x, z, total = s, np.zeros(len(s)), 0.0

    def solve(M: Any, b: Any, guess: Any) -> Any:
        if krylov:
            X = LinearOperator(M.shape, lambda v: v - 0.5 * (M @ v), dtype=float)
            return bicgstab(X, b, guess, rtol=1e-10)[0]
        while np.abs((new := b + 0.5 * (M @ guess)) - guess).max() > 1e-10 * np.abs(b).max():
            guess = new
        return new

    def step() -> Any:
        new, counts = solve(W, 0.5 * s, x), np.diff(W.indptr)
        adjoint = solve(W.T, new - new.mean(), z)
        gaps = new[W.indices] - np.repeat(2 * new - s, counts)
        return new, adjoint, np.repeat(0.5 * adjoint, counts) * gaps

    for count in range(_STEPS + 1):
        seconds, (x, z, slopes) = timed(step)
        W, total = _stepped(W, slopes), total + seconds * (count > 0)
    return total / _STEPS, x


def new_pairs(net: fjsway.Network, count: int) -> Any:
    u, v = np.sort(np.random.default_rng(0).integers(len(net), size=(2, 3 * count)), axis=0)
    fresh = (u < v) & (net._adjacency[u, v] == 0)
    return np.array(
        list(dict.fromkeys(zip(u[fresh].tolist(), v[fresh].tolist(), strict=True)))[:count]
    )


def _laplacian(net: fjsway.Network) -> Any:
    """I + L."""
    A = net.adjacency
    return (sp.diags_array(1 + A.sum(axis=1)) - A).tocsr()


def _inverse(net: fjsway.Network) -> Any:
    return np.linalg.inv(_laplacian(net).toarray())


def dense_gains(G: Any, s: Any, u: Any, v: Any, weight: float, name: str) -> Any:
    """The fall of polarisation, or of it with disagreement, in the classic model."""
    x, own = G @ s, G.diagonal()
    t = weight * (x[u] - x[v]) / (1 + weight * (own[u] + own[v] - 2 * G[u, v]))
    if name == _BOTH:
        return t * (x[u] - x[v])
    z, H = G @ (x - x.mean()), G @ G
    return (2 * t * (z[u] - z[v]) - t * t * (H[u, u] + H[v, v] - 2 * H[u, v])) / len(s)


def dense_greedy(net: fjsway.Network, budget: int, name: str) -> float:
    """The gain of exact greedy over all pairs."""
    G, total = _inverse(net), 0.0
    u, v = np.nonzero(np.triu(net.adjacency.toarray() == 0, 1))
    for _ in range(budget):
        best = int((gains := dense_gains(G, net.opinions, u, v, 1, name)).argmax())
        g, total = G[u[best]] - G[v[best]], total + gains[best]
        G -= np.outer(g, g / (1 + g[u[best]] - g[v[best]]))
        u, v = np.delete(u, best), np.delete(v, best)
    return total


def screened_greedy(net: fjsway.Network, pairs: Any, budget: int) -> float:
    """Exact greedy on Jacobi CG. A bound on each gain says which pairs need a solve, once each."""
    M, (u, v), total = _laplacian(net), pairs.T, 0.0
    degrees, first = M.diagonal(), sp.diags_array(1 / M.diagonal())
    x, left = cg(M, net.opinions, rtol=1e-9, M=first)[0], np.ones(len(u), bool)
    solved: dict[int, Any] = {}
    taken: list[tuple[int, Any]] = []

    def update(g: Any, i: int, along: Any) -> None:
        g -= (g[u[i]] - g[v[i]]) * along

    for _ in range(budget):
        least = 1 / degrees[u] + 1 / degrees[v]
        least[list(solved)] = [g[u[i]] - g[v[i]] for i, g in solved.items()]
        gains = left * (x[u] - x[v]) ** 2 / (1 + least)
        while (i := int(gains.argmax())) not in solved:
            solved[i] = g = cg(M, np.bincount([u[i], v[i]], [1, -1], len(x)), rtol=1e-9, M=first)[0]
            for earlier in taken:
                update(g, *earlier)
            gains[i] = (x[u[i]] - x[v[i]]) ** 2 / (1 + g[u[i]] - g[v[i]])
        g, left[i], total = solved.pop(i), False, total + gains[i]
        taken.append((i, g / (1 + g[u[i]] - g[v[i]])))
        degrees[[u[i], v[i]]] += 1
        for other in (x, *solved.values()):
            update(other, *taken[-1])
    return total


def _classic(net: fjsway.Network) -> fjsway.Network:
    return fjsway.Network(net.adjacency, net.opinions, "classic")


def _share_row(job: str, seconds: float, plan: fjsway.Rewiring, gain: float, least: float) -> Row:
    share = (plan.value_before - plan.value) / gain
    return Row(
        job, duration(seconds), "", f"{share:.2%} of greedy's gain", f"{least:.1%}", share >= least
    )


def rows(quick: bool) -> Iterator[Row]:
    for n in (100,) if quick else (3000, 30_000, 300_000):
        net = generators.power_law(n)
        given = listening(net.adjacency), net.opinions
        ours, x = _feed(*given)
        theirs, expected = min(
            (_feed_in_scipy(*given, k) for k in (True, False)), key=lambda r: r[0]
        )
        assert np.abs(x - expected).max() < 1e-7
        yield speed_up(f"reweight, solve and gradient, {n:,} nodes", ours, theirs, 3, "SciPy")

    ratios, graphs = [], {name: _classic(net) for name, net in topic_graphs(quick).items()}
    for name, net in graphs.items():
        pairs, goal = new_pairs(net, 100_000), {"objective": "polarization", "direction": "down"}
        ours, found, theirs, expected = race(
            lambda net=net, pairs=pairs, goal=goal: fast.System.from_network(net).edge_gains(
                pairs, both=True, **goal
            ),
            lambda net=net, pairs=pairs: dense_gains(
                _inverse(net), net.opinions, *pairs.T, 1, "polarization"
            ),
        )
        assert np.abs(found - expected).max() < 1e-9
        ratios.append(theirs / ours)
        yield speed_up(f"edge_gains of {len(pairs):,} pairs, {name}", ours, theirs, None, "dense")
    yield mean_speed_up("edge_gains", ratios, 5)

    small = {name: net for name, net in graphs.items() if len(net) < 1300}
    for name, net in (
        small | {"power law": _classic(generators.power_law(50 if quick else 1000))}
    ).items():
        for objective in ("polarization", _BOTH):
            seconds, plan = timed(partial(fjsway.rewire, net, 20, objective))
            yield _share_row(
                f"20 of all pairs, {objective}, {name}",
                seconds,
                plan,
                dense_greedy(net, 20, objective),
                0.98,
            )

    net = _classic(generators.power_law(300) if quick else load("slashdot"))
    pairs = new_pairs(net, 10_000)
    ours, plan, theirs, gain = race(
        partial(fjsway.rewire, net, 50, _BOTH, candidates=np.array(net.nodes)[pairs]),
        partial(screened_greedy, net, pairs, 50),
    )
    yield speed_up("50 of 10,000 candidates, slashdot", ours, theirs, 4, "greedy on CG")
    yield _share_row("the same", ours, plan, gain, 0.999)

    net = _classic(generators.power_law(300 if quick else 1_000_000))
    for job, pairs in (("10,000 candidates", new_pairs(net, 10_000)), ("all pairs", None)):
        seconds = timed(partial(fjsway.rewire, net, 50, _BOTH, candidates=pairs))[0]
        yield Row(
            f"50 of {job}, {len(net):,} nodes",
            duration(seconds),
            "",
            "",
            *(() if pairs is None else ("60 s", seconds < 60)),
        )
