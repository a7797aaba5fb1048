"""read_network."""

from typing import Any

from fjsway._base.types import FilePath
from fjsway._read.files import read_structure
from fjsway._read.structure import GraphOptions

from .network import Network


def read_network(
    edges: FilePath,
    nodes: FilePath | None = None,
    directed: bool | None = None,
    self_weight: float = 0.0,
    *,
    resistance: Any = None,
    voters: Any = None,
    protected: Any = None,
    costs: Any = None,
    reverse: bool = False,
    mutual: str = "same",
    source: str | None = None,
    target: str | None = None,
    weight: str | bool | None = None,
    id: str | None = None,
    opinion: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a network from a file of edges and, unless that holds the opinions, a file of nodes.

    The formats are CSV, TSV and other delimited text, Parquet, xlsx, Matrix Market, npz, GraphML,
    GEXF and GML, each also in gzip. They are told by their content.

    Parameters
    ----------
    edges
        Columns ``source``, ``target`` and optionally ``weight``; the source listens to the target.
    nodes
        Columns ``id`` and ``opinion``, and optionally ``resistance``, ``voter``, ``protected``
        and ``cost``. Its order is that of the network's arrays.
    directed
        Default: as the file declares, and undirected if it does not.
    resistance, voters, protected, costs
        The name of a column, or a value as `Network` takes it, which overrides the file.
    reverse, mutual
        As for `Network`.
    source, target, weight, id, opinion
        Names of columns or attributes with other names. ``weight=False`` ignores weights.
    encoding
        Default: what a byte-order mark says, or UTF-8, or else Windows-1252.
    """
    given = {"resistance": resistance, "voter": voters, "protected": protected, "cost": costs}
    named = {role: v for role, v in given.items() if isinstance(v, str) and v != "classic"}
    overrides = {role: v for role, v in given.items() if v is not None and role not in named}
    chosen = {"id": id, "opinion": opinion, **named, **dict.fromkeys(overrides, False)}
    options = GraphOptions(None, directed, mutual, source, target, weight)
    structure, values = read_structure(edges, nodes, options, chosen, encoding)
    values |= overrides
    return Network(
        structure,
        values["opinion"],
        values.get("resistance", 0.5),
        self_weight,
        values.get("voter"),
        values.get("protected"),
        values.get("cost"),
        reverse=reverse,
    )
