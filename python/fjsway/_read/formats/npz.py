"""npz, read by SciPy and NumPy once its declared sizes have been checked."""

import io
import math
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base.types import FilePath
from fjsway._read.frames import frame_sheet
from fjsway._read.sheet import Content, Sheet

from .archive import members
from .matrix_content import matrix_content
from .request import Request

_DENSE_NAMES = ("adjacency", "W", "A", "arr_0")


def recognise(request: Request) -> bool:
    names = members(request)
    return names is not None and all(name.endswith(".npy") for name in names)


def read(request: Request) -> Content:
    """A matrix from scipy.sparse.save_npz, a dense one, or columns; and perhaps node values."""
    path, data, edges, nodes = request.path, request.data, request.edges, request.nodes
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            with archive.open(member) as stream:
                fmt: Any = np.lib.format
                first = fmt.read_magic(stream) == (1, 0)
                read_header = fmt.read_array_header_1_0 if first else fmt.read_array_header_2_0
                shape, _, dtype = read_header(stream)
            if dtype.hasobject:
                raise ValueError(
                    f"{path}: {member.filename} holds pickled objects, which are not read"
                )
            if math.prod(shape) * max(dtype.itemsize, 1) > member.file_size:
                raise ValueError(f"{path}: {member.filename} declares more data than it holds")
    with np.load(io.BytesIO(data), allow_pickle=False) as stored:
        arrays = dict(stored)

    content = Content()
    if edges is None:
        pass
    elif "format" in arrays:
        content = matrix_content(path, sp.load_npz(io.BytesIO(data)))
    elif dense := [name for name in _DENSE_NAMES if name in arrays]:
        content = matrix_content(path, arrays[dense[0]])
    elif edges.is_header(list(arrays)):
        content = Content(_sheet(path, arrays))
    else:
        raise ValueError(
            f"{path}: expected a sparse matrix, an array 'adjacency', or arrays 'source' and "
            f"'target', but it holds {', '.join(arrays)}"
        )
    if nodes and "opinion" in (found := nodes.match(list(arrays))):
        if "id" not in found:
            arrays["id"] = np.arange(list(arrays.values())[found["opinion"][0]].size)
        content = replace(content, nodes=_sheet(path, arrays))
    return content


def _sheet(path: FilePath, arrays: dict[str, Any]) -> Sheet:
    return replace(frame_sheet(arrays, str(path)), all_columns_meant=False)
