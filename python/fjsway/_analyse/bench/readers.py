"""The rivals of read_network: a text file's first two columns, straight into a matrix."""

import lzma
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from fjsway._base.types import Ints, Sparse

from .baselines import listening

_COMMENTS = ("#", "%")
_UNREADABLE = (ValueError, OSError, EOFError, LookupError, StopIteration, lzma.LZMAError)


class _Layout(NamedTuple):
    """What the file's owner knows about it, so it is found off the clock."""

    path: str
    skip: int
    delimiter: str


def readers(path: str, directed: bool) -> dict[str, Callable[[], Sparse]]:
    """The libraries that are installed and can read the file, each with its way to W."""
    found: dict[str, Callable[[], Sparse]] = {}
    libraries = {"PyArrow": _arrow} if find_spec("pyarrow") else {}
    with suppress(*_UNREADABLE):
        layout = _layout(os.path.abspath(path))  # NumPy would fetch what looks like an address
        for name, ends in (libraries | {"loadtxt": _loadtxt}).items():
            for numbers in (True, False):
                with suppress(*_UNREADABLE):
                    read = partial(_matrix, partial(ends, layout, numbers), directed)
                    read()
                    found[name] = read
                    break
    return found


def degrees(matrix: Sparse) -> Ints:
    """Sorted, without directions, loops and isolated nodes. No numbering of nodes changes them."""
    both = (matrix + matrix.T).tocsr()
    counts = np.diff(both.indptr) - (both.diagonal() != 0)
    return np.sort(counts[counts > 0])


def _layout(path: str) -> _Layout:
    with np.lib.npyio.DataSource().open(path, "rt", "utf-8") as file:  # as loadtxt unpacks it
        lines = (pair for pair in enumerate(file) if pair[1].strip()[:1] not in ("", *_COMMENTS))
        (skip, first), (_, second) = next(lines), next(lines, (0, ""))
    delimiter = next((mark for mark in ",\t;" if mark in first), " ")
    top, below = (line.strip().split(delimiter)[0].lower() for line in (first, second))
    header = top in ("source", "src", "from") or (below.isdigit() and not top.isdigit())
    return _Layout(path, skip + header, delimiter)


def _arrow(layout: _Layout, numbers: bool) -> tuple[Any, Any]:
    import pyarrow as pa
    from pyarrow import csv

    kinds = dict.fromkeys(("f0", "f1"), pa.int32() if numbers else pa.string())
    table = csv.read_csv(
        layout.path,
        csv.ReadOptions(skip_rows=layout.skip, autogenerate_column_names=True),
        csv.ParseOptions(delimiter=layout.delimiter),
        csv.ConvertOptions(column_types=kinds, include_columns=list(kinds)),
    )
    if numbers:
        return table["f0"].to_numpy(), table["f1"].to_numpy()
    coded = pa.chunked_array(table["f0"].chunks + table["f1"].chunks).dictionary_encode()
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in coded.chunks])
    return codes[: len(table)], codes[len(table) :]


def _loadtxt(layout: _Layout, numbers: bool) -> tuple[Any, Any]:
    kind, delimiter = np.int32 if numbers else str, layout.delimiter.strip() or None
    # With several comment marks NumPy would look at each line in Python.
    ends = np.loadtxt(layout.path, kind, "#", delimiter, None, layout.skip, (0, 1), ndmin=2)
    return ends[:, 0], ends[:, 1]


def _matrix(ends: Callable[[], tuple[Any, Any]], directed: bool) -> Sparse:
    u, v = ends()
    if u.dtype.kind != "i" or min(u.min(), v.min()) < 0 or max(u.max(), v.max()) > 4 * len(u):
        u, v = np.unique(np.concatenate((u, v)), return_inverse=True)[1].reshape(2, -1)
    n = int(max(u.max(), v.max())) + 1
    A = sp.csr_array((np.ones(len(u)), (u, v)), shape=(n, n))
    return listening(A if directed else A + A.T)
