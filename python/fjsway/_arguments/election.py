"""Turnout, districts and seats, as the fields of a record."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from fjsway._base import checks
from fjsway._base.types import Ints, Labels, Mask
from fjsway._base.warning import warn
from fjsway._base.words import first_few
from fjsway._read.mismatch import respelled, unmatched
from fjsway._read.node_values import MAX_SEATS, NO_SCORE, ByNode, by_label

from .by_node import NodeValues


def election_fields(
    by_node: NodeValues, given: Mapping[str, Any], present: Mapping[str, Any]
) -> dict[str, Any]:
    """Those that the arguments, by role, change. None changes nothing, and False takes away."""
    turnout, districts, seats = map(given.get, ("turnout", "district", "seats"))
    fields: dict[str, Any] = {}
    if turnout is True:
        raise ValueError("turnout=True names no column; give its name, or the weights")
    if turnout is not None:
        weights = by_node.numbers("turnout", 1 if turnout is False else turnout, np.nan, gaps=True)
        gaps = np.isnan(weights)
        fields["turnout"] = None if np.all(weights == 1) else np.where(gaps, 0, weights)
        fields["no_turnout"] = gaps if gaps.any() else None

    places, old = present.get("districts"), present.get("seats") or {}
    names = list(old)
    if districts is False:
        places = fields["districts"] = fields["seats"] = None
    elif districts is not None:
        names, places = by_node.codes("districts", districts)
        fields |= {"districts": places, "seats": dict.fromkeys(names, 1)}
        _warn_of_names(names)
        if seats is None and set(old.values()) - {1}:
            cure = "give `seats` too, or seats=1 for one each"
            if old.keys() != set(names):
                raise ValueError(f"the network's seats are those of other districts; {cure}")
            warn(f"the new districts keep the seats of the old ones with the same labels; {cure}")
            seats = old
    if places is not None and seats is not None:
        fields["seats"] = _seats(by_node, 1 if seats is False else seats, names, places)
    elif seats is not None and seats is not False:
        raise ValueError("seats belong to districts: give `districts` (--districts) too")
    return fields


def _warn_of_names(names: list[Hashable]) -> None:
    """A district that is there by mistake has seats too, and so changes the majority."""
    seen: dict[str, Hashable] = {}
    for name in names:
        if str(name).strip().casefold() in NO_SCORE:
            warn(f"{name!r} counts as a district; if it stands for none, leave it blank")
        elif (other := seen.setdefault(respelled(name), name)) is not name:
            warn(f"{other!r:.60} and {name!r:.60} count as two districts")


def _seats(by_node: NodeValues, given: Any, names: list[Hashable], places: Ints) -> dict[Any, int]:
    seats = None if isinstance(given, ByNode) else by_label("seats", given)
    if seats is not None and len(seats) == len(places) and seats.keys() == set(by_node.labels):
        # A Series is often a column of a node table, even where districts are numbered like nodes.
        shared = len(seats.keys() & names)
        seats = seats if shared >= (1 if seats is given else len(seats)) else None
    if seats is None and not np.iterable(given):
        seats = dict.fromkeys(names, given)
    elif seats is None:
        column = by_node.numbers("seats", given, np.nan, gaps=True)
        known = (places >= 0) & ~np.isnan(column)
        places, column, each = places[known], column[known], np.full(len(names), np.nan)
        each[places] = column
        if (odd := np.flatnonzero(each[places] != column)).size:
            place = places[odd[0]]
            raise ValueError(
                f"the seats of district {names[place]!r:.200} vary from node to node: "
                f"{column[odd[0]]:.0f} and {each[place]:.0f}"
            )
        seats = {name: count for name, count in zip(names, each, strict=True) if count >= 0}
    if seats.keys() - names:
        few, why = unmatched(seats, names)
        raise ValueError(f"seats: no node is in these districts: {few}{why}")
    if absent := [name for name in names if name not in seats]:
        raise ValueError(f"no seats are given for the districts {first_few(absent, len(absent))}")
    counts = {name: checks.whole(f"the seats of {name!r:.200}", seats[name]) for name in names}
    if names and not 0 < (total := sum(counts.values())) <= MAX_SEATS:
        raise ValueError(f"the seats add up to {total:,}, but must be positive and below 2**53")
    return counts


def check_voters(nodes: Labels, fields: Mapping[str, Any]) -> None:
    """There are some, they have what the election needs, and their votes have some weight."""
    voters, turnout, districts = fields["voters"], fields.get("turnout"), fields.get("districts")
    if not voters.any():
        raise ValueError("voters is empty: at least one node must vote")

    def refuse(lacking: Mask | None, what: str) -> None:
        if lacking is not None and (found := np.flatnonzero(lacking & voters)).size:
            few = first_few((nodes[node] for node in found.tolist()), found.size)
            cure = "give them one, or leave them out of `voters`"
            raise ValueError(f"the {what} of these voters is missing: {few}; {cure}")

    refuse(fields.get("no_turnout"), "turnout")
    refuse(None if districts is None else districts < 0, "district")
    if turnout is not None and not turnout[voters].any():
        raise ValueError("the turnout of every voter is 0: at least one vote must count")
