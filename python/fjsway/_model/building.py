"""From what users give to a record: reading, checking, dropping unscored nodes, symmetrising."""

from typing import Any

import numpy as np

from fjsway._arguments.by_node import NodeValues
from fjsway._arguments.election import check_voters, election_fields
from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import Sparse
from fjsway._base.words import counted
from fjsway._read.node_values import missing_code_notes, word_values
from fjsway._read.notes import announced, not_used
from fjsway._read.objects.graphs import structure_of
from fjsway._read.objects.values import node_arguments
from fjsway._read.structure import GraphOptions, Structure
from fjsway._record import SYNTHETIC_NOTE, UNSCORED_NOTE, Edges, Record, classic_resistance

from .advice import ALL, OF_FILES, announced_without, lacking
from .matrices import checked_copy, symmetrised
from .unscored import checked_missing, filled

_NAME_THE_COLUMNS = "; call the columns of a table of opinions 'id' and 'opinion'"
# The GraphOptions that Network and read_network both take under the same name.
OF_ANY_GRAPH = ("directed", "reverse", "mutual", "source", "target", "weight", "format")
# What the reader calls the column of each argument.
_ROLES = {"opinions": "opinion", "voters": "voter", "costs": "cost", "districts": "district"}
_ROLES |= {name: name for name in ("resistance", "protected", "turnout", "seats")}
_ENDS = ("min_resistance", "max_resistance")


def by_role(resistance_range: Any = None, **given: Any) -> dict[str, Any]:
    """The nodes' values among a call's arguments, with None for each that is left out."""
    ends = (None, None) if resistance_range is None else resistance_range
    if not isinstance(ends, tuple | list | np.ndarray) or len(ends) != 2:
        raise ValueError("resistance_range must be a pair: the lowest values and the highest")
    values = {role: given.get(name) for name, role in _ROLES.items()}
    return values | dict(zip(_ENDS, ends, strict=True))


def _checked(
    by_node: NodeValues, given: dict[str, Any], A: Sparse, self_weight: float, **present: Any
) -> dict[str, Any]:
    """The fields of a Record: those given by role, and otherwise the present ones."""
    fields = dict(present)
    if "opinion" in given:
        fields["opinions"] = by_node.opinions(given["opinion"])
    if "resistance" in given:
        fields["classic"] = isinstance(alpha := given["resistance"], str) and alpha == "classic"
    if fields.get("classic"):
        fields["resistance"] = classic_resistance(A, self_weight)
    elif "resistance" in given:
        fields["resistance"] = by_node.numbers("resistance", given["resistance"], 0.5)
    for name, role in (("voters", "voter"), ("protected", "protected")):
        if role in given:
            fields[name] = by_node.mask(name, given[role], default=name == "voters")
    if "cost" in given:
        costs = 1 if given["cost"] is None else given["cost"]
        fields["costs"] = by_node.numbers("cost", costs, 1).astype(np.int64)
    fields |= election_fields(by_node, given, present)
    low, high = (given.get(end, fields.get(end)) for end in _ENDS)
    ends = by_node.resistance_range(low, high, fields["resistance"])
    return fields | dict(zip(_ENDS, ends or (None, None), strict=True))


def with_checked(record: Record, given: dict[str, Any]) -> Record:
    """With the values that are given, by role, in place of the present ones."""
    A, self_weight = record.edges.adjacency, record.edges.self_weight
    present = record.arrays() | {"seats": record.seats}
    fields = _checked(NodeValues(record.nodes), given, A, self_weight, **present)
    if given.keys() & {"voter", "turnout", "district"}:
        check_voters(record.nodes, fields)
    return record.with_values(**{"classic": record.classic} | fields)


def replaced(record: Record, arguments: dict[str, Any]) -> Record:
    """The same for arguments, which may be tables, and are None where nothing changes."""
    with lacking():
        given = node_arguments(arguments, words=None, partial=False)
        record = with_checked(record, {k: v for k, v in given.values.items() if v is not None})
    announced_without(given.notes, ALL)
    if arguments["opinion"] is None:
        return record
    notes = (note for note in record.notes if not note.startswith(SYNTHETIC_NOTE))
    return record.with_values(notes=tuple(notes))


def record_of(
    graph: Any,
    arguments: dict[str, Any],
    self_weight: float = 0.0,
    *,
    opinion_values: Any = None,
    missing: str | float | None = None,
    threads: int | None = None,
    **reading: Any,
) -> Record:
    """Of a graph object, or of a Structure that is ready. `reading` holds the GraphOptions."""
    run, partial = Run(threads=threads), (missing := checked_missing(missing)) is not None
    self_weight = checks.number("self_weight", self_weight, 0)
    ready, dtype = isinstance(graph, Structure), getattr(graph, "dtype", None)

    def copy_matrix(matrix: Any) -> Sparse:
        rows, undirected = checked_copy(matrix, run), options.directed is False
        even = symmetrised(rows, dtype) if undirected and options.mutual == "same" else None
        return rows if even is None else even

    with run, lacking(OF_FILES, _NAME_THE_COLUMNS):
        given = node_arguments(arguments, word_values(opinion_values), partial)
        options = GraphOptions(
            **reading, partial=partial, other_ids=given.other_ids, copy_matrix=copy_matrix
        )
        found = graph if ready else structure_of(graph, given.values["opinion"], options)
    nodes, notes = found.labels, announced(found.notes)
    A = found.adjacency.T.tocsr() if options.reverse else found.adjacency
    by_node = NodeValues(nodes, found.attribute, found.scrambled, given.words, partial)
    fields = _checked(by_node, given.values, A, self_weight)
    scores, unscored = fields["opinions"], np.isnan(fields["opinions"])
    if unscored.all():
        raise ValueError("no node has an opinion, and missing= needs at least one that has")
    if missing == "drop" and unscored.any():
        kept = np.flatnonzero(~unscored)
        nodes, A = tuple(nodes[node] for node in kept.tolist()), A[kept][:, kept]
        A.sort_indices()
        rest = {name: v[kept] for name, v in fields.items() if isinstance(v, np.ndarray)}
        fields = _checked(NodeValues(nodes), {}, A, self_weight, **fields | rest)
    check_voters(nodes, fields)
    fields["unscored"] = np.isnan(fields["opinions"])

    edges = Edges.compiled(A, self_weight, found.directed, run, found.mirrored)
    if found.directed is None and edges.directed and (even := symmetrised(A, dtype)) is not None:
        edges = Edges.compiled(even, self_weight, directed=False, run=run, mirrored=True)
        notes.append("symmetric but for rounding")
    if missing is not None and unscored.any():
        fields["opinions"], how = filled(edges, fields["opinions"], missing, run)
        notes.append(f"{UNSCORED_NOTE}: {counted(int(unscored.sum()), 'node')} {how}")
    if options.reverse:
        notes.append("edges reversed" if edges.directed else "reversing has no effect")
    if not ready:
        named = [value for value in given.values.values() if isinstance(value, str)]
        unused = [name for name in found.attribute_names if name not in named]
        notes += announced_without([*given.notes, *missing_code_notes(scores)], OF_FILES)
        notes += not_used("node attributes", unused)
    return Record(edges=edges, nodes=nodes, notes=tuple(notes), **fields)
