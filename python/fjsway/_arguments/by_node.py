"""One value for each node, from an array, a mapping or the name of an attribute."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fjsway._base.types import Floats, Ints, Labels, Mask, named
from fjsway._base.warning import warn
from fjsway._base.words import counted, first_few, is_number
from fjsway._read.frames import as_matrix, cells_of, has_own_index, unwrapped
from fjsway._read.matrix import real_array
from fjsway._read.mismatch import unmatched
from fjsway._read.node_values import (
    NO_SCORE,
    RULES,
    by_label,
    check_values,
    from_words,
    no_score,
    unscored_cure,
)
from fjsway._read.sheet import as_list


@dataclass
class NodeValues:
    """Puts values in the order of the labels. A string names one of the graph's attributes."""

    labels: Labels
    _attribute: Callable[[str], Mapping[Hashable, Any]] | None = None
    _warn_by_position: bool = False
    _words: Mapping[str, float] | None = None
    _partial: bool | None = None  # whether nodes may be unscored, where the call has that option

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: i for i, label in enumerate(self.labels)}

    def numbers(
        self, kind: str, values: Any, default: float | None = None, gaps: bool = False
    ) -> Floats:
        """From a number, an array or a mapping, in which a node may be absent given a default."""
        values = self._resolved(kind, values)
        size, real = len(self.labels), self._with_gaps if gaps else self._real
        if (mapping := by_label(kind, values)) is not None:
            positions = self._positions(kind, mapping)
            array = np.full(size, np.nan if default is None else default, np.float64)
            given = real(kind, list(mapping.values()))
            if given.ndim != 1:
                raise ValueError(f"each {kind} must be a single number")
            array[positions] = given
            if default is None and not gaps and len(mapping) < size:
                few, why = unmatched(self.labels, mapping)
                raise ValueError(f"these nodes have no {kind}: {few}{why}")
        else:
            array = real(kind, values)
            if array.ndim == 0 and default is not None:
                check_values(kind, array.reshape(1), self.labels)
                return np.full(size, array)
            array = self._by_position(kind, array)
        check_values(kind, np.where(np.isnan(array), 0, array) if gaps else array, self.labels)
        return array

    def opinions(self, values: Any) -> Floats:
        """Like `numbers`, but with NaN for the unscored if there may be any."""
        try:
            return self.numbers("opinion", values, gaps=bool(self._partial))
        except ValueError as error:
            rows: Any = ()
            if self._partial is False:
                with suppress(ValueError, RuntimeError):  # something else is wrong too
                    rows = np.flatnonzero(np.isnan(self.numbers("opinion", values, gaps=True)))
            cure = unscored_cure(len(rows), [self.labels[row] for row in rows[:5]])
            raise ValueError(f"{error}{cure if len(rows) else ''}") from None

    def _with_gaps(self, kind: str, values: Any) -> Floats:
        numeric = type(values) is np.ndarray and values.dtype.kind in "biuf"
        numeric = numeric or (type(values) is list and set(map(type, values)) <= {int, float})
        if numeric and not self._words:
            return self._real(kind, values)
        cells = np.array(values.tolist() if np.ma.is_masked(values) else values, object)
        array, scored = np.full(cells.size, np.nan), ~no_score(cells.ravel().tolist(), self._words)
        array[scored] = self._real(kind, cells.ravel()[scored].tolist())
        return array.reshape(cells.shape)

    def _real(self, kind: str, values: Any) -> Floats:
        if kind == "opinion" and isinstance(values, list | tuple | np.ndarray):
            flat = values.ravel() if isinstance(values, np.ndarray) else values
            words = len(flat) and isinstance(flat[0], str) and not is_number(flat[0])
            if (self._words or words) and all(isinstance(cell, Hashable) for cell in flat):
                return from_words(list(as_list(flat)), self._words, lambda _: "")
        return real_array(kind, values)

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
                f"resistance {resistance[node]:.12g} for node {self.labels[node]!r:.200} is "
                f"outside its range, {low[node]:.12g} to {high[node]:.12g}"
            )
        return (low, high) if low.any() or np.any(high < 1) else None

    def columns(self, kind: str, values: Any) -> Floats:
        """Like `numbers`, but an array of shape (n, k) or a DataFrame gives k columns."""
        if hasattr(values, "iloc") and values.ndim == 2:
            return np.column_stack([self.numbers(kind, column) for _, column in values.items()])
        if isinstance(values := as_matrix(values), np.ndarray | list | tuple):
            array = real_array(kind, values)
            if array.ndim == 2 and len(array) == len(self.labels):
                if faulty := np.flatnonzero(~RULES[kind][0](array).all(axis=0)).tolist():
                    place = f"column {faulty[0]}"
                    check_values(kind, array[:, faulty[0]], self.labels, lambda _: place)
                return array
        return self.numbers(kind, values)

    def mask(self, kind: str, values: Any, default: bool) -> Mask:
        """From booleans by position or by label, or from a collection of labels."""
        size = len(self.labels)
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
        if len(items) == size and size - mask.sum() >= max(2, size / 4):
            warn(
                f"{kind} has an item for each node, but was read as labels, and repeats those of "
                f"{counted(int(mask.sum()), 'node')}; pass booleans, or a set of labels"
            )
        return mask

    def categories(self, kind: str, values: Any) -> tuple[Hashable, ...]:
        """A name for each node, by position or by label. One that has none gets None."""
        return named(*self.codes(kind, values))

    def codes(self, kind: str, values: Any) -> tuple[list[Hashable], Ints]:
        """The same as the distinct names, and each node's place among them or −1."""
        values = self._resolved(kind, values)
        if isinstance(values, list) and all(type(v) is tuple and len(v) == 2 for v in values):
            with suppress(TypeError):  # pairs of a node and its name, unless they are the names
                values = dict(values) if dict(values).keys() == self._index.keys() else values
        if (mapping := by_label(kind, values)) is not None:
            self._positions(kind, mapping)
            cells = list(map(mapping.get, self.labels))
        elif np.iterable(values):
            listed = np.fromiter(as_list(cells_of(values)), object)
            cells = self._by_position(kind, listed).tolist()
        else:
            raise ValueError(f"{kind} must give a value for each node, not {values!r}")
        try:
            places = dict.fromkeys(cells, -1)
        except TypeError:
            raise ValueError(f"{kind} must give each node a single name") from None
        names: list[Hashable] = []
        for cell in places:  # text such as "NA" may well be a name
            if cell if isinstance(cell, str) else str(cell).casefold() not in NO_SCORE:
                places[cell] = len(names)
                names.append(cell.item() if isinstance(cell, np.generic) else cell)
        return names, np.fromiter(map(places.get, cells), np.int32, len(cells))

    def _resolved(self, kind: str, values: Any) -> Any:
        values = unwrapped(values)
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
        if self._index.keys() & index or set(map(str, index)) & set(map(str, self.labels)):
            return column
        why = unmatched(index, self.labels)[1]
        warn(f"{kind} is matched by position, because its index names none of the nodes{why}")
        return column.to_numpy()

    def _positions(self, kind: str, labels: Iterable[Hashable]) -> list[Any]:
        try:
            if None not in (found := list(map(self._index.get, labels))):
                return found
            few, why = unmatched(labels, self.labels)
        except TypeError as error:
            raise ValueError(f"{kind} must hold labels of nodes: {error}") from None
        raise ValueError(f"{kind}: these nodes are not in the graph: {few}{why}")

    def _by_position(self, kind: str, array: Any) -> Any:
        size = len(self.labels)
        if array.shape not in ((size,), (size, 1), (1, size)):
            given = f"length {array.size:,}" if array.ndim == 1 else f"shape {array.shape}"
            raise ValueError(f"{kind} has {given}, but the graph has {counted(size, 'node')}")
        if self._warn_by_position:
            warn(
                f"{kind} is matched by position, and the graph lists its nodes as "
                f"{first_few(self.labels, size)}; pass a mapping to match by label"
            )
        return array.reshape(size)
