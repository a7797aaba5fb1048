"""MATLAB's files of versions 5 to 7. One wrong byte can crash SciPy's reader, so this is not it."""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base.limits import check_size, check_unpacked_size
from fjsway._read.sheet import Content

from .array_file import array_content
from .request import Request

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_TYPES |= {12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15
_STRUCT, _SPARSE, _NUMERIC, _COMPLEX = 2, 5, range(6, 16), 0x800
_MAX_DEPTH = 3

Element = tuple[int, memoryview]


def recognise(request: Request) -> bool:
    return request.source.head[124:128] in (b"\x00\x01IM", b"\x01\x00MI")


def read(request: Request) -> Content:
    if not recognise(request):
        raise ValueError("it lacks the header of versions 5 to 7")
    order = "<" if request.source.data[126:128] == b"IM" else ">"
    arrays: dict[str, Any] = {}
    unpacked = 0
    for kind, body in _elements(memoryview(request.source.data)[128:], order):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            kind, size = struct.unpack(f"{order}II", stream.decompress(body, 8))
            unpacked += size
            check_unpacked_size(request.path, request.source.packed, unpacked)
            body = memoryview(stream.decompress(stream.unconsumed_tail, size + 8))
            if len(body) != size or not stream.eof:
                raise ValueError("a compressed variable is damaged")
        if kind != _MATRIX:
            raise ValueError("an element is no variable")
        arrays.update(_variables(body, order))
    return array_content(request, arrays, first=1)


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # up to four bytes, inside the tag
            yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise ValueError("it declares more data than it holds")
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + (size if kind == _COMPRESSED else -(-size // 8) * 8)


def _numbers(element: Element, order: str) -> Any:
    if element[0] not in _TYPES:
        raise ValueError("an array has an unknown type")
    array = np.frombuffer(element[1], order + _TYPES[element[0]])
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64, casting="same_kind")


def _variables(body: memoryview, order: str, field: str = "", depth: int = 0) -> Iterator[Any]:
    """Real arrays by name, a struct's as `name.field`. Any other kind is None."""
    parts = list(_elements(body, order))
    if len(parts) < 3:
        return
    flags = int(_numbers(parts[0], order)[0])
    kind, name = flags & 0xFF, field or bytes(parts[2][1]).decode("latin1")
    if kind not in (_STRUCT, _SPARSE, *_NUMERIC) or flags & _COMPLEX or not name:
        yield name or "workspace", None
        return
    shape = tuple(_numbers(parts[1], order).tolist())
    if kind == _SPARSE:
        check_size(max(shape), 0)
        rows, starts = _numbers(parts[3], order), _numbers(parts[4], order)
        count = int(starts[-1])
        # A logical matrix holds bytes, whatever type it declares.
        values = _numbers((2, parts[5][1]) if len(parts[5][1]) == count else parts[5], order)
        yield name, sp.csc_array((values[:count], rows[:count], starts), shape=shape)
    elif kind in _NUMERIC:
        yield name, _numbers(parts[3], order).reshape(shape, order="F")
    elif math.prod(shape) == 1 and depth < _MAX_DEPTH:
        length, names = int(_numbers(parts[3], order)[0]), bytes(parts[4][1])
        for i, (_, inner) in enumerate(parts[5:]):
            key = names[i * length : (i + 1) * length].partition(b"\0")[0].decode("latin1")
            yield from _variables(inner, order, f"{name}.{key}", depth + 1)
    else:
        yield name, None
