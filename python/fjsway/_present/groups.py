"""The votes, stooges and protection of an audit, by community."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from fjsway._analyse.defence.outcome import Defence
from fjsway._arguments.by_node import NodeValues
from fjsway._model.network import Network
from fjsway._model.votes import Electorate
from fjsway._results.figures import sign_of, stooge_mask
from fjsway._results.result import Result


def groups_of(net: Network, given: Any) -> tuple[Hashable, ...]:
    """Each node's group. A name is that of a column in the files that the network came from."""
    if isinstance(given, str):
        if net._record.column is None:
            raise ValueError(
                f"groups={given!r} names a column, but this network was not read from files that "
                "can be read again; pass the column itself, or a mapping by label"
            )
        column = net._record.column(given)
        given = [column.get(label) for label in net.nodes]
    return NodeValues(net.nodes).categories("groups", given)


def by_group(
    groups: Sequence[Hashable], net: Network, flip: Result, defence: Defence | None
) -> list[dict[str, Any]]:
    """A row for each, the largest first. Votes are those for the flip's side."""
    names = {name: code for code, name in enumerate(dict.fromkeys(groups))}
    codes, sign = np.array([names[name] for name in groups]), sign_of(flip)
    electorate = Electorate(net, sign * flip.threshold)
    values = {
        "nodes": np.ones(len(net), bool),
        "voters": net.voters,
        "votes_before": electorate.ballots(sign * flip.opinions_before) * electorate.weights,
        "votes": electorate.ballots(sign * flip.opinions) * electorate.weights,
        "stooges": stooge_mask(flip),
        "protected": (defence.network if defence else net).protected,
    }
    rows: list[dict[str, Any]] = [{"group": name} for name in names]
    for key, column in values.items():
        kind = type(flip.votes) if key.startswith("votes") else int
        for row, total in zip(rows, np.bincount(codes, column), strict=True):
            row[key] = kind(total)
    return sorted(rows, key=lambda row: -row["nodes"])
