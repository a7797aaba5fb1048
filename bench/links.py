"""Changing edges, beside warm-started SciPy, a dense inverse, exact greedy and NumPy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.linalg.blas import dger
from scipy.sparse.linalg import LinearOperator, bicgstab, cg

import fjsway
from fjsway import fast, generators
from fjsway._analyse.bench.baselines import listening
from fjsway._analyse.bench.clock import duration, timed

from .datasets import load, topic_graphs
from .measure import Row, mean_speed_up, race, speed_up

_STEPS, _BOTH = 10, "polarization_disagreement"
# The targets: medians after 100 new edges, and the edges of a flip.
_MEDIANS = {"directed beefban-f": 0.4168, "beefban-f": 0.3681, "russia-r": 0.3038}
_MEDIANS |= {"gilets-jaunes": 0.4064, "election": 0.3995}
_FLIPS = {"reddit": 63, "abortion": 772, "election": 1798}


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


def dense_loop(net: fjsway.Network, pairs: Any, rounds: int) -> float:
    """Greedy on one dense inverse, with rank-one updates of all gaps and denominators."""
    G, (u, v), total = np.asfortranarray(_inverse(net)), pairs.T, 0.0
    x = G @ net.opinions
    gaps, denominators = x[u] - x[v], 1 + G[u, u] + G[v, v] - 2 * G[u, v]
    for _ in range(rounds):
        gains = gaps**2 / denominators
        best = int(gains.argmax())
        g, pivot, total = G[:, u[best]] - G[:, v[best]], denominators[best], total + gains[best]
        along = g[u] - g[v]
        gaps, denominators = gaps - along * (gaps[best] / pivot), denominators - along**2 / pivot
        G, denominators[best] = dger(-1 / pivot, g, g, a=G, overwrite_a=True), np.inf
    return total


def _our_loop(net: fjsway.Network, pairs: Any, rounds: int) -> float:
    system, total = fast.System.from_network(net), 0.0
    for _ in range(rounds):
        gains = system.edge_gains(pairs, 1.0, True, _BOTH, "down")
        system.change_edge(*pairs[gains.argmax()], 1.0, both=True)
        total += gains.max()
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


def batches_in_numpy(net: fjsway.Network, budget: int) -> float:
    """The median after eight rounds of batches, overshoot and cuts, by a smoothed vote."""
    A, s, n, rng = net.adjacency, net.opinions, len(net), np.random.default_rng(0)
    A, x, z = (A + net.self_weight * sp.eye_array(n)).tocsr(), s, np.zeros(n)

    def settle(M: Any, b: Any, y: Any) -> Any:
        while np.abs((new := b + 0.5 * (M @ y)) - y).max() > 1e-4 * np.abs(b).max():
            y = new
        return new

    def scores(edges: Any, width: float) -> Any:
        """Solves with these edges, and gives the first-order gain of any pairs."""
        nonlocal x, z
        new = sp.csr_array((np.ones(len(edges)), edges.T), shape=A.shape)
        B = A + (new if net.directed else new + new.T)
        W, degree = listening(B), B.sum(axis=1)
        x = settle(W, 0.5 * s, x)
        z = settle(W.T, (1 + ((x - np.median(x)) / width) ** 2) ** -1.5, z)
        pull, heard = z / (degree + 1), 2 * x - s

        def gain(u: Any, v: Any) -> Any:
            back = 0 if net.directed else pull[v] * (x[u] - heard[v])
            return pull[u] * (x[v] - heard[u]) + back

        return gain, B

    edges, best = np.zeros((0, 2), int), (-np.inf, np.zeros((0, 2), int))
    for _ in range(8):
        edges, width = best[1], s.std() * 0.02 * 10 ** rng.random()
        size = int(budget * rng.uniform(1.1, 1.8))
        while len(edges) < size:
            gain, B = scores(edges, width)
            v = np.argsort(-gain(np.argsort(x)[n // 2], np.arange(n)))[:20]
            u = np.argsort(-gain(np.arange(n), v[0]))[:budget]
            gains = np.where(
                (B[u][:, v].toarray() > 0) | (u[:, None] == v), -1, gain(u[:, None], v)
            )
            rows = np.argsort(-gains.max(axis=1))[: min(1 + budget // 10, size - len(edges))]
            edges = np.vstack([edges, np.column_stack([u[rows], v[gains[rows].argmax(axis=1)]])])
        while len(edges) > budget:
            losses = scores(edges, width)[0](*edges.T)
            edges = edges[np.argsort(losses)[min(1 + budget // 10, len(edges) - budget) :]]
        scores(edges, width)
        best = max(best, (float(np.median(x)), edges), key=lambda found: found[0])
    return best[0]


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

    for name in ("karate",) if quick else ("beefban-f", "russia-f", "baltimore-f"):
        given = graphs[name], new_pairs(graphs[name], 10_000), 50
        ours, found, theirs, expected = race(
            partial(_our_loop, *given), partial(dense_loop, *given)
        )
        assert abs(found / expected - 1) < 1e-6
        yield speed_up(
            f"50 rounds of edge_gains and change_edge, {name}", ours, theirs, 0.7, "dense"
        )

    for name in (300,) if quick else ("slashdot", 300_000, 1_000_000):
        yield from _few_solves(load(name) if isinstance(name, str) else generators.power_law(name))
    yield from _votes(quick)


def _few_solves(given: fjsway.Network) -> Iterator[Row]:
    classic, new = _classic(given), new_pairs(given, 10_000)
    edges = np.column_stack(sp.triu(given.adjacency).nonzero())
    old = np.random.default_rng(0).permutation(edges)[:10_000]
    given = fjsway.Network(given.adjacency, given.opinions)
    for job, net, objective, action, pairs, most in (
        ("10,000 candidates, classic", classic, _BOTH, "add", new, 8),
        ("10,000 candidates, classic", classic, "polarization", "add", new, 15),
        ("10,000 candidates", given, "polarization", "add", new, 15),
        ("10,000 edges to remove", given, "disagreement", "remove", old, 15),
        ("all pairs, classic", classic, _BOTH, "add", None, 40),
        ("all pairs", given, "polarization", "add", None, 40),
    ):
        call = partial(fjsway.rewire, net, 50, objective, "down", action, pairs)
        ours, plan, one, _ = race(call, partial(fjsway.equilibrium, net))
        job, found = f"50 of {job}, {objective}, {len(net):,} nodes", f"{ours / one:.1f} equilibria"
        yield Row(job, duration(ours), duration(one), found, str(most), ours <= most * one)
        if most == 8 and len(net) < 100_000:
            yield _share_row("the same", ours, plan, screened_greedy(net, pairs, 50), 0.999)


def _votes(quick: bool) -> Iterator[Row]:
    def graph(name: str) -> fjsway.Network:
        net = generators.grid(10) if quick else load(name.removeprefix("directed "))
        both_ways = net.adjacency, net.opinions, 0.5, net.self_weight
        return fjsway.Network(*both_ways, directed=True) if "directed" in name else net

    for name, least in list(_MEDIANS.items())[: 1 if quick else None]:
        net = graph(name)
        call = partial(fjsway.rewire, net, 100, "median", "up", threads=1)
        ours, plan, theirs, found = race(call, partial(batches_in_numpy, net, 100))
        job, reached = f"the median after 100 new edges, {name}", f"{plan.value:.4f}"
        rival = f"{found:.4f} in {duration(theirs)} by NumPy"
        yield Row(job, duration(ours), rival, reached, str(least), plan.value >= least)
    for name, most in list(_FLIPS.items())[: 1 if quick else None]:
        seconds, plan = timed(partial(fjsway.rewire, graph(name), None))
        met = plan.status == "flipped" and len(plan.edges) <= most
        yield Row(
            f"a flip, {name}", duration(seconds), "", f"{len(plan.edges)} edges", str(most), met
        )
