"""Matrix Market and npz, read by SciPy and NumPy once their declared sizes have been checked."""

import io
import math
import re
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from .._inputs.errors import check_size
from .._inputs.frames import frame_table
from .._inputs.matrix import matrix_entries, matrix_size
from .._inputs.table import Schema, Table
from .content import Content
from .files import FilePath, decode

_DENSE_NAMES = ("adjacency", "W", "A", "arr_0")
_REAL = r"[+-]?+(?:(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?+\d++)?+|(?i:nan|inf(?:inity)?))"


def read_matrix_market(path: FilePath, data: bytes, edges: Schema, encoding: str | None) -> Content:
    from scipy.io import mminfo, mmread

    text = decode(path, data, encoding)[0].lstrip() + "\n"
    rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(text.encode()))
    check_size(max(rows, columns), entries)
    if field == "complex" or symmetry not in ("general", "symmetric"):
        raise ValueError(f"{path}, line 1: a {field}, {symmetry} matrix is no adjacency")
    if entries > 2 * len(text) or max(rows, columns) > max(rows * columns, 1):
        raise ValueError(f"{path}: declares a size that the file does not hold")

    # SciPy ignores whatever follows a number, so it would read 0,5 as 0.
    top = re.match(r"(?:[ \t]*+(?:%[^\n]*+)?\n)*+[^\n]*+\n", text)
    cells = [r"\d++"] * (2 * (layout == "coordinate"))
    cells += {"pattern": [], "integer": [r"[+-]?+\d++"]}.get(field, [_REAL])
    lines = re.compile(r"(?:[ \t]*+(?:" + r"[ \t]++".join(cells) + r"[ \t]*+)?+\n)*+", re.ASCII)
    sound = lines.match(text, top.end() if top else 0)
    if sound and sound.end() < len(text):
        line = text.count("\n", 0, sound.end()) + 1
        raise ValueError(f"{path}, line {line}: not an entry of a {field} matrix")
    matrix = mmread(io.BytesIO(text.encode()))
    if symmetry == "symmetric" and sp.issparse(matrix):
        # SciPy appends the mirror images. Without them, a file that lists both is not doubled.
        ends = matrix.row[:entries], matrix.col[:entries]
        matrix = sp.coo_array((matrix.data[:entries], ends), shape=matrix.shape)
    return _content(
        path, matrix, edges, first=1, directed=False if symmetry == "symmetric" else None
    )


def read_npz(path: FilePath, data: bytes, edges: Schema | None, nodes: Schema | None) -> Content:
    """A matrix from scipy.sparse.save_npz, a dense one, or columns; and perhaps node values."""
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
        content = _content(path, sp.load_npz(io.BytesIO(data)), edges)
    elif dense := [name for name in _DENSE_NAMES if name in arrays]:
        content = _content(path, arrays[dense[0]], edges)
    elif edges.is_header(list(arrays)):
        content = Content(_table(path, arrays, edges))
    else:
        raise ValueError(
            f"{path}: expected a sparse matrix, an array 'adjacency', or arrays 'source' and "
            f"'target', but it holds {', '.join(arrays)}"
        )
    if nodes and "opinion" in (found := nodes.match(list(arrays))):
        if "id" not in found:
            arrays["id"] = np.arange(list(arrays.values())[found["opinion"][0]].size)
        content = replace(content, nodes=_table(path, arrays, nodes))
    return content


def _table(path: FilePath, arrays: dict[str, Any], schema: Schema) -> Table:
    return replace(frame_table(arrays, schema, str(path)), unused=())


def _content(
    path: FilePath, matrix: Any, edges: Schema, first: int = 0, directed: bool | None = None
) -> Content:
    size, entries = matrix_size(matrix), matrix_entries(matrix).tocoo()
    columns = {"source": entries.row, "target": entries.col, "weight": entries.data}
    table = replace(
        _table(path, columns, edges),
        place=lambda i: f"{path}, row {entries.row[i] + first}, column {entries.col[i] + first}",
        directed=directed,
    )
    return Content(table, rows=size)
