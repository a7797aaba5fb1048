"""Large delimited files at NumPy's speed, where nothing in them needs the csv module's care."""

import io
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._read.known import Known
from fjsway._read.sheet import Coded

from .arrow_text import arrow_columns
from .rows import WHITESPACE
from .top import Top

_ID_ROLES = ("source", "target", "id")
_WORD_ROLES = {"type", "directed"}
_MAX_CELL = 48  # bytes; every cell of a text column takes as many as the longest
# Before 2.3, loadtxt reads 1.5, or too large a number, into an integer by way of a float.
_LENIENT = np.lib.NumpyVersion(np.__version__) < "2.3.0"
_MAX_DIGITS = 18
_UNICODE_SPACE = re.compile(r"[^\S\x00-\x7f]")
_FINE = bytes([9, 10, *range(32, 256)]).replace(b'"', b"")


@dataclass(frozen=True)
class _Layout:
    separator: str
    width: int


def plain_columns(
    body: str, separator: str, top: Top, roles: dict[str, int], known: Known
) -> dict[str, Any] | None:
    """The columns, or None. The result must be what reading row by row would give."""
    data, layout = body.encode("utf-8", "surrogatepass"), _Layout(separator, top.width)
    if not data or data.isspace() or data.translate(None, _FINE) or roles.keys() & _WORD_ROLES:
        return None
    if not body.isascii() and (separator == WHITESPACE or _UNICODE_SPACE.search(body)):
        return None
    if separator == ";" and b"." in data:
        return None  # a point may group thousands
    if any(mark in data and b"\n" + mark in data for mark in (b"#", b"%")):
        return None  # a marked line may be a comment
    if len(data) > tuning.arrow_bytes and _suits_arrow(data, layout, roles):
        expected = known.ids if isinstance(known.ids, list) else []
        if columns := arrow_columns(data, separator, top.header or (), top.width, roles, expected):
            return columns
    edges = b" \t\n" if separator == WHITESPACE else b"\n" + separator.encode()
    codes = np.frombuffer(b"\n" + data + b"\n\n", np.uint8)
    breaks = np.flatnonzero(np.frombuffer(codes.tobytes().translate(_marking(edges)), bool))
    first, last = codes[breaks[:-2] + 1], codes[breaks[1:] - 1]
    padding = [byte for byte in b" \t#%" if byte not in edges]
    if np.isin(first, padding).any() or np.isin(last, padding[:-2]).any():
        return None

    ids = {roles[role] for role in _ID_ROLES if role in roles}
    second = codes[breaks[:-2] + 2]
    # 007, +7 and -0 are names of their own.
    unusual = (first == ord("0")) & (second >= ord("0")) & (second <= ord("9"))
    unusual |= (first == ord("+")) | ((first == ord("-")) & (second == ord("0")))
    longest = int(np.diff(breaks).max()) - 1
    doubtful = _LENIENT and (longest > _MAX_DIGITS or any(mark in data for mark in b".eEnN"))
    if (
        not unusual.any()
        and (not doubtful or _only_integers(data, layout, roles, ids))
        and (columns := _load(data, layout, roles, ids, np.int64))
    ):
        return columns
    if "source" not in roles or longest > _MAX_CELL:
        return None
    columns = _load(data, layout, roles, ids, f"S{-(-longest // 8) * 8}")
    if columns is None:
        return None
    coded = _coded(np.concatenate([columns["source"], columns["target"]]))
    if coded is None or not {"", *(top.header or ())}.isdisjoint(coded.names):
        return None
    sources, targets = np.split(coded.codes, 2)
    return columns | {"source": Coded(sources, coded.names), "target": Coded(targets, coded.names)}


def _suits_arrow(data: bytes, layout: _Layout, roles: dict[str, int]) -> bool:
    """Whether the first row has a text id, and single bytes divide cells that have no remarks."""
    cells = data[:4096].partition(b"\n")[0].split(layout.separator.encode())
    ids = [cells[i] for role, i in roles.items() if role in _ID_ROLES and i < len(cells)]
    if all(cell.isdigit() for cell in ids) or (b"#" in data and b"# " in data):
        return False
    return layout.separator != WHITESPACE or not (b"\t" in data or b"  " in data or b" \n" in data)


def _only_integers(data: bytes, layout: _Layout, roles: dict[str, int], ids: set[int]) -> bool:
    id_roles = {role: column for role, column in roles.items() if column in ids}
    columns = _load(data, layout, id_roles, ids, f"S{_MAX_DIGITS + 1}")
    return columns is not None and not any(
        cells.tobytes().translate(None, b"0123456789-\0")
        or np.strings.str_len(cells).max() > _MAX_DIGITS
        for cells in columns.values()
    )


def _marking(marked: bytes) -> bytes:
    return bytes(byte in marked for byte in range(256))


def _load(
    data: bytes, layout: _Layout, roles: dict[str, int], ids: set[int], id_type: Any
) -> dict[str, Any] | None:
    """Any column with a role, other than the ids, must hold numbers."""
    fields = [
        (str(i), id_type if i in ids else np.float64 if i in roles.values() else "S1")
        for i in range(layout.width)
    ]
    separator = None if layout.separator == WHITESPACE else layout.separator
    try:
        rows = np.loadtxt(
            io.BytesIO(data), fields, comments=None, delimiter=separator, ndmin=1, encoding="latin1"
        )
    except ValueError:
        return None
    return {role: np.ascontiguousarray(rows[str(column)]) for role, column in roles.items()}


def _coded(cells: Any) -> Coded | None:
    """Numbers the distinct cells by sorting their hashes, or gives None if two hashes collide."""
    hashes = np.zeros(len(cells), np.uint64)
    for word in cells.view(np.uint64).reshape(len(cells), -1).T:
        hashes ^= word
        hashes *= np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    order = np.argsort(hashes)
    hashes = hashes[order]
    new = np.concatenate([[True], hashes[1:] != hashes[:-1]])
    codes = np.empty(len(cells), np.int32)
    codes[order] = np.cumsum(new, dtype=np.int32) - 1
    distinct = cells[order[new]]
    if not np.array_equal(distinct[codes].view(np.uint64), cells.view(np.uint64)):
        return None
    return Coded(codes, [name.decode("utf-8", "surrogatepass") for name in distinct.tolist()])
