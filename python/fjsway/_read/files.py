"""The line that every file follows: bytes → sheets → tables → a structure."""

from dataclasses import replace
from typing import Any

from .columns.edges import edge_structure
from .columns.ends import as_labels
from .columns.matching import Match, match, match_alone
from .columns.nodes import known_nodes
from .columns.table import Table, interpret
from .formats.request import Request
from .formats.table import blaming, format_of
from .known import Known
from .notes import MAKE_UP, Doubt, about, option
from .objects.values import node_sheet
from .packed import unpacked, unused_members
from .schema import Schema, node_schema, plain
from .source import Source, is_file, source_of
from .structure import GraphOptions, Structure

_SUMS = ("total", "totals", "grandtotal", "sum", "mean", "average", "")  # the last: punctuation


def read_structure(
    edges: Any, nodes: Any, options: GraphOptions, node_names: dict[str, Any]
) -> tuple[Structure, dict[str, Any]]:
    """The graph, and the nodes' values by role. `node_names` chooses the columns of those roles."""
    if not is_file(edges):
        raise TypeError(
            f"read_network takes a path or an open file, not {type(edges).__name__}; "
            "give a graph object to Network"
        )
    schema, for_nodes = options.schema, node_schema(node_names, options.words, options.partial)
    source, beside = unpacked(source_of(edges, "the edges"), of_nodes=False)
    request = Request(
        source, options.encoding, schema, for_nodes, options.header, options.format, options.label
    )
    kind = format_of(request)
    if nodes is None and not kind.with_attributes:
        nodes = beside
    elif is_file(nodes):
        nodes = source_of(nodes, "the nodes")
    if isinstance(nodes, Source):
        nodes = unpacked(nodes, of_nodes=True)[0]

    # The nodes come first, because their ids tell the readings of the edges apart.
    node_table = None if nodes is None else _node_table(nodes, for_nodes, options)
    known = Known() if node_table is None else known_nodes(node_table)
    request = replace(request, nodes=None if nodes is not None else for_nodes, known=known)

    def matched(request: Request) -> Match:
        with blaming(source.name, kind.title, None if node_table is None else node_table.name):
            content, table = kind.read(request), node_table
            assert content.edges is not None
            edge_table = interpret(content.edges, schema)
            edge_table = replace(edge_table, notes=[*content.notes, *edge_table.notes])
            if table is None and content.nodes is not None:
                table = interpret(content.nodes, for_nodes)
        if table is not None:
            return match(edge_table, table)
        if "opinion" in for_nodes.required:
            raise ValueError(
                f"{source.name} holds no opinions: give a node file with columns id and opinion, "
                f"or {MAKE_UP}"
            )
        return match_alone(edge_table)

    # Ids that leave nodes out mislead the guess at a layout, which is then made again without them.
    try:
        found = matched(request)
    except ValueError:
        if not options.partial:
            raise
        found = matched(replace(request, known=Known()))
    else:
        if found.unlisted and "source" in found.edges.guessed:
            header = found.edges.sheet.passed_header
            if not header or not set(header).isdisjoint(found.ids):
                found = matched(replace(request, known=Known()))
    graph = edge_structure(found.edges, found.ends, as_labels(found.ids), options)
    empty = [] if len(found.edges) else [Doubt("the file has no edges")]
    notes = about(source.name, [*request.text.notes, *graph.notes, *empty])
    if (table := found.nodes) is not None:
        notes += about(table.name, [*table.notes, *_on_outer_rows(table, found)])
    notes += unused_members(source, *([nodes] if isinstance(nodes, Source) else []))
    return replace(graph, notes=notes), found.values


def _node_table(nodes: Any, schema: Schema, options: GraphOptions) -> Table:
    if not isinstance(nodes, Source):
        return interpret(node_sheet(nodes), schema)
    request = Request(nodes, options.encoding, None, schema, options.node_header)
    kind = format_of(request)
    with blaming(nodes.name, kind.title):
        content = kind.read(request)
        if content.nodes is None:
            raise ValueError(
                f"{nodes.name} holds no opinions: name them with {option('opinion')}"
                + "".join(f"; {note}" for note in content.notes)
            )
        return interpret(content.nodes, schema).noting(*request.text.notes, *content.notes)


def _on_outer_rows(table: Table, found: Match) -> list[str]:
    """A first row of 0, 1 may be pandas' header, and a last one a sum, unless they have an edge."""
    last = len(found.ids) - found.unlisted - 1
    if plain(found.ids[last]) in _SUMS and not any((end == last).any() for end in found.ends):
        return [Doubt(f"the last row, {found.ids[last]!r}, read as a node without an edge")]
    skipped = int(found.edges.sheet.like_pandas)
    if not table.sheet.like_pandas or any((end[skipped:] == 0).any() for end in found.ends):
        return []
    cause = "the first row read as a node 0, though it may be pandas' header"
    return [Doubt(f"{cause} ({option('node_header', True)})")]
