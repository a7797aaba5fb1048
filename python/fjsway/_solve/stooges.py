"""What a stooge changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from fjsway._base import checks
from fjsway._base.scale import unit_scale
from fjsway._model.network import Network
from fjsway._read.node_values import MAX_OPINION

KINDS = ("resistance", "opinion", "both")
LOWER, UPPER = 1, 2  # the roles of the core: the end that a stooge takes of what it changes
Changes: TypeAlias = Sequence[tuple[int, int]]  # nodes with their roles


@dataclass(frozen=True)
class Stooge:
    kind: str = "resistance"
    extreme: float | None = None  # as the caller gave it

    @classmethod
    def checked(cls, kind: Any, extreme: Any) -> "Stooge":
        kind = checks.choice("stooge", kind, KINDS)
        if extreme is None:
            return cls(kind)
        if kind == "resistance":
            raise ValueError("extreme applies only to stooge='opinion' or 'both'")
        return cls(kind, checks.number("extreme", extreme, -MAX_OPINION, MAX_OPINION))

    @property
    def changes_opinion(self) -> bool:
        return self.kind != "resistance"

    def extremes(self, net: Network, sign: int, monotone: bool) -> tuple[float, float]:
        """The lowest and the highest opinion that it may take, once mirrored by `sign`."""
        low, high = float(net.opinions.min()), float(net.opinions.max())
        if self.extreme is not None:
            if not monotone:
                return sign * self.extreme, sign * self.extreme
            if sign * self.extreme < max(sign * low, sign * high):
                raise ValueError(
                    f"extreme={self.extreme:g} is less extreme than some innate opinion"
                )
            return min(sign * low, sign * high), sign * self.extreme
        if ends := unit_scale(net.opinions):
            low, high = min(low, ends[0]), max(high, ends[1])
        return (low, high) if sign > 0 else (-high, -low)
