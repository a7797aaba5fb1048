"""A graph file may name its nodes in several ways. The node table shows which is meant."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fjsway._base.words import counted, first_few
from fjsway._read.known import id_text
from fjsway._read.node_values import out_of_order
from fjsway._read.notes import Doubt, not_used, option
from fjsway._read.schema import plain
from fjsway._read.sheet import as_list

from .nodes import id_choices
from .table import Table


@dataclass(frozen=True)
class _Fit:
    nodes: Table
    naming: str
    ids: list[str]
    names: list[str]
    rows: list[int]  # of the node table, for each node of the graph


def fitting_names(
    where: str, namings: Mapping[str, Sequence[Any]], nodes: Table
) -> tuple[Table, Any, Any, list[str]]:
    """The node table, its ids, the names of the graph's nodes among them, and notes."""
    if "id" not in nodes.columns:
        return _in_order(where, next(iter(namings.values())), nodes)
    tables = [nodes, *id_choices(nodes)]
    fits = [
        fit
        for table in tables
        for naming, names in namings.items()
        if (fit := _fit(table, naming, names, str) or _fit(table, naming, names, id_text))
    ]
    present = set(map(str, as_list(nodes.columns["id"])))
    absent = min(([n for n in ns if str(n) not in present] for ns in namings.values()), key=len)
    nearly = 2 * len(absent) <= len(next(iter(namings.values())))
    if not fits or (fits[0].nodes is not nodes and nearly and not _agreed(fits)):
        nodes.ids("id")
        raise ValueError(f"{where}: these nodes have no opinion: {first_few(absent, len(absent))}")

    best = _agreed(fits) or fits[0]
    rivals = [fit for fit in fits if fit.nodes is best.nodes and fit.rows != best.rows]
    notes: list[str] = []
    note = f"nodes matched by their {best.naming} to the column {best.nodes.title('id')!r}"
    if rivals and not _agreed(fits):
        other = rivals[0].naming
        notes = [Doubt(f"{note}, though their {other} fits too ({option('label', other)})")]
    elif rivals or best.nodes is not nodes:
        notes = [f"{note} ({option('label')}, and {option('id')}, override)"]
    idle = [
        naming
        for naming, names in namings.items()
        if naming not in (best.naming, "id", "node id") and list(map(str, names)) != best.names
    ]
    notes += not_used("node attributes", idle)
    return best.nodes, best.ids, best.names, notes


def _fit(nodes: Table, naming: str, names: Sequence[Any], text: Any) -> _Fit | None:
    try:
        cells = as_list(nodes.ids("id"))
    except ValueError:
        return None
    ids, wanted = list(map(text, cells)), list(map(text, names))
    row_of = {name: row for row, name in enumerate(ids)}
    if len(row_of) < len(set(map(str, cells))) or len(set(wanted)) < len(wanted):
        return None
    if not row_of.keys() >= set(wanted):
        return None
    return _Fit(nodes, naming, ids, wanted, [row_of[name] for name in wanted])


def _agreed(fits: Sequence[_Fit]) -> _Fit | None:
    """A column that is named like a naming, if a second such pair gives the same rows."""
    same = [fit for fit in fits if plain(fit.nodes.title("id")) == plain(fit.naming)]
    if len(same) < 2 or same[0].rows != same[1].rows:
        return None
    return next(fit for fit in fits if fit.rows == same[0].rows)


def _in_order(where: str, names: Sequence[Any], nodes: Table) -> tuple[Table, Any, Any, list[str]]:
    if len(nodes) != len(names):
        raise ValueError(
            f"{where} has {counted(len(names), 'node')}, but {nodes.name} has "
            f"{counted(len(nodes), 'opinion')} and no ids"
        )
    note = f"opinions matched by position to the nodes {first_few(names, len(names), 3)}"
    if out_of_order(names):
        note = Doubt(f"{note} (a column of ids before the opinions overrides)")
    return nodes, list(names), list(names), [note]
