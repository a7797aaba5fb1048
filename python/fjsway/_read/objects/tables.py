"""Edge tables in memory."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fjsway._read.columns.edges import edge_structure
from fjsway._read.columns.ends import as_labels, ends_of, located, places
from fjsway._read.columns.table import interpret
from fjsway._read.frames import frame_sheet, has_own_index
from fjsway._read.listing import as_record, columns_of, edge_sheet
from fjsway._read.node_values import by_label
from fjsway._read.sheet import Sheet, as_list
from fjsway._read.structure import GraphOptions, Structure

from .values import distinct


def tuple_sheet(rows: Sequence[Any], options: GraphOptions) -> Sheet:
    """(source, target) tuples, perhaps with a weight or a dict of attributes."""
    name, widths = "the edges", set(map(len, rows))
    if widths <= {2, 3} and any(isinstance(row[-1], Mapping) for row in rows):
        records = [as_record(row[2]) if len(row) == 3 else {} for row in rows]
        ends = [row[0] for row in rows], [row[1] for row in rows]
        return edge_sheet(name, ends, columns_of(records), options.schema)
    if len(widths) > 1 or min(widths) < 2:
        raise ValueError(f"{name}: all must be (source, target), or all (source, target, weight)")
    return frame_sheet(dict(enumerate(map(list, zip(*rows, strict=True)))), name)


def from_edge_sheet(sheet: Sheet, options: GraphOptions) -> Structure:
    table = interpret(sheet, options.schema)
    ends, opinions = ends_of(table), options.opinions
    labels = distinct(_labels(ends.names, opinions) if options.nodes is None else options.nodes)
    numeric = isinstance(labels, range) or all(type(v) is int and abs(v) < 2**63 for v in labels)
    ids = np.arange(labels.start, labels.stop, labels.step) if isinstance(labels, range) else labels
    by_code = places(ends.names, np.asarray(ids) if numeric else ids)
    table, pair, labels = located(table, ends, labels, by_code, options.other_ids, options.partial)
    return edge_structure(table, pair, as_labels(labels), options)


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
