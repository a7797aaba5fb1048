"""Matrix Market, read by SciPy once its sizes and its entries have been checked."""

import inspect
import io
import re

import numpy as np
import scipy.sparse as sp

from fjsway._base.limits import check_size
from fjsway._read.notes import option
from fjsway._read.sheet import Content

from .array_file import array_content, matrix_sheet
from .request import Request, starting

_REAL = r"[+-]?+(?:(?:\d++\.?+\d*+|\.\d++)(?>[eE][+-]?+\d++)?+|(?i:nan|inf(?:inity)?))"
_BANNER = r"(?i)\s*%+[ \t]*MatrixMarket[ \t]+([^\n]*)"
_TOP = re.compile(r"(?>[ \t]*+(?:%[^\n]*+)?\n)*+([^\n]*+)\n")
_HINT = f"; if the sizes are a comment, remove its %, or say {option('format', 'edgelist')}"

recognise = starting(_BANNER)


def read(request: Request) -> Content:
    from scipy.io import mminfo, mmread

    path = request.path
    text = request.text.whole().replace("\xa0", " ").lstrip() + "\n\n"
    banner = re.match(_BANNER, text)
    words = banner[1].lower().split() if banner else []
    if not banner or len(words) != 4:
        raise ValueError(f"{path}, line 1: expected %%MatrixMarket and four words")
    text = f"%%MatrixMarket {' '.join(words)}{text[banner.end() :]}"
    top = _TOP.match(text)
    wanted = ["rows", "columns", "entries"] if words[1] == "coordinate" else ["rows", "columns"]
    if not top or [size.isdecimal() for size in top[1].split()] != [True] * len(wanted):
        line = text.count("\n", 0, top.start(1) if top else None) + 1
        raise ValueError(f"{path}, line {line}: expected the size line: {', '.join(wanted)}{_HINT}")
    rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(text.encode()))
    check_size(max(rows, columns), entries)
    if field == "complex" or symmetry not in ("general", "symmetric"):
        raise ValueError(f"{path}, line 1: a {field}, {symmetry} matrix is no adjacency")
    if entries > 2 * len(text) or max(rows, columns) > max(rows * columns, 1):
        raise ValueError(f"{path}: declares a size that the file does not hold{_HINT}")
    symmetric = symmetry == "symmetric"
    if rows != columns and (request.edges or symmetric):
        raise ValueError(f"{path}: the size line, {rows:,} by {columns:,}, is not square{_HINT}")

    # SciPy ignores whatever follows a number, so it would read 0,5 as 0.
    cells = [r"\d++", r"\d++"] if layout == "coordinate" else []
    cells += {"pattern": [], "integer": [r"[+-]?+\d++"]}.get(field, [_REAL])
    lines = re.compile(r"(?>[ \t]*+(?>" + r"[ \t]++".join(cells) + r"[ \t]*+)?+\n)*+", re.ASCII)
    sound = lines.match(text, top.end())
    if sound and sound.end() < len(text):
        line = text.count("\n", 0, sound.end()) + 1
        raise ValueError(f"{path}, line {line}: not an entry of a {field} matrix")
    # As a general matrix, the entries are counted, and get no mirror images that would double a
    # file that lists both halves.
    triangle = symmetric and layout == "array"
    size = f"{rows * (rows + 1) // 2} 1" if triangle else top[1]
    above = text[: top.start(1)].replace("symmetric", "general", 1)
    # SciPy 1.18 deprecates leaving the type of the result open, and 1.13 has no way to name it.
    as_array = {"spmatrix": False} if "spmatrix" in inspect.signature(mmread).parameters else {}
    matrix = mmread(io.BytesIO(f"{above}{size}{text[top.end(1) :]}".encode()), **as_array)
    if triangle:  # the lower one, by columns
        matrix = sp.coo_array((matrix.ravel(), np.triu_indices(rows)[::-1]), shape=(rows, rows))
        matrix.eliminate_zeros()
    if request.edges is None:
        return array_content(request, {"the matrix": matrix})
    told = {"directed": False, "two_way": np.ones(matrix.nnz, bool)} if symmetric else {}
    return Content(matrix_sheet(request, path, matrix, 1, **told))
