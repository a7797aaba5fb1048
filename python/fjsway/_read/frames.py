"""Edge tables in memory: pandas, Polars, Arrow, dicts of columns and lists of tuples.

None of those libraries is imported: an object is known by what it offers.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .sheet import Sheet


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


def frame_sheet(frame: Any, name: str) -> Sheet:
    names = column_names(frame) or []
    headed = names != list(range(len(names)))  # pandas numbers the columns that have no names

    def pick(positions: dict[str, int]) -> dict[str, Any]:
        columns = {key: _cells(frame[names[column]]) for key, column in positions.items()}
        if len({len(cells) for cells in columns.values()}) > 1:
            raise ValueError(f"{name}: the columns differ in length")
        return columns

    return Sheet(name, names if headed else None, len(names), pick, lambda i: f"{name}, row {i}")


def tuple_sheet(rows: Any, name: str) -> Sheet:
    """(source, target) or (source, target, weight) tuples."""
    widths = {len(row) for row in rows}
    if widths not in ({2}, {3}):
        raise ValueError(f"{name}: all must be (source, target), or all (source, target, weight)")
    return frame_sheet(dict(enumerate(map(list, zip(*rows, strict=True)))), name)


def _cells(column: Any) -> Any:
    """A numeric array, or a list with None for what is missing."""
    if hasattr(column, "isna") and column.isna().any():
        return [None if gap else v for v, gap in zip(column.tolist(), column.isna(), strict=True)]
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
