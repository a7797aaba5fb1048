"""The rows of W are scaled to sum to 1, which undoes any other scaling that a script gave it."""

from typing import Any

import numpy as np

from fjsway._base.types import Floats
from fjsway._base.warning import warn

_ROUNDING = 1e-5  # of a sum in single precision
_FEWEST_ROWS, _NODES_PER_ROW = 8, 256  # a first look takes so many, and more of a large matrix


@np.errstate(over="ignore")  # weights may be as large as a float can be
def warn_if_scaled_otherwise(arrays: list[Any]) -> None:
    """For a valid matrix, as `raw_arrays` gives it. The first rows clear most ordinary ones."""
    dense = len(arrays) == 1
    size = len(arrays[0]) - (not dense)
    weights, sums = _first_rows(arrays, _FEWEST_ROWS + size // _NODES_PER_ROW)
    seen = set(sums.tolist())
    # Shares and counts have whole sums. NumPy would take longer to tell than a small solve does.
    if any(seen) and all((total + _ROUNDING) % 1 < 2 * _ROUNDING for total in seen):
        return
    # After either scaling no weight is above 1, and neither is the mean of the rows' sums.
    if weights.max(initial=0) > 1 or arrays[-1].sum() > size * (1 + _ROUNDING):
        return
    weights, sums = _first_rows(arrays, size)
    if factor := _common(sums):
        if factor < 1 - _ROUNDING:
            warn(
                f"the rows of W all sum to {factor:.4g}, but are scaled to sum to 1, which undoes "
                "that damping; to damp what the nodes hear, raise alpha"
            )
        return
    columns = weights.sum(axis=0) if dense else np.bincount(arrays[1][: len(weights)], weights)
    # A hierarchy has one entry in each column, and so equal sums without any scaling.
    if np.count_nonzero(weights) > np.count_nonzero(columns) and (factor := _common(columns)):
        warn(
            f"the columns of W all sum to {factor:.4g}, but it is the rows that are scaled to sum "
            "to 1, which changes the matrix; row u holds those whom u listens to, so pass W.T, or "
            "the weights before they were scaled"
        )


def _first_rows(arrays: list[Any], count: int) -> tuple[Floats, Floats]:
    """Their weights, and their sums. Those of empty rows may be left out."""
    if len(arrays) == 1:
        return arrays[0][:count], np.add.reduce(arrays[0][:count], axis=1)
    starts = arrays[0][: count + 1]
    weights = arrays[2][: starts[-1]]
    return weights, np.add.reduceat(weights, starts[:-1][starts[1:] > starts[:-1]])


def _common(sums: Any) -> float:
    """The value, of at most 1, that all sums but those of 0 have; or else 0."""
    sums = sums[sums > 0]
    equal = len(sums) > 1 and np.ptp(sums) < _ROUNDING * sums[0]
    return float(sums[0]) if equal and sums[0] < 1 + _ROUNDING else 0
