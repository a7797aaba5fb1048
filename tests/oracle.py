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

    `alpha` and `s` may be stacks of vectors.
    """
    identity = np.eye(len(W))
    # The weight on the opinions that others hold, and that on their innate ones.
    passed, kept = (identity + (1 - alpha)[..., None] * W) / 2, alpha[..., None] * identity / 2
    for _ in range(60):
        previous, passed, kept = passed, passed @ passed, kept + passed @ kept
        total = (passed + kept).sum(axis=-1, keepdims=True)
        passed, kept = passed / total, kept / total
        if np.all(np.abs(passed - previous) <= 1e-15 * previous + 1e-30):
            break
    return ((passed + kept) @ s[..., None])[..., 0]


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


def interventions(net, stooge="resistance", extremes=(0.0, 1.0)):
    """The resistances, costs and opinions of every way to send unprotected nodes to an end."""
    options = []
    for alpha, s, protected, low, high in zip(
        net.resistance, net.opinions, net.protected, *net.resistance_range, strict=True
    ):
        ends = {(low, s), (high, s)}
        if stooge != "resistance":
            ends = {(high if stooge == "both" else alpha, extreme) for extreme in extremes}
        options.append({(alpha, s)} | (set() if protected else ends))
    alphas, innate = np.array(list(itertools.product(*options))).transpose(2, 0, 1)
    costs = ((alphas != net.resistance) | (innate != net.opinions)) @ net.costs
    return alphas, costs, settle(dense_w(net), alphas, innate)


def cheapest_flip(net, threshold=0.5, direction="up", quantile=0.5, stooge="resistance"):
    _, costs, x = interventions(net, stooge, [float(direction == "up")])
    return min(costs[is_flip(net, x, threshold, direction, quantile)], default=np.inf)


def measure(name, net, x):
    """By its definition. `x` may be a stack of vectors."""
    counted, s = x[..., net.voters], net.opinions
    gaps = (x[..., :, None] - x[..., None, :]) ** 2 * net.adjacency.toarray()
    return {
        "median": np.median(counted, axis=-1),
        "mean": counted.mean(axis=-1),
        "polarization": counted.var(axis=-1),
        "mse": ((counted - s[net.voters].mean()) ** 2).mean(axis=-1),
        "disagreement": gaps.sum(axis=(-1, -2)) / (1 if net.directed else 2),
        "polarization_disagreement": counted.var(axis=-1) * net.voters.sum()
        + gaps.sum(axis=(-1, -2)) / (1 if net.directed else 2),
        "conflict": ((x - s) ** 2).sum(axis=-1),
        "controversy": (x**2).sum(axis=-1),
    }[name]


def with_ranges(net, seed):
    """Each end is the resistance itself, 0 or 1, or somewhere between."""
    room = np.random.default_rng([seed, 1]).uniform(-0.2, 1.2, (2, len(net))).clip(0, 1)
    alpha = net.resistance
    return net.replace(
        resistance_range=(alpha * room[0], np.maximum(1 - (1 - alpha) * room[1], alpha))
    )


def small_cases(count, most=7):
    """Networks, each with a goal that is not far off."""
    for seed in range(count):
        net, rng = random_network(seed, most, 2, roles=seed % 2), np.random.default_rng(seed)
        direction, quantile = rng.choice(["up", "down"]), rng.choice([0.5, 0.5, 0.3, 0.8])
        start = np.quantile(fjsway.equilibrium(net)[net.voters], quantile)
        threshold = start + rng.uniform(0, 0.25) * (1 if direction == "up" else -1)
        yield net, {"threshold": threshold, "direction": direction, "quantile": quantile}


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


def tiny_defences(count):
    """Networks, each with a threshold and the cost of a flip that avoids some nodes."""
    for seed in range(count):
        net = smooth_network(seed, 6, directed=seed % 2).replace(
            costs=1 + np.arange(6) % (1 + seed % 2)
        )
        threshold = np.median(fjsway.equilibrium(net)) + 0.02
        now, outcomes = opinions(net), list(zip(*interventions(net), strict=True))
        ways = ["up"] if is_flip(net, now, threshold, "down") else ["up", "down"]
        flips = [
            (cost, set(np.flatnonzero(alpha != net.resistance)))
            for alpha, cost, x in outcomes
            if any(is_flip(net, x, threshold, way) for way in ways)
        ]

        def cheapest(protected, flips=flips):
            return min((c for c, nodes in flips if nodes.isdisjoint(protected)), default=np.inf)

        yield net, threshold, cheapest


def check_result(net, result):
    """Every figure of a result against a dense solve of its resistances."""
    x = settle(dense_w(net), result.resistance, result.innate)
    changed = (result.resistance != net.resistance) | (result.innate != net.opinions)
    low, high = net.resistance_range
    spent = result.cost
    if result.norm:
        spent = np.linalg.norm(result.resistance - net.resistance, result.norm)
    assert result.spent == pytest.approx(spent)
    if result.objective not in ("median", "custom"):
        assert result.value == pytest.approx(measure(result.objective, net, x), abs=1e-8)
    assert result.stooge != "resistance" or np.array_equal(result.innate, net.opinions)
    assert result.stooge != "opinion" or np.array_equal(result.resistance, net.resistance)
    assert result.opinions == pytest.approx(x, abs=1e-9)
    assert result.median == pytest.approx(np.quantile(x[net.voters], result.quantile), abs=1e-9)
    assert result.votes == votes(net, x, result.threshold, result.direction)
    assert sorted(result.stooges) == sorted(net.nodes[i] for i in np.flatnonzero(changed))
    assert (result.l0, result.cost) == (changed.sum(), net.costs[changed].sum())
    assert result.l1 == pytest.approx(np.abs(result.resistance - net.resistance).sum())
    assert not (changed & net.protected).any()
    assert np.all((low <= result.resistance) & (result.resistance <= high))
    if result.budget is None:
        flipped = is_flip(net, x, result.threshold, result.direction, result.quantile)
        assert flipped == (result.status in ("flipped", "already"))
    else:
        assert spent <= result.budget + 1e-9
