"""Formats other than delimited text."""

import gzip
import io
import pickle
import zipfile

import igraph
import numpy as np
import pandas as pd
import pytest

import fjsway
from tests.read import samples

GRAPHML = """<?xml version="1.0"?>{top}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="o" for="node" attr.name="opinion" attr.type="double"><default>0.25</default></key>
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>3</default></key>
<graph edgedefault="undirected"><node id="a"/><node id="b"><data key="o">1</data></node>{body}
</graph></graphml>"""
BANNER = "%%MatrixMarket matrix coordinate real "


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    samples.NODES[::-1].to_csv("nodes.csv", index=False)
    return tmp_path


def assert_is_sample(net, directed=False):
    assert dict(zip(net.nodes, net.opinions.tolist(), strict=True)) == samples.OPINIONS
    order = np.argsort(net.nodes)
    assert np.array_equal(
        net.adjacency.toarray()[np.ix_(order, order)], samples.matrix(directed).toarray()
    )
    assert net.directed == directed


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("name", samples.WRITERS)
def test_every_format_gives_the_same_network(folder, name, directed):
    samples.WRITERS[name](name, directed)
    (folder / "packed.gz").write_bytes(gzip.compress((folder / name).read_bytes()))
    options = {"directed": directed} if name in samples.TABLES else {}
    for path in (name, "packed.gz"):
        assert_is_sample(fjsway.read_network(path, "nodes.csv", **options), directed)
        if name in samples.WITH_OPINIONS:
            assert_is_sample(fjsway.read_network(path, **options), directed)
        else:
            with pytest.raises(ValueError, match="holds no opinions"):
                fjsway.read_network(path)


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, pd.DataFrame.to_excel])
def test_node_tables_in_other_formats(folder, write):
    samples.WRITERS["g.csv"]("g.csv", False)
    write(samples.NODES.astype({"id": str}).set_index("id"), "nodes.xlsx")
    assert_is_sample(fjsway.read_network("g.csv", "nodes.xlsx"))


def test_igraph_names_its_nodes_in_an_attribute():
    graph = igraph.Graph([(0, 1)], vertex_attrs={"name": ["x", "y"], "view": [0.2, 0.9]})
    graph.write_graphml("g.graphml")
    graph.write_gml("g.gml")
    for path in ("g.graphml", "g.gml"):
        net = fjsway.read_network(path, opinion="view")
        assert (net.nodes, net.opinions.tolist()) == (("x", "y"), [0.2, 0.9])
        with pytest.raises(ValueError, match=r"holds no opinions: .* have 'view'"):
            fjsway.read_network(path)


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        (GRAPHML.format(top="", body='<edge source="a" target="b"/>'), 3),
        (
            GRAPHML.format(
                top="", body='<edge source="a" target="b"/><edge source="b" target="a"/>'
            ),
            3,
        ),
        (GRAPHML.format(top="", body='<edge id="e" source="a" target="b"/>' * 2), 6),
        (
            'graph [ node [ id 1 label "directed 1" opinion 0.25 ] node [ id 2 opinion 1 ]\n'
            + "edge [ source 1 target 2 ] " * 2
            + "]",
            2,
        ),
    ],
)
def test_graph_files_follow_defaults_and_the_rules_for_edges(folder, text, weight):
    (folder / "g").write_text(text)
    net = fjsway.read_network("g")
    assert net.opinions.tolist() == [0.25, 1]
    assert net.adjacency.toarray().tolist() == [[0, weight], [weight, 0]]


@pytest.mark.parametrize(("ids", "listener"), [((1, 0), 0), ((2, 1), 1), (("y", "x"), "y")])
def test_rows_of_a_matrix_are_numbered_or_named_in_order(folder, ids, listener):
    (folder / "g.mtx").write_text(BANNER + "general\n2 2 1\n1 2 5\n")
    (folder / "n.csv").write_text("".join(f"{label},0.5\n" for label in ids))
    net = fjsway.read_network("g.mtx", "n.csv")
    assert net.nodes[net.adjacency.tocoo().row[0]] == listener


def test_a_symmetric_matrix_that_lists_both_halves_is_not_doubled(folder):
    (folder / "g.mtx").write_text(BANNER + "symmetric\n4 4 2\n1 2 5\n2 1 5\n")
    assert fjsway.read_network("g.mtx", "nodes.csv").adjacency.data.tolist() == [5, 5]


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def npy(descr, shape):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        stream, {"descr": descr, "fortran_order": False, "shape": shape}
    )
    return stream.getvalue()


ENTITY = '<!DOCTYPE x [<!ENTITY a "aaaa">]>'
REFUSED = {
    "XML entity": GRAPHML.format(top=ENTITY, body=""),
    "declares an XML entity": GRAPHML.format(top=ENTITY, body="").encode("utf-16"),
    "an XML entity": zipped({"xl/workbook.xml": ENTITY + "<x/>"}),
    "declared twice: 'a'": GRAPHML.format(top="", body='<node id="a"/>'),
    "holds 2 graphs": GRAPHML.format(top="", body="</graph><graph>"),
    "have no opinion: 'a', 'b'": GRAPHML.format(top="", body=""),
    "cannot be read as XML: .* line 1": "<?xml version='1.0'?><graphml><graph>",
    "cannot be read as GML": "graph [ " + "a [ " * 5000,
    "1,000,000,000,000 nodes": BANNER + f"general\n{10**12} {10**12} 1\n1 1 1\n",
    "has 400,000,000 rows": BANNER + "general\n400000000 400000000 1\n1 1 1\n",
    "a size that the file does not hold": BANNER + "general\n4 4 2000000000\n1 1 1\n",
    "line 3: not an entry": BANNER + "general\n4 4 1\n1 2 0,5\n",
    "line 4: not an entry": BANNER.replace("real", "integer") + "general\n4 4 2\n1 1 1\n1 2 2.5\n",
    "row 1, column 2: the weight is negative": BANNER + "general\n4 4 1\n1 2 -1\n",
    "is no adjacency": BANNER + "skew-symmetric\n4 4 1\n2 1 1\n",
    "a pickle": pickle.dumps(samples.OPINIONS),
    "pickled objects": zipped({"adjacency.npy": npy("|O", (1,)) + pickle.dumps([1])}),
    "declares more data": zipped({"adjacency.npy": npy("<f8", (10**6, 10**6))}),
    "unpacks to over": gzip.compress(b"1,2\n" * (20 << 20), 1),
    "name the file of edges like this: bad/a.csv": zipped({"a.csv": "1,2\n", "b.csv": "1,2\n"}),
    "cannot be read as Parquet": b"PAR1" + bytes(40),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_file_and_the_cause(folder, cause):
    content = REFUSED[cause]
    (folder / "bad").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(ValueError, match=f"^bad.*{cause}"):
        fjsway.read_network("bad", "nodes.csv")


def test_an_id_that_a_spreadsheet_has_rounded_is_refused():
    pd.DataFrame({"source": [1234567890123456789], "target": [1]}).to_excel("g.xlsx", index=False)
    with pytest.raises(ValueError, match=r"row 2: .* store ids as text"):
        fjsway.read_network("g.xlsx", "nodes.csv")


def test_xml_saved_as_utf_16_under_its_old_declaration(folder):
    samples.WRITERS["g.graphml"]("g.graphml", False)
    (folder / "again").write_text((folder / "g.graphml").read_text("utf-8"), "utf-16")
    assert_is_sample(fjsway.read_network("again"))


@pytest.mark.parametrize("count", [0, 1, 9, 10, 11, 16])
def test_a_symmetric_array_holds_exactly_one_triangle(load, count):
    values = "".join(f"{value}\n" for value in range(count))
    text = f"%%MatrixMarket matrix array real symmetric\n4 4\n{values}"
    if count == 10:
        rows = load(text, opinions="uniform").net.adjacency.toarray().tolist()
        assert rows == [[0, 1, 2, 3], [1, 4, 5, 6], [2, 5, 7, 8], [3, 6, 8, 9]]
    else:
        with pytest.raises(ValueError, match=r"Truncated|Too many"):
            load(text, opinions="uniform")


@pytest.mark.parametrize(("field", "entry"), [("pattern", "2 1"), ("real", "2 1 1")])
def test_a_size_line_in_a_comment(load, field, entry):
    text = f"%%MatrixMarket matrix coordinate {field} symmetric\n% 2 2 1\n{entry}\n"
    with pytest.raises(ValueError, match=r"sizes are a comment.*format='edgelist'"):
        load(text, opinions="uniform")
    assert load(text, opinions="uniform", format="edgelist").edges == {(1, 2): 1}


TIES = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [2, 3], "_year": [1, 2]})


@pytest.mark.parametrize("column", TIES.columns)
def test_a_null_partition_is_a_missing_value(load, folder, column):
    TIES.assign(**{column: [TIES[column][0], None]}).to_parquet("parts", partition_cols=[column])
    if column == "_year":
        assert load(folder / "parts", opinions="uniform").edges == {("a", "b"): 2, ("b", "c"): 3}
    else:
        with pytest.raises(ValueError, match=f"the {column} is missing"):
            load(folder / "parts", opinions="uniform")


@pytest.mark.parametrize("mark", ["_delta_log/0.json", ".hoodie/x", "metadata/v1.metadata.json"])
@pytest.mark.parametrize("path", ["table", "table/data", "table/data/target=b"])
def test_a_table_with_versions_is_refused(folder, mark, path):
    TIES.to_parquet("table/data", partition_cols=["target"])
    (folder / "table" / mark).parent.mkdir()
    (folder / "table" / mark).write_text("{}")
    with pytest.raises(ValueError, match="may hold deleted rows"):
        fjsway.read_network(path, opinions="uniform")


@pytest.mark.parametrize("name", ["id", None])
def test_partitioned_opinions_need_stored_ids(load, folder, name):
    nodes = pd.DataFrame({"opinion": [0, 0.5, 1], "cost": [2, 1, 2]}, pd.RangeIndex(3, name=name))
    nodes.to_parquet("lost", partition_cols=["cost"])
    with pytest.raises(ValueError, match="partitioning has changed their order"):
        load("0 1\n1 2\n", folder / "lost")
    nodes.reset_index().to_parquet("kept", partition_cols=["cost"])
    assert load("0 1\n1 2\n", folder / "kept").opinions == {0: 0, 1: 0.5, 2: 1}
