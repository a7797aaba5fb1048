"""Tells a file's format by its content, and hands it to the reader for that."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._inputs.table import Schema
from .content import Content
from .delimited import read_delimited
from .files import FilePath, check_unpacked_size, read_bytes
from .graph_files import read_gml, read_xml
from .matrix_files import read_matrix_market, read_npz
from .table_files import read_parquet, read_workbook

_GML = re.compile(r"\s*(?:(?:#|Creator\b|Version\b)[^\n]*\n\s*){0,99}graph\s*\[")
_XML = re.compile(r"\s*<(\?xml|!DOCTYPE|!--|graphml|gexf)")
_REFUSED = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, which can run code when read",
    (b"\xd0\xcf\x11\xe0",): "an old or encrypted Excel file; save it as xlsx or CSV",
    (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed, but not by gzip; unpack it first",
    (b"\x93NUMPY",): "a .npy file; load it with NumPy, and pass the array to Network",
}


def read_file(
    path: FilePath, edges: Schema | None, nodes: Schema | None, encoding: str | None
) -> Content:
    """The file's edges if their schema is given, and its nodes if theirs is and it has any."""
    data = read_bytes(path)
    for starts, reason in _REFUSED.items():
        if data.startswith(starts):
            raise ValueError(f"{path}: not read, because it is {reason}")
    kind = _kind(path, data)
    if kind == "xlsx":
        with _blaming(path, kind):
            return read_workbook(path, data, edges, nodes)
    if kind in ("text", "Parquet"):
        schema = edges or nodes
        assert schema is not None
        with _blaming(path, kind):
            if kind == "text":
                table = read_delimited(path, data, schema, encoding)
            else:
                table = read_parquet(path, data, schema)
        return Content(edges=table) if edges else Content(nodes=table)
    with _blaming(path, kind):
        if kind == "npz":
            return read_npz(path, data, edges, nodes)
        if edges is None:
            raise ValueError(f"{path}: a graph in {kind}, where a table of nodes is expected")
        if kind == "Matrix Market":
            return read_matrix_market(path, data, edges, encoding)
        if kind == "GML":
            return read_gml(path, data, edges, nodes, encoding)
        return read_xml(path, data, edges, nodes)


def _kind(path: FilePath, data: bytes) -> str:
    if data.startswith(b"PAR1") and b"\0" in data[-8:]:
        return "Parquet"
    if data.startswith(b"PK\x03\x04"):
        with _blaming(path, "zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
        check_unpacked_size(path, len(data), sum(member.file_size for member in members))
        if any(member.filename.startswith("xl/") for member in members):
            return "xlsx"
        if all(member.filename.endswith(".npy") for member in members):
            return "npz"
        raise ValueError(f"{path}: a zip archive, but neither xlsx nor npz; unpack it first")
    head = data[:4096].replace(b"\0", b"").decode("ascii", "ignore")  # whatever the encoding
    if head.lstrip().lower().startswith("%%matrixmarket"):
        return "Matrix Market"
    if _XML.match(head):
        return "XML"
    return "GML" if _GML.match(head) or ".gml" in Path(path).suffixes[-2:] else "text"


@contextmanager
def _blaming(path: FilePath, kind: str) -> Iterator[None]:
    """Libraries fail on a damaged file in many ways. All become a ValueError that names it."""
    try:
        yield
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, ValueError) and str(error).startswith(str(path)):
            raise
        raise ValueError(f"{path}: cannot be read as {kind}: {str(error)[:300]}") from error
