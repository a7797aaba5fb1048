"""From an edge table and the labels of the nodes to the graph."""

from itertools import repeat
from typing import Any

import numpy as np

from fjsway._base.types import Ints, Labels, Sparse
from fjsway._base.words import counted, first_few
from fjsway._read.notes import Doubt, not_used, option, other_kind
from fjsway._read.sheet import Coded
from fjsway._read.structure import GraphOptions, Structure

from .direction import with_direction
from .merge import Edges, merge
from .table import Table, guess_notes
from .weights import with_weights


def edge_structure(
    table: Table,
    ends: tuple[Ints, Ints],
    labels: Labels,
    options: GraphOptions,
    by_symmetry: bool = False,
) -> Structure:
    """`ends` are positions among the labels. The notes have yet to be announced."""
    table = with_weights(with_direction(table))
    sheet, notes = table.sheet, [*table.notes, *guess_notes(table)]
    directed = sheet.directed if options.directed is None else options.directed
    as_it_stands = directed is None and by_symmetry
    one_way = as_it_stands or bool(directed)
    if sheet.bipartite:
        _refuse_shared_ids(table, ends, labels)
    edges = Edges(*ends, table.columns.get("weight"), table.place, sheet.two_way)
    adjacency, merged = merge(edges, labels, one_way, options.mutual, options.weight is not False)

    if sheet.hearsay and options.directed is None:
        matters = sheet.directed is None and not _listed_both_ways(edges, len(labels))
        notes.append(Doubt(sheet.hearsay) if matters else sheet.hearsay)
    if one_way and sheet.two_way is not None and sheet.directed:
        notes.append(f"{counted(int(sheet.two_way.sum()), 'undirected edge')} read both ways")
    elif one_way and sheet.two_way is None and sheet.directed is False and _lopsided(adjacency):
        notes.append(
            Doubt(
                "declared undirected, but each edge now runs only the way that it is listed "
                f"(leave out {option('directed', True)} to have both)"
            )
        )
    unused = [*table.unused, *sheet.hidden]
    notes += [*merged, *not_used("edge columns", unused)]
    return Structure(adjacency, labels, None if as_it_stands else one_way, notes)


def _lopsided(adjacency: Sparse) -> bool:
    return bool((adjacency != adjacency.T).nnz)


def _listed_both_ways(edges: Edges, size: int) -> bool:
    sources, targets = edges.sources.astype(np.int64), edges.targets.astype(np.int64)
    if np.count_nonzero(sources < targets) != np.count_nonzero(sources > targets):
        return False
    return np.array_equal(np.sort(sources * size + targets), np.sort(targets * size + sources))


def _refuse_shared_ids(table: Table, ends: tuple[Ints, Ints], labels: Labels) -> None:
    if (shared := np.intersect1d(*ends)).size:
        raise ValueError(
            f"{table.name}: declared bipartite, so {labels[shared[0]]!r} is one node as a source "
            "and another as a target; give the two sides different ids, or remove the declaration "
            "if they are the same"
        )


def numbered_ends(table: Table, ends: tuple[Any, Any], labels: Any) -> tuple[Ints, Ints]:
    """The positions of the sources and the targets among the distinct `labels`."""
    sources, targets = _positions(ends, labels)
    unknown = np.flatnonzero((sources < 0) | (targets < 0))
    if unknown.size:
        strangers = dict.fromkeys(
            label_at(end, row)
            for row in unknown[:100_000].tolist()
            for end, positions in zip(ends, (sources, targets), strict=True)
            if positions[row] < 0
        )
        table.fail(
            int(unknown[0]),
            f"these nodes have an edge but no opinion: {first_few(strangers, len(strangers))}"
            + other_kind(strangers, as_labels(labels)),
        )
    return sources, targets


def as_list(ids: Any) -> list[Any]:
    return ids.tolist() if isinstance(ids, np.ndarray) else ids


def label_at(ids: Any, row: int) -> Any:
    return ids[row].item() if isinstance(ids, np.ndarray) else ids[row]


def as_labels(ids: Any) -> Labels:
    if not isinstance(ids, np.ndarray):
        return ids if isinstance(ids, range) else tuple(ids)
    return range(len(ids)) if np.array_equal(ids, np.arange(len(ids))) else tuple(ids.tolist())


def _positions(columns: tuple[Any, ...], labels: Any) -> list[Ints]:
    """The position of each id among the labels, or −1."""
    if isinstance(columns[0], Coded):  # all share their names
        if columns[0].names is labels:
            return [ids.codes for ids in columns]
        (by_code,) = _positions((columns[0].names,), labels)
        return [by_code[ids.codes] for ids in columns]
    if not all(isinstance(ids, np.ndarray) for ids in (*columns, labels)):
        index = {label: i for i, label in enumerate(as_labels(labels))}
        lists = [ids.tolist() if isinstance(ids, np.ndarray) else ids for ids in columns]
        return [np.fromiter(map(index.get, ids, repeat(-1)), np.int64, len(ids)) for ids in lists]
    top = int(labels.max())
    if labels.min() >= 0 and top < 8 * len(labels):
        lookup = np.full(top + 2, -1, np.int32)  # the last entry catches both ends of the range
        lookup[labels] = np.arange(len(labels))
        return [lookup[np.clip(ids, -1, top + 1)] for ids in columns]
    order = np.argsort(labels)
    ascending = labels[order]
    found = []
    for ids in columns:
        by_id = np.argsort(ids)  # sorted look-ups stay in the cache
        slots = np.empty(len(ids), np.int64)
        slots[by_id] = np.searchsorted(ascending, ids[by_id]).clip(max=len(labels) - 1)
        found.append(np.where(ascending[slots] == ids, order[slots], -1))
    return found
