"""Tables in memory: pandas, Polars, Arrow, dicts of columns and arrays.

None of those libraries is imported: an object is known by what it offers.
"""

from collections.abc import Mapping, Sized, ValuesView
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base.limits import COLUMNS
from fjsway._base.types import Floats
from fjsway._base.warning import warn

from .grids import Grid, numbers_of
from .sheet import Sheet


def unwrapped(given: Any) -> Any:
    """Lazy frames computed, views as lists or dicts, and tensors and bare columns as arrays."""
    kind = type(given).__name__
    if kind == "LazyFrame":
        return given.collect()
    if kind.endswith(("NodeDataView", "DegreeView")):  # of NetworkX
        return {node: value for node, value in given if value is not None}
    if isinstance(given, ValuesView) or kind == "dict_items":
        return list(given) if isinstance(given, ValuesView) else dict(given)
    if isinstance(given, list | tuple) and given and hasattr(given[0], "detach"):
        return [unwrapped(row) if getattr(row, "requires_grad", False) else row for row in given]
    labelled = hasattr(given, "iloc") or hasattr(given, "columns")
    if labelled or isinstance(given, np.ndarray | np.generic) or not hasattr(given, "__array__"):
        return given
    if hasattr(given, "detach"):  # of PyTorch: perhaps with a gradient, on a GPU, or sparse
        if getattr(given, "requires_grad", False):
            warn("a tensor requires a gradient, but none will reach it; pass tensor.detach()")
        given = given.detach().cpu()
        given = given.double() if given.is_floating_point() else given
        if "sparse" in str(given.layout):
            entries = given.to_sparse_coo().coalesce()
            ends = tuple(entries.indices().numpy())
            return sp.coo_array((entries.values().numpy(), ends), shape=tuple(given.shape))
    return np.asarray(given)


def as_matrix(given: Any) -> Any:
    """The same, and a frame as its cells. Columns named like the rows come in their order."""
    given = unwrapped(given)
    if not hasattr(given, "columns"):
        return given
    if has_twin_labels(given):
        return given.loc[:, given.index].to_numpy()
    return given.to_numpy() if hasattr(given, "iloc") else np.asarray(given)


def has_twin_labels(frame: Any) -> bool:
    square = hasattr(frame, "loc") and frame.shape[0] == frame.shape[1]
    return square and set(frame.index.tolist()) == set(frame.columns)


def column_names(frame: Any) -> list[Any] | None:
    """The names, if this is a table of any kind."""
    if hasattr(frame, "tocsr"):  # SciPy's DOK format is a dict too
        return None
    if isinstance(frame, Mapping):
        return list(frame)
    if isinstance(frame, np.ndarray):
        return list(frame.dtype.names) if frame.dtype.names else None
    names = getattr(frame, "column_names", None) or getattr(frame, "columns", None)
    return None if names is None else list(names)


def frame_sheet(frame: Any, name: str, **told: Any) -> Sheet:
    """`told` are further fields of the sheet."""
    names = column_names(frame) or []
    headed = names != list(range(len(names)))  # pandas numbers the columns that have no names

    def pick(positions: dict[str, int]) -> dict[str, Any]:
        columns = {key: cells_of(frame[names[column]]) for key, column in positions.items()}
        if len({len(cells) for cells in columns.values()}) > 1:
            raise ValueError(f"{name}: the columns differ in length")
        return columns

    place = told.pop("place", lambda i: f"{name}, row {i}")
    return Sheet(names if headed else None, len(names), name=name, pick=pick, place=place, **told)


def array_sheet(array: Any, name: str) -> Sheet:
    """The columns of an array, or a vector as one column."""
    columns = array.reshape(1, -1) if array.size in array.shape else array.T
    COLUMNS.check(name, len(columns))
    return frame_sheet(dict(enumerate(columns)), name)


def edge_array_sheet(array: Any, name: str, forced: bool = False) -> Sheet | None:
    """Edges as rows, with or without a weight, or as the columns of two rows."""
    if array.ndim != 2:
        return None
    rows, columns = array.shape
    if rows == 2 and columns in (2, 3) and not forced:
        raise ValueError(
            f"{name}: an array of shape {array.shape} is not square with a row for each node, and "
            "could have an edge in each row or in each column; for the first say "
            "format='edgelist', and for the second transpose it too"
        )
    if columns == 2 or (columns == 3 and (rows > 3 or forced)):
        return frame_sheet(dict(enumerate(array.T)), name)
    return frame_sheet(dict(enumerate(array)), name) if rows == 2 else None


def node_frame_sheet(frame: Any, name: str) -> Sheet:
    """With pandas' index as a column, unless it only counts the rows."""
    if not has_own_index(frame) or frame.index.name in frame.columns:
        return frame_sheet(frame, name)
    label = "index" if frame.index.name is None else frame.index.name
    return frame_sheet({label: frame.index, **dict(frame.items())}, name, index=0)


def has_own_index(frame: Any) -> bool:
    return hasattr(frame, "iloc") and (
        frame.index.name is not None or frame.index.tolist() != list(range(len(frame)))
    )


def frame_grid(frame: Any, name: str) -> Grid | None:
    """The cells, if there are about as many rows as columns."""
    names = column_names(frame) or []
    if len(names) < 2 or len(set(names)) < len(names):
        return None
    if not isinstance(first := frame[names[0]], Sized) or abs(len(first) - len(names)) > 1:
        return None
    columns = [cells_of(frame[column]) for column in names]
    if len(set(map(len, columns))) > 1:
        return None
    if has_own_index(frame) and len(first) == len(names):
        names, columns = ["", *names], [frame.index.tolist(), *columns]

    def block(_: int, skipped: int) -> Floats:
        kept = enumerate(columns[skipped:])
        return np.column_stack([numbers_of(cells, len(cells), i, "column") for i, cells in kept])

    left = columns[0].tolist() if isinstance(columns[0], np.ndarray) else columns[0]
    return Grid(name, names, [names[0], *left], block, headed=True)


def cells_of(column: Any) -> Any:
    """A numeric array, or a list with None for what is missing."""
    column = unwrapped(column) if hasattr(column, "detach") else column
    if hasattr(column, "isna") and column.isna().any():
        return [None if gap else v for v, gap in zip(column.tolist(), column.isna(), strict=True)]
    if np.ma.is_masked(column):
        return column.tolist()
    nulls = getattr(column, "null_count", 0)
    if not (nulls() if callable(nulls) else nulls) and hasattr(column, "__array__"):
        array = np.asarray(column)
        if array.dtype.kind in "biuf" and array.ndim == 1:
            return array
    for convert in ("to_pylist", "to_list", "tolist"):
        if hasattr(column, convert):
            return getattr(column, convert)()
    if not isinstance(column, list | tuple | range):
        raise ValueError(f"a column must be a sequence, not {type(column).__name__}")
    return list(column)
