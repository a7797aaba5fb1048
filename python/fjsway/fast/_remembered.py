"""Scripts call again and again with one sparse W. What was made of it is kept while it lives."""

import weakref
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._arguments.arrays import undiagonal
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._base.warning import warn
from fjsway._model.advice import lacking
from fjsway._model.building import by_role, record_of, with_checked
from fjsway._model.matrices import checked_copy, plain_floats
from fjsway._model.network import Network
from fjsway._read.frames import unwrapped
from fjsway._read.node_values import MAX_OPINION
from fjsway._read.structure import Structure
from fjsway._record import Record

from ._scaling import warn_if_scaled_otherwise

_PARTS = {"csr": ("data", "indices", "indptr"), "coo": ("data", "row", "col")}
_PARTS["csc"] = _PARTS["csr"]


def _parts(W: Any) -> list[Any]:
    return [np.asarray(getattr(W, name)) for name in _PARTS[W.format]]


def _layout(W: Any) -> list[Any]:
    return [W.format, W.shape, *(part.dtype for part in _parts(W))]


class Prepared:
    """A checked copy of a matrix, and its compiled graph once that is needed."""

    def __init__(self, W: Any) -> None:
        self.adjacency, self._layout = checked_copy(W), _layout(W)
        # Mostly the copy has the very same arrays, and can stand for them.
        self._parts = _parts(self.adjacency)
        if not self.matches(W):
            self._parts = [part.copy() for part in _parts(W)]

    def matches(self, W: Any) -> bool:
        """Compares every entry, so no edit in place goes unseen."""
        return _layout(W) == self._layout and all(map(np.array_equal, _parts(W), self._parts))

    def network(self, alpha: Any, s: Any) -> Network:
        return Network._of(with_checked(self._blank, {"opinion": s, "resistance": alpha}))

    @cached_property
    def _blank(self) -> Record:
        size = self.adjacency.shape[0]
        blank = by_role(opinions=np.zeros(size), resistance=0.5)
        return record_of(Structure(self.adjacency, range(size), None), blank)


@dataclass(frozen=True)
class _Sighting:
    watch: weakref.ref[Any]  # takes the entry out when the matrix dies
    prepared: Prepared | None


_recent: dict[int, _Sighting] = {}  # by the matrix's id, the last used last


def prepared(W: Any, *, if_repeated: bool = False) -> Prepared | None:
    """None for a kind of W that is not remembered.

    With `if_repeated`, also None at first sight and after an edit: one solve repays no copy.
    """
    if not sp.issparse(W) or W.format not in _PARTS or W.ndim != 2:
        return None
    found = seen.prepared if (seen := _recent.get(id(W))) else None
    edited = found is not None and not found.matches(W)
    _recent.pop(id(W), None)
    if edited and if_repeated:
        return None
    if edited or (found is None and (seen or not if_repeated)):
        found = Prepared(W)
    _recent[id(W)] = _Sighting(weakref.ref(W, partial(_recent.pop, id(W))), found)
    for key in list(_recent)[: -tuning.remembered_matrices]:
        _recent.pop(key, None)
    return found


def uncompiled(W: Any, alpha: Any, s: Any) -> tuple[Prepared, Floats, Floats] | None:
    """Copies of arguments that are plainly sound, and whose equilibrium is easy to solve."""
    innate = plain_floats(s)
    if innate is None or not sp.issparse(W) or (innate.size,) * 2 != W.shape or innate.ndim != 1:
        return None
    resistance = np.full(len(innate), alpha) if isinstance(alpha, float) else plain_floats(alpha)
    if resistance is None or resistance.shape != innate.shape or not len(innate):
        return None
    easy = tuning.direct_resistance <= resistance.min() <= resistance.max() <= 1
    with lacking():
        if not (easy and np.abs(innate).max() <= MAX_OPINION and (known := prepared(W))):
            return None
    warn_if_scaled_otherwise(
        [known.adjacency.indptr, known.adjacency.indices, known.adjacency.data]
    )
    return known, resistance.copy(), innate.copy()


def network(W: Any, alpha: Any, s: Any) -> Network:
    with lacking():
        W, alpha, s = unwrapped(W), undiagonal(alpha), unwrapped(s)
        W = np.asarray(W) if isinstance(W, list | tuple) else W
        # Network refuses a huge W with too few opinions before it allocates anything.
        known = prepared(W) if sp.issparse(W) and getattr(s, "size", None) == W.shape[0] else None
        net = known.network(alpha, s) if known else Network(W, s, alpha)
    if isinstance(W, np.ndarray) and W.shape != (len(net),) * 2:
        warn(
            f"W has shape {W.shape}, so it was read as a list of edges and made undirected; for "
            "directed edges pass a matrix, such as Network(edges, s, directed=True).adjacency"
        )
    if not net._record.classic:  # whose resistances keep the scale of the weights
        rows = net._adjacency
        warn_if_scaled_otherwise([rows.indptr, rows.indices, rows.data])
    return net
