"""The columns that edge and node tables may have, and the names that they go by."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fjsway._base.limits import COLUMNS

from .notes import option

_INDEX_NAMES = {"", "unnamed0", "index", "indexlevel0", "nulldaskindex", "rownames", "rowname"}

Words = Mapping[str, float] | None  # the numbers that opinions in words stand for


class NoColumnError(ValueError):
    """No column has a role that a table needs."""


def plain(name: object) -> str:
    """A column name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name)[:1000].casefold())


def is_index(name: object) -> bool:
    """Whether pandas or R calls its row labels so."""
    return plain(name) in _INDEX_NAMES


def is_numbering(names: Sequence[object]) -> bool:
    """Whether these are the names that pandas, R or Polars give to columns that have none."""
    texts = [plain(name) for name in names]
    styles = (("", 0), ("v", 1), ("x", 1), ("var", 1), ("column", 0), ("column", 1), ("f", 0))
    return any(
        all(text == f"{prefix}{i}" for i, text in enumerate(texts, first))
        for prefix, first in styles
    )


@dataclass(frozen=True)
class Schema:
    """The columns that a kind of table may have."""

    aliases: Mapping[str, Sequence[str]]  # by role
    positional: Sequence[str]  # the roles of columns without a header
    chosen: Mapping[str, str | bool | None] = field(default_factory=dict)  # False: ignore the role
    words: Words = None
    partial: bool = False  # nodes may be unscored, by a gap or by having no row

    @property
    def of_nodes(self) -> bool:
        return "id" in self.aliases

    @property
    def required(self) -> list[str]:
        ignored = [role for role, name in self.chosen.items() if name is False and self.of_nodes]
        return [role for role in self.positional[:2] if role not in ignored]

    def match(self, header: Sequence[object]) -> dict[str, list[int]]:
        """For each role that the header names, the columns with its best name."""
        names = [plain(name) for name in header[: COLUMNS.free]]
        taken = {plain(name) for name in self.chosen.values() if isinstance(name, str)}
        found = {}
        for role, aliases in self.aliases.items():
            wanted = self.chosen.get(role)
            if wanted is False:
                continue
            if isinstance(wanted, str) and wanted in header:
                found[role] = [i for i, name in enumerate(header) if name == wanted]
                continue
            free = [alias for alias in aliases if alias not in taken]
            for alias in [plain(wanted)] if isinstance(wanted, str) else free:
                if alias in names:
                    found[role] = [i for i, name in enumerate(names) if name == alias]
                    break
        return found

    def is_header(self, row: Sequence[object]) -> bool:
        return self.match(row).keys() >= set(self.required)

    def roles(
        self, where: str, names: Sequence[object], headed: bool, index: int | None
    ) -> tuple[dict[str, int], list[str]]:
        """The column of each role, and the roles that no name gave. `index` labels the rows.

        A node table may come out with no id: its rows are then in the order of the nodes.
        """
        found = self.match(names)
        listing = ", ".join(repr(str(name)[:40]) for name in names[:12])
        listing = f"the columns {listing}" if headed else f"no header, but the columns {listing}"
        for role, wanted in self.chosen.items():
            if isinstance(wanted, str) and role not in found:
                raise ValueError(f"{where}: no {role} column {wanted!r}; it has {listing}")
        for role, columns in found.items():
            if len(columns) > 1:
                raise ValueError(f"{where}: more than one {role} column; it has {listing}")
        named = {role: columns[0] for role, columns in found.items()}
        body = [column for column in range(len(names)) if column != index]
        missing = [role for role in self.required if role not in named]
        spare = [column for column in body if column not in named.values()]
        free_index = [] if index is None or index in named.values() else [index]

        if self.of_nodes and "id" in missing and len(spare) < len(missing):
            guessed = dict(zip(missing[1:], spare, strict=False))
            guessed |= zip(["id"], free_index, strict=False)
        elif not headed or is_numbering([names[column] for column in body]):
            guessed = {
                role: column
                for role, column in zip(self.positional, body, strict=False)
                if column in spare and role not in named and self.chosen.get(role) is not False
            }
            left = [column for column in spare if column not in guessed.values()]
            guessed |= zip([role for role in missing if role not in guessed], left, strict=False)
        elif len(missing) in (len(spare), len(spare + free_index)):  # they can be nothing else
            columns = spare if len(spare) == len(missing) else sorted(spare + free_index)
            guessed = dict(zip(missing, columns, strict=True))
        else:  # pandas writes the index first, also one with a name
            first = free_index or [column for column in spare[:1] if column == 0]
            guessed = dict(zip(["id"], first, strict=False)) if "id" in missing else {}

        roles = named | guessed
        unordered = self.of_nodes and all(column in roles.values() for column in body)
        for role in missing:
            if role not in roles and not (role == "id" and unordered):
                raise NoColumnError(
                    f"{where}: no {role} column; it has {listing}. Name it with {option(role)}"
                )
        return roles, list(guessed)


_OF_EDGES = {
    "source": ("source", "src", "from", "fromnodeid", "sourceid", "fromid", "node1", "vertex1"),
    "target": (
        *("target", "dst", "to", "tonodeid", "targetid", "toid", "node2", "destination"),
        "vertex2",
    ),
    "weight": ("weight", "weights", "edgeweight"),
    "type": ("type",),
    "directed": ("directed", "isdirected", "direction"),
}
EDGES = Schema(_OF_EDGES, ("source", "target", "weight"))


def node_schema(chosen: dict[str, Any], words: Words = None, partial: bool = False) -> Schema:
    aliases: dict[str, Sequence[str]] = {
        "id": ("id", "node", "nodeid", "name", "label", "user", "vertex"),
        "opinion": ("opinion", "opinions", "innateopinion"),
        "resistance": ("resistance",),
        "voter": ("voter", "voters"),
        "protected": ("protected",),
        "cost": ("cost", "costs"),
        "min_resistance": ("minresistance", "resistancemin"),
        "max_resistance": ("maxresistance", "resistancemax"),
    }
    for role in ("turnout", "district", "seats", "group"):  # only a column that is named
        if isinstance(chosen.get(role), str):
            aliases[role] = ()
    # A range needs a header: surplus columns without one have always been left unused.
    positional = ("id", "opinion", "resistance", "voter", "protected", "cost")
    return Schema(aliases, positional, chosen, words, partial)
