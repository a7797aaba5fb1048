"""Finds which node of the node table each end of an edge is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fjsway._base.types import Ints
from fjsway._base.words import counted, first_few
from fjsway._read.known import ascending, count_distinct, id_text
from fjsway._read.mismatch import unmatched
from fjsway._read.node_values import DEFAULTS, out_of_order, unscored_cure
from fjsway._read.notes import Doubt, not_used, option
from fjsway._read.schema import plain
from fjsway._read.sheet import as_list

from .ends import Ends, Pair, as_labels, in_one_kind, located, places
from .nodes import id_choices, node_columns, other_columns
from .plausible import checked_ends, doubts
from .table import Table, guess_notes

_UNLISTED: dict[str, Any] = DEFAULTS | {"district": "", "group": ""}  # otherwise NaN
_FLOAT_IDS = "ids written as floats read as integers"


@dataclass(frozen=True)
class Match:
    edges: Table
    ends: Pair
    ids: Any
    nodes: Table | None = None  # with all the notes on it
    values: dict[str, Any] = field(default_factory=dict)  # of the nodes, by role
    unlisted: int = 0  # the last so many have no row


@dataclass(frozen=True)
class Fit:
    """One way to find the graph's names for its nodes in the node table."""

    nodes: Table
    ids: Any  # one for each row of the table
    names: Any  # as the graph has them
    rows: Ints  # of the table, for each name, or −1
    notes: Sequence[str] = ()  # on the graph
    naming: str = ""  # where a graph file has its names from

    @property
    def absent(self) -> int:
        return int(np.count_nonzero(self.rows < 0))


def match(edges: Table, nodes: Table) -> Match:
    names, rows = edges.sheet.names, edges.sheet.rows
    if names or rows:  # the edges give positions among the names
        fit = _fitting_names(edges.name, names, nodes) if names else _by_row(rows, edges, nodes)
        sources, targets = (np.array(edges.columns[end], np.int32) for end in ("source", "target"))
        return _joined(edges, Ends(sources, targets, fit.names), fit)
    edges, ends = checked_ends(edges)
    if "id" not in nodes.columns:
        return _joined(edges, ends, _by_number(edges, ends, nodes))
    try:
        fit = _fitting_column(nodes, ends.names)
        unvouched = doubts(edges, ends) if nodes.schema.partial and fit.absent else []
        return _joined(edges.noting(*unvouched), ends, fit)
    except ValueError as error:
        guesses = "".join(f"; {note}" for note in guess_notes(nodes) + doubts(edges, ends))
        raise ValueError(f"{error}{guesses}") from None


def match_alone(edges: Table) -> Match:
    """Without a node table: in the order of a matrix or a graph file, or else sorted."""
    if edges.sheet.names or edges.sheet.rows:
        naming, *others = edges.sheet.names or ["id"]
        (ids,) = in_one_kind(edges.sheet.names.get(naming, np.arange(edges.sheet.rows)))
        pair = edges.columns["source"], edges.columns["target"]
        idle = not_used("node attributes", [name for name in others if name != "id"])
        return Match(edges.noting(*idle), pair, ids)
    if not len(edges):
        raise ValueError(f"{edges.name}: the graph is empty: it has no edges, and no node file")

    edges, ends = checked_ends(edges)
    edges = edges.noting(*doubts(edges, ends))
    (names,) = in_one_kind(ends.names)
    if isinstance(names, list) and all(id_text(name).lstrip("-").isdecimal() for name in names):
        (whole,) = in_one_kind(list(map(id_text, names)))
        if isinstance(whole, np.ndarray):
            edges, names = edges.noting(_FLOAT_IDS), whole
    ids = list(dict.fromkeys(sorted(names))) if isinstance(names, list) else ascending(names)
    return Match(*located(edges, ends, ids, places(names, ids)))


def _joined(edges: Table, ends: Ends, fit: Fit) -> Match:
    ids, values, notes = node_columns(fit.nodes, fit.ids)
    rows = fit.rows if len(ids) == len(fit.ids) else np.append(places(fit.ids, ids), -1)[fit.rows]
    ends = replace(ends, names=fit.names)
    nodes = replace(fit.nodes, notes=notes)
    edges, pair, every = located(edges, ends, ids, rows, other_columns(nodes), nodes.schema.partial)
    if added := len(every) - len(ids):
        values = {r: np.append(v, [_UNLISTED.get(r, np.nan)] * added) for r, v in values.items()}
    return Match(edges.noting(*fit.notes), pair, every, nodes, values, added)


def _by_number(edges: Table, ends: Ends, nodes: Table) -> Fit:
    """Opinions without ids belong to the nodes 0, 1, 2, … or 1, 2, 3, …"""
    size, names = len(nodes), ends.names
    (names,) = in_one_kind(names if isinstance(names, np.ndarray) else list(map(id_text, names)))
    numbered = isinstance(names, np.ndarray)
    low, high = (int(names.min()), int(names.max())) if numbered and len(names) else (0, 0)
    fitting = [first for first in (0, 1) if first <= low and high < first + size]
    if len(fitting) != 1 or not numbered:
        if not numbered:
            cause = f"names its nodes, as in {first_few(sorted(names), len(names), 3)}"
        elif fitting:
            cause = f"could number its nodes from 0 or from 1: it has neither 0 nor {size}"
        else:
            cause = f"numbers its nodes from {low} to {high}"
        raise ValueError(
            f"{nodes.name} has {counted(size, 'opinion')} and no ids, and {edges.name} {cause}; "
            "put a column of ids before the opinions"
        )
    first = fitting[0]
    like_header = id_text(next(iter(nodes.columns.values()))[0]) in ("0", str(size - 1))
    if high == first + size - 2 and like_header and not nodes.sheet.header_settled:
        raise ValueError(
            f"{nodes.name}: the first row could be an opinion, with the last node left without an "
            f"edge, or a header; say {option('node_header', False)}, or "
            f"{option('node_header', True)}"
        )
    note = f"opinions given in their order to the nodes {first} to {first + size - 1}"
    return Fit(nodes.noting(note), np.arange(first, first + size), names, names - first)


def _by_row(rows: int, edges: Table, nodes: Table) -> Fit:
    """Ids from 0 or from 1 are a matrix's row numbers. Any others name the rows in their order."""
    (ids,) = in_one_kind(nodes.ids("id") if "id" in nodes.columns else np.arange(len(nodes)))
    order = list(dict.fromkeys(as_list(ids)))
    numbers = ids if isinstance(ids, np.ndarray) else in_one_kind(list(map(id_text, ids)))[0]
    numbered = isinstance(numbers, np.ndarray) and len(ascending(numbers)) == len(order) > 0
    firsts = [i for i in (0, 1) if numbered and i <= numbers.min() and numbers.max() < i + rows]
    placed = len(firsts) == 1 and (len(order) == rows or "id" in nodes.columns)
    if placed and (len(order) == rows or nodes.schema.partial):
        names = np.arange(rows) + firsts[0]
        labels = names if ids is numbers else list(map(str, names))
        return Fit(nodes, ids, labels, places(names, numbers))
    if len(order) != rows:
        cure = unscored_cure(rows - len(order)) if placed else "; list every row, scored or not"
        raise ValueError(
            f"{edges.name} has {rows:,} rows, but {nodes.name} has opinions for "
            f"{len(order):,} nodes{cure}"
        )
    note = "rows named in the order of the node table"
    note = Doubt(note) if out_of_order(as_labels(order)) else note
    return Fit(nodes, ids, order, places(order, ids), [note])


def _fit(nodes: Table, ids: Any, names: Any, naming: str = "") -> Fit:
    """As they are written, unless more match with 1e+05 as 100000, or with accents composed."""
    ids, names = in_one_kind(ids, names)
    exact = Fit(nodes, ids, names, places(names, ids), (), naming)
    if not exact.absent or isinstance(ids, np.ndarray):
        return exact
    texts, wanted = in_one_kind(list(map(id_text, ids)), list(map(id_text, names)))
    merged = bool(naming) and count_distinct(wanted) < len(names)  # a graph file's are all nodes
    if merged or count_distinct(texts) < count_distinct(ids):
        return exact
    loose = Fit(nodes, texts, wanted, places(wanted, texts), [_FLOAT_IDS], naming)
    if isinstance(texts, list) and not "".join(map(str, [*ids, *names])).isascii():
        loose = replace(loose, ids=ids, notes=["ids matched whatever their Unicode form"])
    return loose if loose.absent < exact.absent else exact


def _fitting_column(nodes: Table, names: Any) -> Fit:
    """For the distinct ends of an edge list."""
    for fit in (_fit(*choice, names) for choice in id_choices(nodes)):
        # Where most ids are found, the column is the right one, and the others are mistakes.
        if fit.nodes is nodes and 2 * fit.absent <= len(names):
            return fit
        if not fit.absent:
            title = fit.nodes.title("id")
            note = f"the edges name the nodes by {title!r}, not by {nodes.title('id')!r}"
            said = str if plain(title) in nodes.schema.aliases["id"] else Doubt
            return replace(fit, nodes=fit.nodes.noting(said(f"{note} ({option('id')} overrides)")))
    return _fit(nodes, nodes.ids("id"), names)


def _fitting_names(where: str, namings: Mapping[str, Sequence[Any]], nodes: Table) -> Fit:
    """For a graph file, which may name its nodes in several ways."""
    if "id" not in nodes.columns:
        return _in_order(where, next(iter(namings.values())), nodes)
    tried = [_fit(*choice, namings[key], key) for choice in id_choices(nodes) for key in namings]
    fits = [fit for fit in tried if not fit.absent]
    own = sorted((fit for fit in tried if fit.nodes is nodes), key=lambda fit: fit.absent)
    nearly = own and not own[0].notes and 0 < 2 * own[0].absent <= len(own[0].names)
    if not fits or (nearly and not _agreed(fits)):
        nodes.ids("id")
        fits = own[:1]
        if not nodes.schema.partial:
            few, why = unmatched(as_list(own[0].names), as_list(own[0].ids), other_columns(nodes))
            cure = unscored_cure(own[0].absent)
            raise ValueError(f"{where}: these nodes have no opinion: {few}{why}{cure}")

    best = _agreed(fits) or fits[0]
    rivals = [fit for fit in fits if fit.nodes is best.nodes and any(fit.rows != best.rows)]
    notes: list[str] = []
    note = f"nodes matched by their {best.naming} to the column {best.nodes.title('id')!r}"
    if rivals and not _agreed(fits):
        other = rivals[0].naming
        notes = [Doubt(f"{note}, though their {other} fits too ({option('label', other)})")]
    elif rivals or best.nodes is not nodes:
        notes = [f"{note} ({option('label')}, and {option('id')}, override)"]
    taken, own_names = list(map(str, as_list(best.names))), (best.naming, "id", "node id")
    idle = [key for key in namings if key not in own_names and [*map(str, namings[key])] != taken]
    return replace(best, notes=notes + not_used("node attributes", idle))


def _agreed(fits: Sequence[Fit]) -> Fit | None:
    """A column that is named like a naming, if a second such pair gives the same rows."""
    same = [fit for fit in fits if plain(fit.nodes.title("id")) == plain(fit.naming)]
    if len(same) < 2 or any(same[0].rows != same[1].rows):
        return None
    return next(fit for fit in fits if all(fit.rows == same[0].rows))


def _in_order(where: str, names: Sequence[Any], nodes: Table) -> Fit:
    if len(nodes) != len(names):
        raise ValueError(
            f"{where} has {counted(len(names), 'node')}, but {nodes.name} has "
            f"{counted(len(nodes), 'opinion')} and no ids"
        )
    note = f"opinions matched by position to the nodes {first_few(names, len(names), 3)}"
    if out_of_order(names):
        note = Doubt(f"{note} (a column of ids before the opinions overrides)")
    (ids,) = in_one_kind(list(names))
    return Fit(nodes, ids, ids, np.arange(len(ids)), [note])
