"""Which column of the node table holds the graph's names for its nodes, and in which spelling."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fjsway._base.types import Ints
from fjsway._base.words import counted, first_few
from fjsway._read.known import count_distinct, id_text
from fjsway._read.mismatch import unmatched
from fjsway._read.node_values import out_of_order, unscored_cure
from fjsway._read.notes import Doubt, not_used, option
from fjsway._read.schema import plain
from fjsway._read.sheet import as_list

from .ends import in_one_kind, places
from .nodes import id_choices, other_columns
from .table import Table

FLOAT_IDS = "ids written as floats read as integers"


@dataclass(frozen=True)
class Fit:
    nodes: Table
    ids: Any  # one for each row of the table
    names: Any  # as the graph has them
    rows: Ints  # of the table, for each name, or −1
    notes: Sequence[str] = ()  # on the graph
    naming: str = ""  # where a graph file has its names from

    @property
    def absent(self) -> int:
        return int(np.count_nonzero(self.rows < 0))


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
    loose = Fit(nodes, texts, wanted, places(wanted, texts), [FLOAT_IDS], naming)
    if isinstance(texts, list) and not "".join(map(str, [*ids, *names])).isascii():
        loose = replace(loose, ids=ids, notes=["ids matched whatever their Unicode form"])
    return loose if loose.absent < exact.absent else exact


def fitting_column(nodes: Table, names: Any) -> Fit:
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


def fitting_names(where: str, namings: Mapping[str, Sequence[Any]], nodes: Table) -> Fit:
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
