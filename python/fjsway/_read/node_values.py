"""One value for each node: opinions, resistances, costs, and who votes or is protected."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fjsway._base.types import Floats, Labels, Mask, frozen
from fjsway._base.warning import warn
from fjsway._base.words import counted, first_few

from .frames import has_own_index
from .matrix import real_array
from .notes import Doubt, other_kind

MAX_OPINION = 1e150  # squares must stay finite
MAX_COST = 10**9  # sums must stay inside 64 bits

_MISSING_CODES = {
    sign * code
    for code in (9, 77, 88, 97, 98, 99, 888, 997, 998, 999, 9998, 9999)
    for sign in (1, -1)
} | {-7, -8, -66, -777, 99999, -99999}
_FINITE = (lambda v: np.abs(v) <= MAX_OPINION, f"is not finite or beyond ±{MAX_OPINION:g}")
_SHARE = (lambda v: (v >= 0) & (v <= 1), "is outside [0, 1]")
_RULES: dict[str, tuple[Callable[[Floats], Any], str]] = {
    "opinion": _FINITE,
    "slope": _FINITE,
    "resistance": _SHARE,
    "min_resistance": _SHARE,
    "max_resistance": _SHARE,
    "cost": (
        lambda v: (v >= 1) & (v <= MAX_COST) & (v == np.floor(v)),
        f"is not a positive integer of at most {MAX_COST:,}",
    ),
}


def check_values(
    kind: str, values: Floats, labels: Labels, place: Callable[[int], str] | None = None
) -> None:
    """Raise for the first value that a node may not have."""
    allowed, fault = _RULES[kind]
    valid = allowed(values)
    if not valid.all():
        node = int(np.argmin(valid))
        shown = "NaN" if np.isnan(values[node]) else f"{values[node]:.12g}"
        where = f"{place(node)}: " if place else ""
        raise ValueError(f"{where}{kind} {shown} for node {labels[node]!r} {fault}")


def missing_code_notes(opinions: Floats) -> list[str]:
    """On a value that surveys use for "no answer", if it lies far from all the others."""
    if not _MISSING_CODES.intersection((opinions.min(), opinions.max())):
        return []
    coded = np.isin(opinions, list(_MISSING_CODES))
    rest = opinions[~coded]
    if not rest.size:
        return []
    low, high = rest.min(), rest.max()
    spread, whole = high - low, not np.any(rest % 1)
    for code in np.unique(opinions[coded]).tolist():
        far = max(low - code, code - high) >= max(spread, 4) or code < -9 < 0 <= low
        if far and (abs(code) > 9 or (whole and spread > 0)):
            nodes = counted(int(np.count_nonzero(opinions == code)), "node")
            return [
                Doubt(
                    f"{code:g}, the opinion of {nodes}, looks like a code for a missing answer "
                    f"among values from {low:g} to {high:g}, but counts as an opinion (if it is "
                    "one, replace it or remove those nodes)"
                )
            ]
    return []


def out_of_order(labels: Labels) -> bool:
    """Whether the labels are numbers, or numbered names, that do not ascend."""
    if isinstance(labels, range) or len(labels) < 2:
        return False
    numbers: Any = labels
    if isinstance(labels[0], str):
        prefix = re.sub(r"\d+$", "", labels[0][:100])
        pattern = re.compile(re.escape(prefix) + r"(\d{1,30})")
        if not all(isinstance(label, str) and pattern.fullmatch(label) for label in labels):
            return False
        numbers = [int(str(label)[len(prefix) :]) for label in labels]
    elif not all(isinstance(label, int | float | np.integer) for label in labels):
        return False
    return any(a > b for a, b in pairwise(numbers))


def by_label(kind: str, values: Any) -> Mapping[Hashable, Any] | None:
    """The values as a mapping if they carry labels, as a dict or a pandas Series does."""
    if isinstance(values, Mapping):
        return values
    if not (hasattr(values, "items") and getattr(values, "ndim", 0) == 1):
        return None
    mapping: dict[Hashable, Any] = {}
    clashes = {
        label: None
        for label, value in zip(values.index.tolist(), values.tolist(), strict=True)
        if mapping.setdefault(label, value) is not value and mapping[label] != value
    }
    if clashes:
        raise ValueError(
            f"these nodes have two different values of {kind}: {first_few(clashes, len(clashes))}"
        )
    return mapping


class NodeValues:
    """Puts values in the order of the labels. A string names one of the graph's attributes."""

    def __init__(
        self,
        labels: Labels,
        attribute: Callable[[str], Mapping[Hashable, Any]] | None = None,
        warn_by_position: bool = False,
    ) -> None:
        self._labels = labels
        self._attribute = attribute
        self._warn_by_position = warn_by_position

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: i for i, label in enumerate(self._labels)}

    def numbers(self, kind: str, values: Any, default: float | None = None) -> Floats:
        """From a number, an array or a mapping, in which a node may be absent given a default."""
        values = self._resolved(kind, values)
        size = len(self._labels)
        if (mapping := by_label(kind, values)) is not None:
            positions = self._positions(kind, mapping)
            array = np.full(size, np.nan if default is None else default)
            given = real_array(kind, list(mapping.values()))
            if given.ndim != 1:
                raise ValueError(f"each {kind} must be a single number")
            array[positions] = given
            if default is None and len(mapping) < size:
                absent = [label for label in self._labels if label not in mapping]
                raise ValueError(
                    f"these nodes have no {kind}: {first_few(absent, size - len(mapping))}"
                    + other_kind(absent, mapping)
                )
        else:
            array = real_array(kind, values)
            if array.ndim == 0 and default is not None:
                check_values(kind, array.reshape(1), self._labels)
                return np.full(size, array)
            array = self._by_position(kind, array)
        check_values(kind, array, self._labels)
        return array

    def resistance_range(
        self, low: Any, high: Any, resistance: Floats
    ) -> tuple[Floats, Floats] | None:
        """The ends for each node, or None if all are 0 and 1."""
        if low is None and high is None:
            return None
        low = self.numbers("min_resistance", 0 if low is None else low, 0)
        high = self.numbers("max_resistance", 1 if high is None else high, 1)
        if (outside := (resistance < low) | (resistance > high)).any():
            node = int(outside.argmax())
            raise ValueError(
                f"resistance {resistance[node]:.12g} for node {self._labels[node]!r} is outside "
                f"its range, {low[node]:.12g} to {high[node]:.12g}"
            )
        return (frozen(low), frozen(high)) if low.any() or np.any(high < 1) else None

    def columns(self, kind: str, values: Any) -> Floats:
        """Like `numbers`, but an array of shape (n, k) or a DataFrame gives k columns."""
        if hasattr(values, "iloc") and values.ndim == 2:
            return np.column_stack([self.numbers(kind, column) for _, column in values.items()])
        if isinstance(values, np.ndarray | list | tuple):
            array = real_array(kind, values)
            if array.ndim == 2 and len(array) == len(self._labels):
                if faulty := np.flatnonzero(~_RULES[kind][0](array).all(axis=0)).tolist():
                    place = f"column {faulty[0]}"
                    check_values(kind, array[:, faulty[0]], self._labels, lambda _: place)
                return array
        return self.numbers(kind, values)

    def mask(self, kind: str, values: Any, default: bool) -> Mask:
        """From booleans by position or by label, or from a collection of labels."""
        size = len(self._labels)
        if values is None:
            return np.full(size, default)
        values = self._resolved(kind, values)
        mapping = by_label(kind, values)
        if not isinstance(values, Iterable):
            raise ValueError(f"{kind} must be a boolean mask or a collection of labels")
        if isinstance(values, np.ndarray) and values.dtype == bool:
            return self._by_position(kind, np.array(values))
        items = list(values if mapping is None else mapping.values())

        booleans = all(isinstance(item, bool | np.bool_) for item in items)
        binary = all(isinstance(item, int | float | np.number) and item in (0, 1) for item in items)
        # Nobody lists a label twice, so a long run of zeros and ones is a mask.
        if isinstance(values, Mapping) or (items and booleans) or (binary and len(items) > 2):
            if not (booleans or binary):
                raise ValueError(f"the values of {kind} must be true or false")
            if mapping is None:
                return self._by_position(kind, np.array(items, dtype=bool))
            items = [label for label, value in mapping.items() if value]
            self._positions(kind, mapping)
        mask = np.zeros(size, dtype=bool)
        mask[self._positions(kind, items)] = True
        return mask

    def _resolved(self, kind: str, values: Any) -> Any:
        if hasattr(values, "iloc") and values.shape[1:] == (1,):
            return self._only_column(kind, values)
        if not isinstance(values, str):
            return values
        found = self._attribute(values) if self._attribute else None
        if not found:
            raise ValueError(f"{kind}: the nodes of this graph have no attribute {values!r}")
        return found

    def _only_column(self, kind: str, frame: Any) -> Any:
        """A DataFrame goes by its index as a Series does, unless that cannot hold the labels."""
        column, index = frame.iloc[:, 0], frame.index.tolist()
        if not has_own_index(frame):
            return column if self._index.keys() == set(index) else column.to_numpy()
        if other_kind(index, self._labels) or not self._index.keys().isdisjoint(index):
            return column
        warn(f"{kind} is matched by position, because its index names none of the nodes")
        return column.to_numpy()

    def _positions(self, kind: str, labels: Iterable[Hashable]) -> list[int]:
        try:
            unknown = [label for label in labels if label not in self._index]
        except TypeError as error:
            raise ValueError(f"{kind} must hold labels of nodes: {error}") from None
        if unknown:
            raise ValueError(
                f"{kind}: these nodes are not in the graph: {first_few(unknown, len(unknown))}"
                + other_kind(unknown, self._labels)
            )
        return [self._index[label] for label in labels]

    def _by_position(self, kind: str, array: Any) -> Any:
        size = len(self._labels)
        if array.shape not in ((size,), (size, 1), (1, size)):
            given = f"length {array.size:,}" if array.ndim == 1 else f"shape {array.shape}"
            raise ValueError(f"{kind} has {given}, but the graph has {counted(size, 'node')}")
        if self._warn_by_position:
            warn(
                f"{kind} is matched by position, and the graph lists its nodes as "
                f"{first_few(self._labels, size)}; pass a mapping to match by label"
            )
        return array.reshape(size)
