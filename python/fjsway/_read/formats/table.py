"""The table of formats. A file is known by its content: the first row that recognises it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from fjsway._base.types import FilePath
from fjsway._read.sheet import Content

from . import archive, delimited, gml, graph_xml, matrix_market, npz, parquet, xlsx
from .request import Request


@dataclass(frozen=True)
class Format:
    name: str
    recognise: Callable[[Request], bool]
    read: Callable[[Request], Content]
    graph_only: bool = False  # it cannot serve as a file of nodes


_FORMATS = (
    Format("Parquet", parquet.recognise, parquet.read),
    Format("xlsx", xlsx.recognise, xlsx.read),
    Format("npz", npz.recognise, npz.read),
    Format("Matrix Market", matrix_market.recognise, matrix_market.read, graph_only=True),
    Format("XML", graph_xml.recognise, graph_xml.read, graph_only=True),
    Format("GML", gml.recognise, gml.read, graph_only=True),
    Format("text", lambda request: True, delimited.read),
)
_REFUSED = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, which can run code when read",
    (b"\xd0\xcf\x11\xe0",): "an old or encrypted Excel file; save it as xlsx or CSV",
    (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed, but not by gzip; unpack it first",
    (b"\x93NUMPY",): "a .npy file; load it with NumPy, and pass the array to Network",
}


def format_of(request: Request) -> Format:
    path = request.path
    for starts, reason in _REFUSED.items():
        if request.data.startswith(starts):
            raise ValueError(f"{path}: not read, because it is {reason}")
    with blaming(path, "zip"):
        zipped = archive.members(request) is not None
    found = next(row for row in _FORMATS if row.recognise(request))
    if zipped and found.name not in ("xlsx", "npz"):
        raise ValueError(f"{path}: a zip archive, but neither xlsx nor npz; unpack it first")
    if found.graph_only and request.edges is None:
        raise ValueError(f"{path}: a graph in {found.name}, where a table of nodes is expected")
    return found


@contextmanager
def blaming(path: FilePath, kind: str) -> Iterator[None]:
    """Libraries fail on a damaged file in many ways. All become a ValueError that names it."""
    try:
        yield
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, ValueError) and str(error).startswith(str(path)):
            raise
        raise ValueError(f"{path}: cannot be read as {kind}: {str(error)[:300]}") from error
