"""Slow, dense answers that share no code with the package, and seeded inputs to try them on."""

import functools
import itertools

import numpy as np
import pytest

import fjsway
from bench import datasets


@functools.cache
def real(name):
    if not datasets.available(name):
        pytest.skip(f"{name} is not in {datasets.DATA}; set FJSWAY_DATA")
    return datasets.load(name)


def dense_w(net):
    A = net.adjacency.toarray() + net.self_weight * np.eye(len(net))
    A += np.diag(A.sum(axis=1) == 0)
    return A / A.sum(axis=1, keepdims=True)


def settle(W, alpha, s):
    """The time-averaged limit of the dynamics from x = s, by squaring the lazy step.

    `alpha` may be a stack of vectors.
    """
    identity = np.eye(len(s))
    # The weight on the opinions that others hold, and that on their innate ones.
    passed, kept = (identity + (1 - alpha)[..., None] * W) / 2, alpha[..., None] * identity / 2
    for _ in range(60):
        previous, passed, kept = passed, passed @ passed, kept + passed @ kept
        total = (passed + kept).sum(axis=-1, keepdims=True)
        passed, kept = passed / total, kept / total
        if np.all(np.abs(passed - previous) <= 1e-15 * previous + 1e-30):
            break
    return (passed + kept) @ s


def opinions(net, resistance=None):
    return settle(dense_w(net), net.resistance if resistance is None else resistance, net.opinions)


def solve(W, alpha, s):
    """Faster than `settle`, which it needs only if a closed group has no resistance."""
    X = np.eye(len(s)) - (1 - alpha)[:, None] * W
    if not alpha.all() and np.linalg.cond(X) > 1e9:
        return settle(W, alpha, s)
    return np.linalg.solve(X, alpha * s)


def votes(net, x, threshold=0.5, direction="up"):
    past = x - threshold if direction == "up" else threshold - x
    return np.sum(past[..., net.voters] > 1e-9 * max(1, np.abs(net.opinions).max()), axis=-1)


def is_flip(net, x, threshold=0.5, direction="up", quantile=0.5):
    share = 1 - quantile if direction == "up" else quantile
    return votes(net, x, threshold, direction) > round(share * net.voters.sum(), 9)


def interventions(net):
    """The resistances, costs and opinions of every way to give unprotected nodes 0 or 1."""
    options = [
        {alpha} if protected else {alpha, 0.0, 1.0}
        for alpha, protected in zip(net.resistance.tolist(), net.protected, strict=True)
    ]
    alphas = np.array(list(itertools.product(*options)))
    costs = (alphas != net.resistance) @ net.costs
    return alphas, costs, settle(dense_w(net), alphas, net.opinions)


def cheapest_flip(net, threshold=0.5, direction="up", quantile=0.5):
    _, costs, x = interventions(net)
    return min(costs[is_flip(net, x, threshold, direction, quantile)], default=np.inf)


def random_roles(rng, n):
    voters = rng.random(n) < rng.choice([0.7, 1])
    voters[rng.integers(n)] = True
    return {
        "voters": voters,
        "protected": rng.random(n) < rng.choice([0, 0.3]),
        "costs": rng.integers(1, rng.choice([2, 5]), n),
    }


def random_network(seed, most=12, least=1, roles=False):
    """Small and awkward: sinks, loops, closed groups, and many resistances at exactly 0 and 1."""
    rng = np.random.default_rng(seed)
    n = rng.integers(least, most + 1)
    A = (rng.random((n, n)) < rng.uniform(0.8, 3) / n) * 1.0
    if rng.random() < 0.5:
        A *= rng.uniform(0.2, 3, (n, n))
    if rng.random() < 0.4:
        A = np.maximum(A, A.T)
    kinds = rng.choice(3, n, p=rng.dirichlet([1, 0.5, 1.5]))
    alpha = np.choose(kinds, [np.zeros(n), np.ones(n), rng.uniform(0.05, 0.95, n)])
    extra = random_roles(rng, n) if roles else {}
    return fjsway.Network(A, rng.random(n), alpha, rng.choice([0, 0, 1.5]), **extra)


def smooth_network(seed, n=60, directed=False):
    """Connected enough, with continuous values, so that no two gains are tied."""
    rng = np.random.default_rng(seed)
    A = (rng.random((n, n)) < 3 / n) * rng.uniform(0.5, 2, (n, n)) + np.roll(np.eye(n), 1, axis=1)
    s = rng.normal(0.45, 0.1, n)
    return fjsway.Network(A if directed else A + A.T, s, rng.uniform(0.2, 0.8, n))


def check_result(net, result):
    """Every figure of a result against a dense solve of its resistances."""
    x = opinions(net, result.resistance)
    changed = result.resistance != net.resistance
    assert result.opinions == pytest.approx(x, abs=1e-9)
    assert result.median == pytest.approx(np.quantile(x[net.voters], result.quantile), abs=1e-9)
    assert result.votes == votes(net, x, result.threshold, result.direction)
    assert sorted(result.stooges) == sorted(net.nodes[i] for i in np.flatnonzero(changed))
    assert (result.l0, result.cost) == (changed.sum(), net.costs[changed].sum())
    assert result.l1 == pytest.approx(np.abs(result.resistance - net.resistance).sum())
    assert not (changed & net.protected).any()
    assert 0 <= result.resistance.min() <= result.resistance.max() <= 1
    if result.budget is None:
        flipped = is_flip(net, x, result.threshold, result.direction, result.quantile)
        assert flipped == (result.status in ("flipped", "already"))
    else:
        assert (result.l1 if result.norm else result.cost) <= result.budget + 1e-9
