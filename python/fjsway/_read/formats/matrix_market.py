"""Matrix Market, read by SciPy once its sizes and its entries have been checked."""

import io
import re

import scipy.sparse as sp

from fjsway._base.limits import check_size
from fjsway._read.sheet import Content
from fjsway._read.source import decode

from .matrix_content import matrix_content
from .request import Request

_REAL = r"[+-]?+(?:(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?+\d++)?+|(?i:nan|inf(?:inity)?))"


def recognise(request: Request) -> bool:
    return request.head().lstrip().lower().startswith("%%matrixmarket")


def read(request: Request) -> Content:
    from scipy.io import mminfo, mmread

    path = request.path
    text = decode(path, request.data, request.encoding)[0].lstrip() + "\n"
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
    return matrix_content(path, matrix, 1, directed=False if symmetry == "symmetric" else None)
