"""The columns that edge and node tables may have, and the names that they go by."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


def plain(name: object) -> str:
    """A column name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


@dataclass(frozen=True)
class Schema:
    """The columns that a kind of table may have."""

    aliases: Mapping[str, Sequence[str]]  # by role; the first two roles are required
    positional: Sequence[str]  # the roles of the columns when there is no header
    chosen: Mapping[str, str | bool | None] = field(default_factory=dict)  # False: ignore the role

    def match(self, header: Sequence[object]) -> dict[str, list[int]]:
        """For each role that the header names, the columns with its best name."""
        names = [plain(name) for name in header]
        taken = {plain(name) for name in self.chosen.values() if isinstance(name, str)}
        found = {}
        for role, aliases in self.aliases.items():
            wanted = self.chosen.get(role)
            if wanted is False:
                continue
            free = [alias for alias in aliases if alias not in taken]
            for alias in [plain(wanted)] if isinstance(wanted, str) else free:
                if alias in names:
                    found[role] = [i for i, name in enumerate(names) if name == alias]
                    break
        return found

    def is_header(self, row: Sequence[object]) -> bool:
        return all(role in self.match(row) for role in self.positional[:2])

    def roles(self, where: str, header: Sequence[object] | None, width: int) -> dict[str, int]:
        """The column of each role."""
        found = self.match(header or [])
        listing = "no header"
        if header is not None:
            listing = "the columns " + ", ".join(repr(str(name)[:40]) for name in header[:12])
        for role, wanted in self.chosen.items():
            if isinstance(wanted, str) and role not in found:
                raise ValueError(f"{where}: no {role} column {wanted!r}; it has {listing}")
        for role, columns in found.items():
            if len(columns) > 1:
                raise ValueError(f"{where}: more than one {role} column; it has {listing}")
        roles = {role: columns[0] for role, columns in found.items()}

        if header is None:
            used = [role for role in self.positional if self.chosen.get(role) is not False]
            roles = dict(zip(used, range(width), strict=False))
        missing = [role for role in self.positional[:2] if role not in roles]
        spare = [column for column in range(width) if column not in roles.values()]
        if len(spare) == len(missing):  # nothing else that they could be
            return roles | dict(zip(missing, spare, strict=True))
        if missing:
            raise ValueError(
                f"{where}: no {missing[0]} column; it has {listing}. "
                f"Name it with {missing[0]}= or --{missing[0]}-column"
            )
        return roles


def edge_schema(
    source: str | None = None, target: str | None = None, weight: str | bool | None = None
) -> Schema:
    aliases = {
        "source": ("source", "src", "from", "fromnodeid", "sourceid", "fromid", "node1"),
        "target": ("target", "dst", "to", "tonodeid", "targetid", "toid", "node2", "destination"),
        "weight": ("weight", "weights"),
        "type": ("type",),
    }
    chosen = {"source": source, "target": target, "weight": weight}
    return Schema(aliases, ("source", "target", "weight"), chosen)


def node_schema(chosen: dict[str, Any]) -> Schema:
    aliases = {
        "id": ("id", "node", "nodeid", "name", "label", "user", "vertex"),
        "opinion": ("opinion", "opinions", "innateopinion"),
        "resistance": ("resistance",),
        "voter": ("voter", "voters"),
        "protected": ("protected",),
        "cost": ("cost", "costs"),
    }
    return Schema(aliases, ("id", "opinion"), chosen)
