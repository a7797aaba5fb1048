"""The arguments of the drop-in layer that a Network does not take as they are."""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base import checks
from fjsway._base.types import Floats, Ints, Mask
from fjsway._read.frames import as_matrix, unwrapped
from fjsway._read.matrix import matrix_entries, matrix_size, real_array
from fjsway._read.node_values import MAX_OPINION


def undiagonal(alpha: Any) -> Any:
    """The diagonal, if the resistances are the diagonal matrix that the paper writes."""
    alpha = unwrapped(alpha)
    if hasattr(alpha, "columns") and alpha.shape[0] == alpha.shape[1]:
        cells = as_matrix(alpha)  # unless it is a table of two ids with their resistances
        alpha = cells if len(cells) != 2 or cells[0, 1] == cells[1, 0] == 0 else alpha
    if isinstance(alpha, list | tuple) and alpha and isinstance(alpha[0], list | tuple):
        alpha = real_array("resistance", alpha)
    shape: Any = getattr(alpha, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0] or np.ma.is_masked(alpha):
        return alpha
    if sp.issparse(alpha):
        alpha = matrix_entries(alpha).tocsr()
        filled = alpha.count_nonzero()
    elif isinstance(alpha, np.ndarray):
        alpha = np.asarray(alpha)
        filled = np.count_nonzero(alpha != 0)
    else:
        return alpha
    diagonal = alpha.diagonal()
    if filled > np.count_nonzero(diagonal != 0):
        row, column = next((i, j) for i, j in zip(*alpha.nonzero(), strict=True) if i != j)
        raise ValueError(
            f"a matrix of resistances must be diagonal, but has an entry at row {row}, "
            f"column {column}"
        )
    return diagonal


def first_guess(start: Any, innate: Floats) -> Floats:
    """`start` in the shape of the innate opinions, and like any equilibrium within their range."""
    if start is None:
        return innate
    values = real_array("start", unwrapped(start))
    if values.squeeze().shape != innate.squeeze().shape or not np.isfinite(values).all():
        raise ValueError(f"start must hold finite opinions in shape {innate.shape}, as s does")
    return values.reshape(innate.shape).clip(innate.min(axis=0), innate.max(axis=0))


def position(name: str, node: Any, size: int) -> int:
    if (type(node) is int or isinstance(node, np.integer)) and 0 <= node < size:
        return int(node)
    raise ValueError(f"{name} must be a node's position, from 0 to {size - 1}, not {node!r}")


def positions(nodes: Any, size: int) -> Ints:
    """One position, or any sequence of them."""
    if not np.iterable(nodes := unwrapped(nodes)):
        return np.array(position("a node", nodes, size))
    if isinstance(nodes, np.ndarray) and nodes.ndim == 1:
        nodes = nodes.tolist()
    return np.array([position("each node", node, size) for node in nodes], np.int64)


def new_values(alpha: Any, s: Any, old_alpha: float, old_s: float) -> tuple[float, float]:
    """A node's resistance and innate opinion. None keeps the old one."""
    return (
        old_alpha if alpha is None else checks.number("alpha", alpha, 0, 1),
        old_s if s is None else checks.number("s", s, -MAX_OPINION, MAX_OPINION),
    )


def each_new_values(
    nodes: Any, alpha: Any, s: Any, old_alpha: Floats, old_s: Floats
) -> tuple[Ints, Floats, Floats]:
    """The same for several nodes. Each of `alpha` and `s` is one for all, or one for each."""
    wanted = positions(nodes, len(old_s))
    alpha = old_alpha[wanted] if alpha is None else alpha
    s = old_s[wanted] if s is None else s
    alpha = _one_for_each("alpha", alpha, len(wanted), "nodes", 0, 1)
    return wanted, alpha, _one_for_each("s", s, len(wanted), "nodes", -MAX_OPINION, MAX_OPINION)


def new_edge(u: Any, v: Any, weight: Any, *, size: int) -> tuple[int, int, float]:
    return position("u", u, size), position("v", v, size), checks.number("weight", weight, 0)


def new_weights(pairs: Any, weight: Any, size: int) -> tuple[Ints, Ints, Floats]:
    """The two ends of each pair, and its weight, which may be one for all."""
    pairs = as_matrix(pairs)
    as_given = isinstance(pairs, np.ndarray) or not np.iterable(pairs)
    ends = np.array(pairs if as_given else list(pairs))
    ends = ends if ends.size else np.zeros((0, 2), np.int64)
    if ends.shape[1:] != (2,) or ends.dtype.kind not in "iu":
        raise ValueError("pairs must be pairs of the nodes' positions, in shape (k, 2)")
    for extreme in (ends.min(initial=0), ends.max(initial=0)):
        position("each node", int(extreme), size)
    weights = _one_for_each("weight", weight, len(ends), "pairs", 0, math.inf)
    return ends[:, 0].astype(np.int64), ends[:, 1].astype(np.int64), weights


def _one_for_each(name: str, given: Any, count: int, what: str, low: float, high: float) -> Floats:
    values = real_array(name, given)
    if values.shape not in ((), (count,)):
        raise ValueError(
            f"{name} must be one number, or one for each of the {count:,} {what}, "
            f"not of shape {values.shape}"
        )
    for extreme in (values.min(), values.max()) if values.size else ():
        checks.number(name, float(extreme), low, high)
    return np.broadcast_to(values, count)


def same_nodes(W: Any, size: int) -> None:
    if (found := matrix_size(W)) != size:
        raise ValueError(f"W has {found:,} nodes, but the system has {size:,}")


def right_hand_sides(B: Any, size: int) -> Floats:
    values = real_array("B", B.toarray() if sp.issparse(B) else B)
    if values.ndim not in (1, 2) or len(values) != size:
        raise ValueError(f"B must have shape ({size},) or ({size}, k), not {values.shape}")
    if not np.abs(values).max(initial=0) <= MAX_OPINION:
        raise ValueError(f"B holds a value that is not finite or beyond ±{MAX_OPINION:g}")
    return values


def objective_name(objective: Any, known: tuple[str, ...]) -> str:
    spelled = objective.replace("risation", "rization") if isinstance(objective, str) else objective
    return checks.choice("objective", spelled, known)


def direction_sign(direction: Any) -> int:
    return 1 if checks.choice("direction", direction, ("up", "down")) == "up" else -1


def check_change(node: int, alpha: float, old: float, protected: Mask, ends: Any) -> None:
    """`ends` are the lowest and the highest resistances, or None if all are 0 and 1."""
    if alpha != old and protected[node]:
        raise ValueError(f"node {node} is protected: its resistance cannot change")
    if ends and not ends[0][node] <= alpha <= ends[1][node]:
        raise ValueError(
            f"resistance {alpha:g} is outside node {node}'s range, {ends[0][node]:g} to "
            f"{ends[1][node]:g}"
        )


def no_inverse(node: int) -> ValueError:
    return ValueError(
        f"X has no inverse: node {node} has no resistance, and hears no one who has any; "
        "give it some"
    )
