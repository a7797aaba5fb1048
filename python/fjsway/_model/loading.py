"""read_network."""

import os
from collections.abc import Hashable, Mapping
from functools import partial
from typing import IO, Any

import numpy as np

from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import FilePath, at_home
from fjsway._read.files import read_structure
from fjsway._read.node_values import word_values
from fjsway._read.notes import brief_errors
from fjsway._read.structure import GraphOptions
from fjsway._record import SYNTHETIC_NOTE

from .building import OF_ANY_GRAPH, by_role, record_of
from .network import Network
from .synthetic import SYNTHETIC, synthetic_opinions
from .unscored import checked_missing, counting_unscored, read_once

_OF_FILES = ("encoding", "header", "node_header", "label")


@counting_unscored
def read_network(
    edges: FilePath | IO[Any],
    nodes: Any = None,
    directed: bool | None = None,
    self_weight: float = 0.0,
    *,
    opinions: str | None = None,
    seed: int = 0,
    resistance: Any = None,
    voters: Any = None,
    protected: Any = None,
    costs: Any = None,
    resistance_range: Any = None,
    turnout: Any = None,
    districts: Any = None,
    seats: Any = None,
    reverse: bool = False,
    mutual: str = "same",
    source: str | None = None,
    target: str | None = None,
    weight: str | bool | None = None,
    id: str | None = None,
    opinion: str | None = None,
    opinion_values: Mapping[Any, float] | None = None,
    missing: str | float | None = None,
    encoding: str | None = None,
    format: str | None = None,
    header: bool | None = None,
    node_header: bool | None = None,
    label: str | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Network:
    """Read a network from a file of edges and, unless that holds the opinions, a file of nodes.

    The formats are delimited text, adjacency lists, Parquet, xlsx, Matrix Market, npy, npz, MATLAB,
    GraphML, GEXF, GML, Pajek and JSON, each also compressed or in an archive. They are told by
    their content. The summary names every guess and everything that was left unused.

    Parameters
    ----------
    edges
        Columns ``source``, ``target`` and optionally ``weight``; the source listens to the target.
        A path, which may go on into an archive as in ``data.zip/edges.csv``, or an open file.
    nodes
        Columns ``id`` and ``opinion``, and optionally ``resistance``, ``voter``, ``protected``,
        ``cost``, ``min_resistance`` and ``max_resistance``. Its order is that of the network's
        arrays. A file, a table, a mapping or an array.
    directed
        Default: as the file declares, and undirected if it does not.
    opinions, seed
        Make the opinions up: ``"normal"``, ``"lognormal"``, ``"bimodal"``, ``"uniform"``, or
        ``"partition"`` for 0 and 1 by a balanced split of the graph. No node file is then needed.
    resistance, voters, protected, costs
        The name of a column, or a value as `Network` takes it, which overrides the file.
    resistance_range
        A pair of those.
    turnout, districts, seats
        The same, but a column is used only if it is named.
    reverse, mutual, opinion_values, missing
        As for `Network`.
    source, target, weight, id, opinion
        Names of columns or attributes with other names. ``weight=False`` ignores weights.
    encoding
        Default: what a byte-order mark says, or UTF-8, or else Windows-1252.
    format
        ``"edgelist"``, ``"matrix"`` or ``"adjlist"``, or the name of a file format.
    header, node_header
        Whether the first row of the edges, or of the nodes, is a header.
    label
        The attribute by which a graph file's nodes are named.
    threads, progress
        As for `flip`.
    """
    arguments = dict(locals())
    for name in ("header", "node_header"):
        if not isinstance(value := arguments[name], bool | None):
            raise ValueError(f"{name} must be True, False or None, not {value!r}")
    if opinions is not None:
        checks.choice("opinions", opinions, SYNTHETIC)
        checks.whole("seed", seed)
        if opinion is not None or opinion_values is not None:
            raise ValueError(
                f"opinions={opinions!r} makes them up, so no column of them can be named"
            )
    given = by_role(**arguments | {"opinions": None})
    named = {role: v for role, v in given.items() if isinstance(v, str) and v != "classic"}
    overrides = {role: v for role, v in given.items() if v is not None and role not in named}
    chosen: dict[str, Any] = {"id": id, "opinion": opinion if opinions is None else False}
    chosen |= named | dict.fromkeys(overrides, False)
    options = GraphOptions(
        **{name: arguments[name] for name in (*OF_ANY_GRAPH, *_OF_FILES)},
        words=word_values(opinion_values),
        partial=checked_missing(missing, opinions) is not None,
    )
    with Run("read", threads, progress=progress), brief_errors():
        structure, values = read_structure(edges, nodes, options, chosen)
    if named and opinions is not None and (absent := named.keys() - values.keys()):
        raise ValueError(f"no {min(absent)} column {named[min(absent)]!r}: there is no node table")
    values = by_role(resistance=0.5) | values | overrides
    if opinions is not None:
        values["opinion"] = np.zeros(len(structure.labels))
    record = record_of(
        structure, values, self_weight, reverse=reverse, missing=missing, threads=threads
    )
    files: list[Any] = [given for given in (edges, nodes) if given is not None]
    if all(isinstance(given, str | os.PathLike) and not read_once(given) for given in files):
        paths = [os.path.abspath(at_home(given)) for given in files]
        record = record.with_values(column=partial(_column, paths, options, chosen))
    net = Network._of(record)
    return net if opinions is None else with_synthetic_opinions(net, opinions, seed)


def _column(
    paths: list[str], options: GraphOptions, chosen: dict[str, Any], name: str
) -> dict[Hashable, Any]:
    edges, nodes, *_ = *paths, None
    with brief_errors():
        structure, values = read_structure(edges, nodes, options, chosen | {"group": name})
    if "group" not in values:
        raise ValueError(f"no group column {name!r}: there is no node table")
    return dict(zip(structure.labels, values["group"].tolist(), strict=True))


def with_synthetic_opinions(net: Network, kind: str, seed: int) -> Network:
    kind = checks.choice("opinions", kind, SYNTHETIC)
    record = net.replace(opinions=synthetic_opinions(net._adjacency, kind, seed))._record
    note = f"{SYNTHETIC_NOTE} ({kind}, seed {seed})"
    return net._holding(record.with_values(notes=(*record.notes, note)))
