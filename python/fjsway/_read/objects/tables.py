"""Edge tables in memory."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fjsway._read.columns.edges import edge_structure
from fjsway._read.columns.ends import ends_of, places, positions, with_unlisted
from fjsway._read.columns.table import interpret
from fjsway._read.frames import frame_sheet, has_own_index
from fjsway._read.listing import columns_of, edge_sheet
from fjsway._read.node_values import by_label
from fjsway._read.schema import edge_schema
from fjsway._read.sheet import Sheet, as_list
from fjsway._read.structure import GraphOptions, Structure

from .values import distinct


def tuple_sheet(rows: Sequence[Any], options: GraphOptions) -> Sheet:
    """(source, target) tuples, perhaps with a weight or a dict of attributes."""
    name, widths = "the edges", set(map(len, rows))
    if widths <= {2, 3} and any(isinstance(row[-1], Mapping) for row in rows):
        last: list[Any] = [row[2] if len(row) == 3 else {} for row in rows]
        records = [cell if isinstance(cell, Mapping) else {"weight": cell} for cell in last]
        ends = [row[0] for row in rows], [row[1] for row in rows]
        schema = edge_schema(options.source, options.target, options.weight)
        return edge_sheet(name, ends, columns_of(records), schema, lambda i: f"{name}, row {i}")
    if len(widths) > 1 or min(widths) < 2:
        raise ValueError(f"{name}: all must be (source, target), or all (source, target, weight)")
    return frame_sheet(dict(enumerate(map(list, zip(*rows, strict=True)))), name)


def from_edge_sheet(sheet: Sheet, opinions: Any, options: GraphOptions) -> Structure:
    table = interpret(sheet, edge_schema(options.source, options.target, options.weight))
    ends = ends_of(table)
    labels = distinct(_labels(ends.names, opinions) if options.nodes is None else options.nodes)
    numeric = isinstance(labels, range) or all(type(v) is int and abs(v) < 2**63 for v in labels)
    ids = np.arange(labels.start, labels.stop, labels.step) if isinstance(labels, range) else labels
    by_code = places(ends.names, np.asarray(ids) if numeric else ids)
    if options.partial and by_code.min(initial=0) < 0:
        table, every, by_code = with_unlisted(table, ends.names, labels, by_code, options.other_ids)
        labels = tuple(every)
    pair = positions(table, ends, labels, by_code, options.other_ids)
    return edge_structure(table, pair, labels, options)


def _labels(names: Any, opinions: Any) -> Any:
    if (mapping := by_label("opinion", opinions)) is not None:
        return mapping
    numbered = isinstance(names, np.ndarray) or set(map(type, names)) <= {int}
    if has_own_index(opinions):
        index = opinions.index.tolist()
        if not numbered or set(index).issuperset(as_list(names)):
            return index
    if not numbered:
        raise ValueError(
            "an edge table does not order its nodes: "
            "pass opinions as a mapping by label, or list the labels in `nodes`"
        )
    return range(np.size(opinions))
