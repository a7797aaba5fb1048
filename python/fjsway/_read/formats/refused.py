"""What is recognised and not read: other formats, with the way to convert them, and entities."""

import re
from contextlib import suppress
from typing import Any, NoReturn
from xml.parsers import expat

from fjsway._read.notes import option

from .request import Request

_TO_CSV = "write it as CSV"
_BY_GEPHI = "open it in Gephi, and export it as GraphML or GEXF"
_BINARY = {
    rb"\x80[\x02-\x05]": "a pickle, which can run code when read; load it, and call Network",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as xlsx or CSV",
    rb"PK\x03\x04.{26}mimetype": "an OpenDocument file; save it as xlsx or CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18": (
        "packed by zstd, 7-Zip, RAR or LZ4; unpack it first"
    ),
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": (
        f"a Stata file; {_TO_CSV} by `export delimited`, or load it with pandas.read_stata"
    ),
    rb"\$FL[23]@": f"an SPSS file; {_TO_CSV}, or load it with pandas.read_spss",
    rb"(RD[XAB][23]\n)?X\n\0\0\0[\x02\x03]": f"a file of R; {_TO_CSV} by write.csv",
    rb"MATLAB 7\.3": "a MATLAB 7.3 file; save it again with save(…, '-v7')",
    rb"\x89HDF\r\n": f"an HDF5 file; {_TO_CSV} or npz",
    rb"ARROW1\0": f"a Feather file; {_TO_CSV} or Parquet, or load it with pandas.read_feather",
    rb"Obj\x01|ORC\n": f"an Avro or ORC file; {_TO_CSV} or Parquet",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a document or a picture; export the network's edges as CSV",
    rb"SQLite format 3\0": f"an SQLite database; query the table, and {_TO_CSV}",
    rb"\xe2\x9b\xbe gt": "a file of graph-tool; save it with graph.save('name.graphml')",
}
_COMMENTS = r"\s*+(?>(?:(?:#|//|c\b)[^\n]*+|/\*(?s:.*?)\*/)\s*+)*+"
_TEXT = {
    r"\s*dl[\s,]+(n[rcm]?|format)[\s=]": f"a UCINET DL file; {_BY_GEPHI}",
    r"\s*(node|edge)def>": f"a GDF file; {_BY_GEPHI}",
    _COMMENTS + r"(strict\s+)?(di)?graph\b[^\n{,]*\s*\{": f"a Graphviz DOT file; {_BY_GEPHI}",
    r"\s*\(tlp\s": f"a Tulip file; {_BY_GEPHI}",
    r"\s*\*(node|tie) data": f"a NetDraw VNA file; {_BY_GEPHI}",
    _COMMENTS + r"p\s+[a-z]+\s+\d+\s+\d+": (
        "a DIMACS file; keep the lines that start with e or a, without that letter"
    ),
    _COMMENTS + r"LEDA\.GRAPH": "a LEDA file; load it with networkx.read_leda, and call Network",
    r">>(di)?(graph|sparse)6<<": "a graph6 file; pass networkx.read_graph6(path) to Network",
    r"\s*(<!doctype html|<html)": "a web page; download the file that it shows, in its raw form",
    r"version https://git-lfs": "a pointer of Git LFS; fetch the file with `git lfs pull`",
    r"\s*(@prefix\s|<\w+:\S+>\s+<\w+:\S+>\s)": f"an RDF file; query its links, and {_TO_CSV}",
    r"# Created by Octave": "a text file of Octave; save it again with save -v7",
}
SIF = (
    "a Cytoscape SIF file, with a relation between the nodes; export the network from Cytoscape "
    "as GraphML, or, if each line has one target, say source='column 1' and target='column 3'"
)
LGL = "an LGL file; load it with igraph.Graph.Read_Lgl, and call Network"
METIS = (
    "a METIS file, whose lines do not name their node; export it as an edge list, or if it has no "
    f"weights, remove the first line, start each other with its number, and say "
    f"{option('format', 'adjlist')}"
)


def refusal(request: Request, reason: str) -> ValueError:
    return ValueError(f"{request.path}: not read, because it is {reason}")


def refuse_binary(request: Request) -> None:
    for magic, reason in _BINARY.items():
        if re.match(magic, request.source.head, re.DOTALL):
            raise refusal(request, reason)
    start = request.source.head[:128]
    if request.ends_in(".mat") and b"\0\0" in start[:4] and b"IM" not in start[126:]:
        raise refusal(request, "a MATLAB 4 file; save it again with save(…, '-v7')")


def refuse_text(request: Request) -> None:
    head = request.head()
    for start, reason in _TEXT.items():
        if re.match(start, head, re.IGNORECASE):
            raise refusal(request, reason)


def refuse_entities(path: str, data: bytes) -> None:
    """Keeps entity expansion away from every XML parser. Declarations end at the root element."""

    def declared(what: str) -> NoReturn:
        line = parser.CurrentLineNumber
        raise ValueError(f"{path}, line {line}: declares {what}, which is not read")

    def started(*_: Any) -> NoReturn:
        raise StopIteration

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = lambda *_: declared("an XML entity")
    # The parser copies the default of an attribute into every element.
    parser.AttlistDeclHandler = lambda *a: len(a[3] or "") > 200 and declared("a long default")
    parser.StartElementHandler = started
    with suppress(StopIteration, expat.ExpatError):  # the real parser reports syntax
        parser.Parse(data, True)
