"""Small files that would grow without bound are refused, and their honest neighbours are read."""

import io
import itertools
import json
import unicodedata
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse as sp

from fjsway import _core
from fjsway._base.limits import COLUMNS
from fjsway._read.decoded import composed

MANY, LONG = 6000, "long " * 20_000
OPINIONS = {1: 0.25, 2: 1}


def each(pattern, between=""):
    return between.join(pattern.replace("@", str(i)) for i in range(1, MANY + 1))


def graphml(keys):
    items = each('<node id="@"/><edge source="@" target="1"/>')
    return f"<graphml>{keys}<graph>{items}</graph></graphml>"


def gexf(keys):
    items = each('<node id="@"/><edge source="@" target="1"/>')
    return f'<gexf><graph><attributes class="edge">{keys}</attributes>{items}</graph></gexf>'


def parquet(columns, **options):
    return lambda file: pq.write_table(pa.table(columns), file, write_statistics=False, **options)


def repeated(text):
    return pa.DictionaryArray.from_arrays(np.zeros(MANY, np.int32), [text])


def workbook(cells, sheets=1):
    book = openpyxl.Workbook()
    for sheet in [book.active, *(book.create_sheet() for _ in range(sheets - 1))]:
        for (row, column), value in cells.items():
            sheet.cell(row, column, value)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def with_shared_string(header, text, copies=1, rows=MANY):
    """Rows of 1, 2 and copies of the text, which is stored once."""
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    row = "<row><c><v>1</v></c><c><v>2</v></c>" + '<c t="s"><v>3</v></c>' * copies + "</row>"
    top = "".join(f'<c t="s"><v>{i}</v></c>' for i in range(3))
    texts = "".join(f"<si><t>{cell}</t></si>" for cell in (*header, text))
    with zipfile.ZipFile(io.BytesIO(workbook({}))) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        b"</Types>", listed.encode()
    )
    parts["xl/sharedStrings.xml"] = f"<sst {space}>{texts}</sst>"
    cells = f"<sheetData><row>{top}</row>{row * rows}</sheetData>"
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet {space}>{cells}</worksheet>"
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        for name, part in parts.items():
            new.writestr(name, part)
    return saved.getvalue()


def refused(load, cause, *files, **options):
    with pytest.raises(ValueError, match=cause) as caught:
        load(*files, **options)
    assert str(caught.value).startswith(("edges", "nodes"))
    assert len(str(caught.value)) < 1200


BLANK = {
    "records": lambda: "[" + each('{"source": 1, "target": 2, "k@": 1}', ",") + "]",
    "node-link": lambda: '{"links": [], "nodes": [' + each('{"id": @, "k@": 1}', ",") + "]}",
    "columns": lambda: '{"source": {}, "target": {}, ' + each('"k@": {"@": 1}', ",") + "}",
    "neighbours": lambda: "{" + each('"@": {"1": {"k@": 1}}', ",") + "}",
    "dicts": lambda: each("1 2 {'k@': 1}\n"),
    "GML": lambda: "graph [" + each(" node [ id @ k@ 1 ]") + " ]",
    "GraphML": lambda: graphml(each('<key id="k@"><default>1</default></key>')),
    "GEXF": lambda: gexf(each('<attribute id="k@"><default>1</default></attribute>')),
    "Pajek": lambda: f"*Vertices {MANY}\n" + each("@ v@ k@ 1\n"),
    "far column": lambda: workbook({(row, 16_000): 1 for row in range(1, 2500)}),
    "far rows": lambda: workbook({(1_048_576, 1): 1}, sheets=2),
}


@pytest.mark.parametrize("kind", BLANK)
def test_tables_that_are_nearly_all_blank(load, kind):
    refused(load, "cells, nearly all blank, where the limit is", BLANK[kind](), opinions="uniform")


def test_the_line_of_a_hub_is_no_row_of_a_matrix(load):
    text = f"0 {each('@', ' ')}\n" + each("@ 0\n")
    assert load(text, opinions="uniform").net.edge_count == MANY
    refused(load, "nearly all blank", text, opinions="uniform", format="matrix")


def test_only_an_adjacency_list_or_a_row_of_opinions_is_wider_than_a_table(load):
    count = COLUMNS.free + 1
    line, cause = ",".join(map(str, range(count))) + "\n", "columns, where the limit is 262,144"
    refused(load, cause, line, opinions="uniform")
    refused(load, cause, f"source,target,{line}1,2\n", OPINIONS)
    refused(load, cause, "1,2\n", f"id,opinion,{line}1,0\n2,1\n")
    refused(load, cause, "1,2\n", lambda file: np.save(file, np.zeros((2, count), np.int8)))
    assert len(load(line, line, name="hub.adjlist").net) == count


ENDS = {"source": np.ones(MANY, int), "target": np.full(MANY, 2)}
REPEATED = {
    "GraphML": lambda name: graphml(f'<key id="{name}"><default>{LONG}</default></key>'),
    "GEXF": lambda name: gexf(f'<attribute id="{name}"><default>{LONG}</default></attribute>'),
    "xlsx": lambda name: with_shared_string(["source", "target", name], LONG),
    "Parquet": lambda name: parquet(ENDS | {name: repeated(LONG)}, store_schema=False),
    "categories": lambda name: parquet(ENDS | {name: repeated(LONG)}),
    "lists": lambda name: parquet(
        ENDS | {name: pa.ListArray.from_arrays(np.arange(MANY + 1), repeated(LONG))},
        store_schema=False,
    ),
}


@pytest.mark.parametrize("kind", REPEATED)
def test_repeated_text_counts_only_in_a_column_that_is_used(load, kind):
    assert "'remark'" in load(REPEATED[kind]("remark"), opinions="uniform").summary
    refused(load, "repeated values expand", REPEATED[kind]("weight"), opinions="uniform")


def test_runs_of_rows_in_parquet(load):
    run = pa.chunked_array([np.ones(1 << 20, np.int8)] * 20)
    refused(load, "repeated values expand", parquet({"source": run, "target": run}), OPINIONS)


@pytest.mark.parametrize("form", ["PLAIN", "DELTA_BYTE_ARRAY", "dictionary", "categories"])
def test_text_in_every_encoding_of_parquet(load, form):
    def kind(cells):
        return pa.array(cells).dictionary_encode() if form == "categories" else cells

    names, encoding = [f"n{i}" for i in range(MANY)], form if form.isupper() else None
    options = {"use_dictionary": not encoding, "column_encoding": encoding, "row_group_size": 5000}
    found = load(
        parquet({"source": kind(names[1:]), "target": names[:-1]}, **options), opinions="normal"
    )
    assert set(map(frozenset, found.edges)) == set(map(frozenset, itertools.pairwise(names)))
    holed = parquet({"source": kind([*names[2:], None]), "target": names[:-1]}, **options)
    refused(load, f"row {MANY - 1}: the source is missing", holed, opinions="normal")


def test_the_default_of_an_xml_attribute(load):
    declared = '<!DOCTYPE graphml [<!ATTLIST node remark CDATA "{}">]>' + graphml("")
    assert len(load(declared.format("short"), opinions="uniform").net) == MANY
    refused(load, "declares a long default", declared.format("x" * 500), opinions="uniform")


DECLARED = {
    "Pajek": lambda n: f"*Vertices {n}\n*Arcs\n1 2\n",
    "mtx": lambda n: f"%%MatrixMarket matrix coordinate pattern general\n{n} {n} 1\n1 2\n",
    "npz": lambda n: lambda file: sp.save_npz(file, sp.coo_array(([1], ([0], [1])), (n, n))),
    "MATLAB": lambda n: (
        lambda file: scipy.io.savemat(
            file, {"A": sp.csc_array(([1.0], ([0], [1])), (n, n))}, do_compression=True
        )
    ),
}


@pytest.mark.parametrize("kind", DECLARED)
def test_nodes_that_are_only_declared(load, kind):
    assert len(load(DECLARED[kind](20_000), opinions="uniform").net) == 20_000
    refused(load, "does not hold, 11,000,000 nodes", DECLARED[kind](11 * 10**6), opinions="uniform")


def test_a_stack_of_accents_is_left_as_it_is():
    marks = [chr(c) for c in range(0x20000) if unicodedata.combining(chr(c))]
    stack = "".join(reversed(marks)) + "\u0f73" * 100
    assert composed(f"e\u0301,x{stack},o\u0308") == f"é,x{stack},ö"
    assert composed("e\u0302\u0323") == "\u1ec7"


def test_a_long_value_is_cut_from_an_error(load):
    document = json.dumps({"nodes": [{"id": LONG}, {"id": LONG}], "links": []})
    refused(load, "declared twice: 'long", document, opinions="uniform")


HUGE = "z" * 500_000
QUOTING = {
    "flag": ("1,2\n", f"id,opinion,voter\n1,0,{HUGE}\n2,1,yes\n"),
    "label": ("1,2\n", f"id,opinion,resistance\n{HUGE},0,7\n2,1,0.5\n"),
    "unscored": ("1,2\n", f"id,opinion\n{HUGE},nan\n2,1\n"),
    "clash": (f"{HUGE},b,1\nb,{HUGE},2\n", {HUGE: 0, "b": 1}),
}


@pytest.mark.parametrize("kind", QUOTING)
def test_no_error_on_a_file_quotes_a_whole_cell(load, kind):
    refused(load, "zzz … zzz", *QUOTING[kind])


@pytest.mark.parametrize(
    ("graph", "opinions", "options"),
    [
        ({"source": [[HUGE]], "target": ["b"]}, {"b": 1}, {}),
        ([(1, 2)], {"id": [1, 2], "opinion": [0, 1], "voter": [HUGE, "yes"]}, {}),
        ([(HUGE, "b")], {HUGE: np.inf, "b": 1}, {}),
        ([(HUGE, "b")], {HUGE: 0, "b": 1}, {"resistance_range": (0.8, 1)}),
    ],
    ids=["id", "flag", "opinion", "range"],
)
def test_nor_does_one_on_an_object(build, graph, opinions, options):
    with pytest.raises(ValueError, match=r"z{100}") as caught:
        build(graph, opinions, **options)
    assert len(str(caught.value)) < 1500


def test_nor_does_a_warning(load):
    warning = load(f"a,b\nb,{'-' * len(HUGE)}\n", opinions="uniform").warnings
    assert "though it is punctuation" in warning and len(warning) < 1500


@pytest.mark.parametrize(("width", "most"), [(3000, 110), (100_000, 25)])
def test_few_columns_of_a_wide_table_are_tried_for_the_ids(load, monkeypatch, width, most):
    passes, scanner = [], _core.Scanner
    monkeypatch.setattr(_core, "Scanner", lambda *layout: passes.append(1) or scanner(*layout))
    header = "who,opinion" + "".join(f",c{i}" for i in range(width))
    refused(load, "no opinion", "1,2\n", f"{header}\n7,0{',7' * width}\n8,1{',8' * width}\n")
    assert len(passes) < most


def test_a_wide_sheet_of_one_long_text(load):
    refused(load, "repeated values expand", "1,2\n", with_shared_string("abc", LONG, 3000, rows=2))


def test_the_columns_that_are_tried_for_the_ids_share_one_limit(load):
    rows = np.arange(MANY) + 7
    remarks = {f"c{i}": repeated("x" * 20_000) for i in range(40)}
    nodes = parquet({"who": rows, "opinion": rows % 2} | remarks | {"last": (rows - 6).astype(str)})
    # The last column would fit, but the others have used up the limit by then.
    refused(load, "have an edge but no opinion", "1,2\n", nodes)
