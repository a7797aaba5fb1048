"""Node tables: ids, opinions, and the optional columns."""

from typing import Any

import numpy as np

from fjsway._base.words import first_few
from fjsway._read.node_values import check_values

from .edges import as_labels, label_at
from .table import Table


def node_columns(table: Table, ids: Any) -> tuple[Any, dict[str, Any]]:
    """The distinct ids in their first order, and the checked values of each role."""
    if not len(ids):
        raise ValueError(f"{table.name}: the graph is empty: it has no nodes")
    labels = as_labels(ids)
    values: dict[str, Any] = {}
    for role in table.columns:
        if role in ("voter", "protected"):
            values[role] = table.flags(role)
        elif role != "id":
            values[role] = table.numbers(role)
            check_values(role, values[role], labels, table.place)
    if isinstance(labels, range) or len(set(labels)) == len(labels):
        return ids, values

    first_row: dict[Any, int] = {}
    first = np.array([first_row.setdefault(label, row) for row, label in enumerate(labels)])
    for role, column in values.items():
        rows = np.flatnonzero(column != column[first]).tolist()
        if rows:
            clashing = dict.fromkeys(label_at(ids, row) for row in rows)
            table.fail(
                rows[0],
                f"these nodes have two different values of {role}: "
                + first_few(clashing, len(clashing)),
            )
    kept = list(first_row.values())
    distinct = ids[kept] if isinstance(ids, np.ndarray) else list(first_row)
    return distinct, {role: column[kept] for role, column in values.items()}
