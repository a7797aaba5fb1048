"""The table of formats. A file is known by its content: the first row that recognises it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from operator import length_hint
from types import ModuleType
from typing import Any

from fjsway._base.limits import REPEATS
from fjsway._read.schema import plain
from fjsway._read.sheet import Content, Sheet

from . import gml, graph_xml, json_files, matlab, matrix_market, numpy_files, pajek, parquet, xlsx
from .refused import refuse_binary, refuse_text
from .request import Request
from .text import attribute_list, reader


@dataclass(frozen=True)
class Format:
    title: str
    names: tuple[str, ...]  # as `format` takes them
    module: ModuleType  # with the functions `recognise` and `read`
    with_attributes: bool = False  # it gives its nodes values of their own
    with_parts: bool = False  # a path may go on to name an array or a sheet
    shaped: bool = False  # it may be an edge list, a matrix or an adjacency list

    def read(self, request: Request) -> Content:
        """Shared strings, dictionaries and defaults are cheap until a column of them is used."""
        size = 0  # of all columns together, since many may be tried

        def pick(sheet: Sheet, roles: dict[str, int]) -> dict[str, Any]:
            nonlocal size
            for role, cells in (columns := sheet.pick(roles)).items():
                if isinstance(cells, list):
                    size += sum(map(length_hint, cells))
                    REPEATS.check(f"{sheet.name}, the {role}", size, request.source.packed)
            return columns

        found = self.module.read(request)
        edges, nodes = (s and replace(s, pick=partial(pick, s)) for s in (found.edges, found.nodes))
        return Content(edges, nodes, found.notes)


_FORMATS = (
    Format("Parquet", ("parquet",), parquet, shaped=True),
    Format("xlsx", ("xlsx", "excel", "nodexl"), xlsx, with_parts=True, shaped=True),
    Format("NumPy", ("npz", "npy"), numpy_files, with_parts=True, shaped=True),
    Format("MATLAB", ("mat", "matlab"), matlab, with_parts=True, shaped=True),
    Format("Matrix Market", ("mtx", "matrixmarket"), matrix_market),
    Format("XML", ("graphml", "gexf"), graph_xml, with_attributes=True),
    Format("GML", ("gml",), gml, with_attributes=True),
    Format("Pajek", ("pajek", "net"), pajek),
    Format("JSON", ("json", "nodelink"), json_files, with_attributes=True, shaped=True),
    Format("text", (), attribute_list, shaped=True),
    Format("text", ("text",), reader, shaped=True),  # whatever no other row recognises
)
_NAMED = {name: row for row in _FORMATS for name in row.names}


def format_of(request: Request) -> Format:
    refuse_binary(request)
    if request.format is None or request.shape:
        rows = [row for row in _FORMATS if row.shaped or request.shape != "edgelist"]
        found = next(row for row in rows if row.module is reader or row.module.recognise(request))
        if request.format is None and found.title in ("text", "XML"):
            refuse_text(request)
    elif (name := plain(request.format)) in _NAMED:
        found = _NAMED[name]
    else:
        names = ", ".join(["edgelist", "matrix", "adjlist", *_NAMED])
        raise ValueError(f"format must be one of {names}, not {request.format!r}")
    if request.source.member and not found.with_parts:
        raise ValueError(f"{request.path}: no archive, so it holds no {request.source.member!r}")
    return found


@contextmanager
def blaming(path: str, kind: str, other: str | None = None) -> Iterator[None]:
    """Libraries fail on a damaged file in many ways. All become a ValueError that names it.

    An error that names the `other` file is about that one.
    """
    try:
        yield
    except (ImportError, MemoryError, InterruptedError):
        raise
    except Exception as error:
        if isinstance(error, ValueError) and str(error).startswith((path, other or path)):
            raise
        raise ValueError(f"{path}: cannot be read as {kind}: {str(error)[:300]}") from error
