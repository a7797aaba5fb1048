"""One call on the caller's matrix."""

from typing import Any

import numpy as np

from fjsway import _core
from fjsway._arguments.arrays import first_guess, undiagonal
from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._model.dynamics import by_compiled_graph
from fjsway._model.matrices import plain_floats, raw_arrays
from fjsway._read.frames import unwrapped
from fjsway._read.matrix import real_array

from ._remembered import Prepared, network, prepared
from ._scaling import warn_if_scaled_otherwise


def equilibrium(
    W: Any, alpha: Any, s: Any, *, tolerance: float = 1e-10, start: Any = None
) -> Floats:
    """The opinions x that solve x = alpha·s + (1 − alpha)·Wx.

    `s` of shape (n, k) holds k topics, and gives a column for each. No opinion is further from the
    truth than `tolerance` times the largest innate one of its topic. `start` is a guess, such as
    the last answer in a loop, which saves time if it is near.
    """
    tolerance = checks.number("tolerance", tolerance, 1e-14, 1)
    with Run("equilibrium", progress=None) as run:
        x = _in_place(W, alpha, s, start, tolerance, run)
        return _with_care(W, alpha, s, start, tolerance, run) if x is None else x


def _in_place(W: Any, alpha: Any, s: Any, start: Any, tolerance: float, run: Run) -> Floats | None:
    """None wherever a closer look is needed, which is also where errors get their words."""
    innate = _floats(s)
    if innate is None or innate.ndim == 0 or innate.shape[:1] != getattr(W, "shape", ())[:1]:
        return None
    alpha = undiagonal(alpha)
    resistance = np.full(innate.shape[:1], alpha) if isinstance(alpha, float) else _floats(alpha)
    if resistance is None:
        return None
    innate, resistance = (v[:, 0] if v.shape[1:] == (1,) else v for v in (innate, resistance))
    arrays = raw_arrays(W)
    compiled = _worth_compiling(W, arrays) if arrays and innate.ndim == 1 else None
    if arrays is None and (known := prepared(W)):
        arrays = raw_arrays(known.adjacency)
    if arrays is None:
        return None
    x: Floats | None
    start = first_guess(start, innate)
    if compiled:
        x = by_compiled_graph(
            compiled.network(resistance, innate), innate, start, "auto", tolerance, run
        )
    elif (x := _core.equilibria(arrays, 0.0, resistance, innate, start, tolerance, run)) is None:
        return None
    warn_if_scaled_otherwise(arrays)  # after the solve, which has checked them
    return x


def _worth_compiling(W: Any, arrays: list[Any]) -> Prepared | None:
    nodes, entries = len(arrays[0]), len(arrays[-1])
    if nodes < tuning.repeated_nodes or entries < tuning.large_work:
        return None
    return prepared(W, if_repeated=nodes <= tuning.compiled_nodes)


def _floats(values: Any) -> Floats | None:
    if type(values) is list and all(type(value) in (float, int) for value in values):
        values = np.array(values)
    return plain_floats(values)


def _with_care(W: Any, alpha: Any, s: Any, start: Any, tolerance: float, run: Run) -> Floats:
    W, s = unwrapped(W), unwrapped(s)
    if isinstance(s, list | tuple):
        s = real_array("opinion", s)
    shape: Any = getattr(s, "shape", ())
    # Shape (1, n) is one topic, unless the graph has a single node.
    a_row = shape[:-1] == (1,) and (W.shape[0] if hasattr(W, "shape") else len(W)) != 1
    if len(shape) != 2 or shape[1] == 1 or a_row:
        net = network(W, alpha, s)
        innate = net.opinions
    else:
        net = network(W, alpha, np.zeros(shape[0]))
        innate = NodeValues(net.nodes).columns("opinion", s)
    return by_compiled_graph(net, innate, first_guess(start, innate), "auto", tolerance, run)
