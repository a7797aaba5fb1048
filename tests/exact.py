"""The model in exact fractions, and seeded networks on which rounding is at its worst."""

import itertools
from fractions import Fraction

import numpy as np

import fjsway


def fractions(values):
    return [Fraction(float(value)) for value in values]


def listening(net):
    rows = [fractions(row) for row in net.adjacency.toarray()]
    for u, row in enumerate(rows):
        row[u] += Fraction(net.self_weight)
        row[u] += not any(row)
    return [[weight / sum(row) for weight in row] for row in rows]


def _solve(matrix, b):
    """Gauss–Jordan. The matrix is a nonsingular M-matrix, so no pivot is 0."""
    rows = [[*row, value] for row, value in zip(matrix, b, strict=True)]
    for k, pivot in enumerate(rows):
        for row in rows:
            if row is not pivot and row[k]:
                factor = row[k] / pivot[k]
                row[k:] = [
                    a - factor * p if p else a for a, p in zip(row[k:], pivot[k:], strict=True)
                ]
    return [row[-1] / row[k] for k, row in enumerate(rows)]


def _singular_groups(W, alpha):
    reach = (np.array(W) != 0) | np.eye(len(W), dtype=bool)
    for k in range(len(W)):
        reach |= reach[:, [k]] & reach[k]
    closed = {tuple(np.flatnonzero(row)) for u, row in enumerate(reach) if reach[row, u].all()}
    return [group for group in closed if not any(alpha[u] for u in group)]


def settle(W, alpha, s):
    alpha, s, nodes = fractions(alpha), fractions(s), range(len(W))
    for first, *rest in _singular_groups(W, alpha):
        balance = [[(u == v) - W[v][u] for v in rest] for u in rest]
        shares = dict(zip(rest, _solve(balance, [W[first][u] for u in rest]), strict=True))
        shares[first] = 1
        consensus = sum(share * s[u] for u, share in shares.items()) / sum(shares.values())
        for u in shares:
            alpha[u], s[u] = 1, consensus
    X = [[(u == v) - (1 - alpha[u]) * W[u][v] for v in nodes] for u in nodes]
    return _solve(X, [alpha[u] * s[u] for u in nodes])


def opinions(net, resistance=None):
    return settle(
        listening(net), net.resistance if resistance is None else resistance, net.opinions
    )


def votes(net, x, threshold, direction):
    sign = 1 if direction == "up" else -1
    margin = Fraction(1e-9 * max(1, np.abs(net.opinions).max()))
    return sum(sign * (x[u] - Fraction(threshold)) > margin for u in np.flatnonzero(net.voters))


def interventions(net):
    """The resistances, cost and opinions of every way to send unprotected nodes to an end."""
    W, (low, high) = listening(net), net.resistance_range
    options = [
        {alpha} if net.protected[u] else {alpha, low[u], high[u]}
        for u, alpha in enumerate(net.resistance)
    ]
    for alpha in map(np.array, itertools.product(*options)):
        yield alpha, net.costs[alpha != net.resistance].sum(), settle(W, alpha, net.opinions)


def best_policy(net, low, high, sign=1):
    """Opinions that these ranges can give, and that no node's other end would improve."""
    W, s, alpha = listening(net), fractions(net.opinions), net.resistance
    while True:
        x = settle(W, alpha, net.opinions)
        pull = [sign * (s[u] - sum(map(Fraction.__mul__, W[u], x))) for u in range(len(W))]
        wanted = [high[u] if p > 0 else low[u] if p < 0 else alpha[u] for u, p in enumerate(pull)]
        wanted = np.where(net.protected, alpha, wanted)
        if np.array_equal(wanted, alpha):
            return x
        alpha = wanted


def _faint(rng, size, share):
    """Ones, with that share spread evenly over twelve decades."""
    return np.where(rng.random(size) < share, 10 ** rng.uniform(-12, 0, size), 1)


def ladder(n):
    """Each listens to all before them and to the next. A walk to the last takes (n − 1)! steps."""
    A = np.tril(np.ones((n, n)), 1) - np.eye(n)
    A[-1] = 0
    return A


def harsh_network(seed, most=8, free=None):
    """With long walks, or weights and resistances down to 1e-12. At most `free` are unprotected."""
    rng = np.random.default_rng(seed)
    n, kind = rng.integers(2, most + 1), seed % 4
    if kind == 0:
        A = ladder(n) * np.where(np.eye(n, k=1), 10.0 ** -rng.integers(3), 1)
    elif kind == 1:  # two groups that barely hear each other
        side = rng.random(n) < 0.5
        A = np.where(side[:, None] == side, 1, 10 ** rng.uniform(-12, -3)) * (
            rng.random((n, n)) < 0.7
        )
    elif kind == 2:  # a hierarchy, with self-loops
        A = np.diag(rng.random(n) < 0.3) * _faint(rng, (n, n), 0.5)
        A[rng.integers(np.arange(1, n)), np.arange(1, n)] = _faint(rng, n - 1, 0.5)
    else:
        A = (rng.random((n, n)) < 2.5 / n) * _faint(rng, (n, n), 0.4) * rng.uniform(1, 3, (n, n))
    if kind % 2 and rng.random() < 0.4:
        A = np.maximum(A, A.T)
    alpha = rng.uniform(0.05, 0.95, n) * _faint(rng, n, rng.choice([0, 0.5, 1]))
    alpha = np.choose(rng.choice(3, n, p=rng.dirichlet([1, 0.3, 2])), [0, 1, alpha])
    s = rng.random(n) if rng.random() < 0.6 else rng.choice([0, 0.3, 0.3, 1], n)
    protected = rng.random(n) < rng.choice([0, 0.3])
    protected[rng.permutation(n)[free or n :]] = True
    costs = rng.integers(1, rng.choice([2, 4]), n)
    return fjsway.Network(A, s, alpha, protected=protected, costs=costs)
