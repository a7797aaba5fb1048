"""npy and npz, read by NumPy and SciPy once the declared sizes have been checked."""

import io
import math
import zipfile
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._read.packed import zip_names
from fjsway._read.sheet import Content

from .array_file import array_content
from .request import Request

_MAGIC = b"\x93NUMPY"
_SPARSE_PARTS = ("format", "shape", "data", "indices", "indptr", "offsets", "row", "col", "coords")


def recognise(request: Request) -> bool:
    names = zip_names(request.source) or [""]
    return request.source.head.startswith(_MAGIC) or all(name.endswith(".npy") for name in names)


def read(request: Request) -> Content:
    path, data = request.path, request.source.data
    if data.startswith(_MAGIC):
        arrays = {"the array": _array(path, "it", io.BytesIO(data), len(data))}
    else:
        arrays = {}
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                with archive.open(member) as stream:
                    name = member.filename.removesuffix(".npy")
                    arrays[name] = _array(path, member.filename, stream, member.file_size)
    if arrays.get("format") is not None and "shape" in arrays:
        rest = {k: v for k, v in arrays.items() if k not in (*_SPARSE_PARTS, "_is_array")}
        arrays = {"adjacency": sp.load_npz(io.BytesIO(data))} | rest
    try:
        return array_content(request, arrays)
    except ValueError as error:
        if pickled := [name for name, array in arrays.items() if array is None]:
            cause = f"{path}: {pickled[0]} holds pickled objects, which are not read"
            raise ValueError(f"{cause}; {str(error).removeprefix(f'{path}: ')}") from None
        raise


def _array(path: str, name: str, stream: Any, size: int) -> Any:
    """None for an array of pickled objects."""
    fmt: Any = np.lib.format
    first = fmt.read_magic(stream) == (1, 0)
    shape, _, dtype = (fmt.read_array_header_1_0 if first else fmt.read_array_header_2_0)(stream)
    if dtype.hasobject:
        return None
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise ValueError(f"{path}: {name} declares more data than it holds")
    stream.seek(0)
    array = fmt.read_array(stream, allow_pickle=False)
    return array.astype(str) if dtype.kind == "S" and array.ndim else array
