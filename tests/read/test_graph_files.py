"""GML, GraphML, GEXF, Pajek, JSON, Matrix Market, MATLAB and xlsx, against their specifications."""

import io
import json
import zipfile

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse as sp

OPINIONS = {"a": 0.25, "b": 0.5, "c": 1.0}
NUMBERED = "id,opinion\n1,0.25\n2,0.5\n3,1\n"


def gexf(edges, namespace="http://gexf.net/1.3", default="directed", opinion=""):
    nodes = "".join(
        f'<node id="{node}"><attvalues><attvalue for="o" value="{value}"/>{opinion}'
        '<attvalue for="x" value="[1, 2]"/></attvalues><spells><spell start="2020-01-01T10:00"/>'
        "</spells></node>"
        for node, value in OPINIONS.items()
    )
    return (
        f'<gexf xmlns="{namespace}"><graph defaultedgetype="{default}" timeformat="dateTime">'
        '<attributes class="node"><attribute id="o" title="opinion" type="bigdecimal"/>'
        '<attribute id="x" title="extra" type="listbyte"/></attributes><attributes class="edge">'
        '<attribute id="weight" title="Gewicht" type="float"><default>4</default></attribute>'
        f"</attributes><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"
    )


def timed(*values):
    listed = "".join(
        f'<attvalue for="weight" value="{v}" start="{i}"/>' for i, v in enumerate(values)
    )
    return f'<edge source="a" target="b"><attvalues>{listed}</attvalues></edge>'


@pytest.mark.parametrize("version", ["1.1draft", "1.2draft", "1.3", "1.0"])
def test_gexf(load, version):
    edges = '<edge source="a" target="b" weight="2"/><edge source="b" target="c" type="mutual"/>'
    found = load(gexf(edges, f"http://www.gexf.net/{version}"))
    assert (found.opinions, found.warnings) == (OPINIONS, "")
    assert found.edges == {("a", "b"): 2, ("b", "c"): 4, ("c", "b"): 4}
    assert "times not used" in found.summary
    assert "not used: 'extra'" in found.summary


def test_gexf_values_over_time(load):
    assert load(gexf(timed(3, 3))).edges == {("a", "b"): 3}
    assert load(gexf(timed(3, 0)), weight=False).edges == {("a", "b"): 1}
    with pytest.raises(ValueError, match="'a' to 'b': the weight changes over time"):
        load(gexf(timed(3, 0)))
    with pytest.raises(ValueError, match="node 'a': the opinion changes over time"):
        load(gexf(timed(3), opinion='<attvalue for="o" value="0" start="5"/>'))


@pytest.mark.parametrize("domain", ["", 'for="all"', 'for="{}"'])
def test_graphml_defaults_and_unused_values(load, domain):
    found = load(
        f'<graphml><key id="o" attr.name="opinion" {domain.format("node")}><default>1</default>'
        f'</key><key id="weight" attr.type="int" {domain.format("edge")}><default> 3 </default>'
        '</key><key id="n" for="node" attr.name="age" attr.type="int"/>'
        '<graph edgedefault="directed">'
        '<node id="a"><data key="o">\n 0.25 </data><data key="n">old</data></node><node id="b"/>'
        '<edge source="a" target="b"/><edge source="b" target="c" directed="false"/>'
        "</graph></graphml>"
    )
    assert found.opinions == {"a": 0.25, "b": 1, "c": 1}
    assert found.edges == {("a", "b"): 3, ("b", "c"): 3, ("c", "b"): 3}
    assert "'age'" in found.summary


@pytest.mark.parametrize("write", ["write_gml", "write_graphml", "write_pajek"])
@pytest.mark.parametrize("naming", ["name", "_nx_name", "id"])
def test_what_igraph_writes(load, tmp_path, write, naming):
    if write == "write_pajek" or (write, naming) == ("write_gml", "id"):
        naming = "name"
    if write == "write_pajek" and igraph.__version__.startswith("0."):
        naming = "id"
    graph = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [1e-7, 2e20]})
    graph.vs[naming] = ["c", "b", "a"]
    graph.vs["score"] = [3e30, 0.5, -1e-5]
    getattr(graph, write)("written")
    found = load((tmp_path / "written").read_bytes(), OPINIONS)
    assert (found.opinions, found.edges) == (OPINIONS, {("b", "c"): 1e-7, ("a", "b"): 2e20})


def test_gml_numbers_and_strings(load):
    found = load(
        'graph [ node [ id 1 label "Zo&#235; &amp; co" opinion 1E-2 x -Inf x 2 graphics [ w 1 ] ]'
        ' node [ id 2 label "a b"c" opinion +.5e+0 ] edge [ source 1 target 2 weight 2e1 ] ]'
    )
    assert found.opinions == {"Zoë & co": 0.01, 'a b"c': 0.5}
    assert list(found.edges.values()) == [20]
    with pytest.raises(ValueError, match="opinion NaN for node 1"):
        load("graph [ node [ id 1 opinion NaN ] ]")


def test_ids_that_fit_two_ways(load):
    def write(file):
        nx.write_gml(nx.Graph([(2, 0), (2, 1)]), file)  # the hub has the id 0 and the label 2

    nodes = "id,opinion\n0,0\n1,0\n2,1\n"
    found = load(write, nodes)
    assert (set(found.edges), "label='id'" in found.warnings) == ({(0, 2), (1, 2)}, True)
    found = load(write, nodes, label="id")
    assert (set(found.edges), found.warnings) == ({(0, 1), (0, 2)}, "")
    found = load(write, "id,label,opinion\n0,2,1\n1,0,0\n2,1,0\n")
    hub = found.net.opinions[found.net.adjacency.sum(axis=1).argmax()]
    assert (hub, found.warnings) == (1, "")
    assert "matched by position" in load(write, "1\n0\n0\n").warnings


@pytest.mark.parametrize(
    ("body", "edges"),
    [
        ("*Arcs\n*Edges\n1 2\n2 3 2.5 c Blue\n", {(1, 2): 1, (2, 3): 2.5}),
        ('*arcs :1 "likes"\n2 1 3\n*edges\n2 3\n', {(2, 1): 3, (2, 3): 1, (3, 2): 1}),
        ("*Arcslist\n1 2 3\n", {(1, 2): 1, (1, 3): 1}),
        ("*Edgeslist\n3 1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n", {(1, 3): 1, (2, 3): 1}),
        ("*Matrix\n0 2 0\n2 0 0.5\n0 0.5 0.0\n", {(1, 2): 2, (2, 3): 0.5}),
    ],
)
@pytest.mark.parametrize("vertices", ["", '1 "Ana B" 0.1 0.2 0.5 ic Red\n3 "Cy"\n'])
def test_pajek(load, body, edges, vertices):
    assert load(f"% a test\n*Network n\n*Vertices 3\n{vertices}{body}", NUMBERED).edges == edges


@pytest.mark.parametrize(
    "document",
    [
        {
            "nodes": [{"name": "a"}, {"name": "b"}],
            "links": [{"source": 1, "target": 0, "weight": 2}],
        },
        {"nodes": ["a", "b"], "edges": [["b", "a", 2]]},
        {"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"from": "b", "to": "a", "weight": 2}]}},
        {
            "nodes": [{"key": "b"}],
            "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}],
        },
        [{"source": "a", "target": "b", "weight": 2}],
        {"source": ["a"], "target": ["b"], "weight": [2]},
        {"a": {"b": 2}, "b": {"a": 2}},
    ],
)
def test_json(load, document):
    assert load(json.dumps(document), OPINIONS).edges == {("a", "b"): 2}


@pytest.mark.parametrize(
    "text",
    [
        "%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n3 3 1\n",
        "%% matrixmarket MATRIX array integer Symmetric\n3 3\n0\n5\n0\n0\n0\n1\n",
    ],
)
def test_a_symmetric_matrix_has_both_halves_when_read_as_directed(load, text):
    found = load(text, NUMBERED, directed=True)
    assert (found.edges, found.warnings) == ({(1, 2): 5, (2, 1): 5, (3, 3): 1}, "")
    assert load(text, NUMBERED, mutual="add").edges == {(1, 2): 5, (3, 3): 1}


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int32, np.float32, float])
def test_matlab_as_scipy_writes_it(load, tmp_path, dtype):
    matrix = np.array([[0, 1, 1], [0, 0, 1], [0, 0, 0]], dtype)
    expected = {(1, 2): 1, (1, 3): 1, (2, 3): 1}
    for stored in (matrix, sp.csc_array(matrix)):
        for variables in ({"net": stored}, {"Problem": {"title": "t", "A": stored, "id": 7}}):
            scipy.io.savemat("g.mat", variables | {"names": np.array(["a", "b"], object)})
            found = load(tmp_path / "g.mat", NUMBERED)
            assert (found.edges, "'names'" in found.summary) == (expected, True)
    scipy.io.savemat("g.mat", {"x": matrix, "y": matrix.T, "s": [0, 1, 1]})
    with pytest.raises(ValueError, match=r"name one like this: .*g\.mat/x"):
        load(tmp_path / "g.mat", opinion="s")
    assert set(load(tmp_path / "g.mat/y", opinion="s").edges) == {(1, 0), (2, 0), (2, 1)}


def workbook(sheets, edit=None):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if edit else old.read(name))
    return edited.getvalue()


def test_nodexl(load):
    edges = [
        ["", "", "Visual"],
        ["Vertex 1", "Vertex 2", "Color", "Edge Weight"],
        ["a", "b", None, 2],
    ]
    nodes = [["", "Labels"], ["Vertex", "Label", "ID", "Opinion"]]
    nodes += [[node, None, i, value] for i, (node, value) in enumerate(OPINIONS.items())]
    found = load(workbook({"Edges": edges, "Vertices": nodes, "Groups": [["Group"], ["G1"]]}))
    assert (found.edges, found.opinions) == ({("a", "b"): 2}, OPINIONS)
    assert "sheets not used: 'Groups'" in found.summary


@pytest.mark.parametrize("column", ["voter", "protected", "cost", "resistance", "remark"])
def test_formulas(load, column):
    sheets = {
        "e": [["from", "to"], [1, 2]],
        "n": [["id", "opinion", column], [1, 0, 1], [2, 1, "=1"]],
    }

    def valued(value):
        return lambda part: part.replace(b"<v></v>", value).replace(b"<v />", value)

    assert len(load(workbook(sheets, valued(b"<v>1</v>"))).net) == 2
    for edit in (None, valued(b"<v>0</v>")):
        if column == "remark":
            assert "not used: 'remark'" in load(workbook(sheets, edit)).summary
        else:
            with pytest.raises(ValueError, match=f"row 3: the {column} is a formula"):
                load(workbook(sheets, edit))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("DL N = 3\nFORMAT = FULLMATRIX\nDATA:\n", "UCINET DL file; open it in Gephi"),
        ("nodedef> name VARCHAR\na\n", "GDF file"),
        ("a pp b\nb pd c a\n", "SIF file"),
        ("// drawn\ndigraph G {\na -> b\n}", "DOT file"),
        ("c test\np edge 3 1\ne 1 2\n", "DIMACS file"),
        ("3 2\n2\n1 3\n2\n", "METIS file"),
        (b"<stata_dta><header>", "Stata file; write it as CSV"),
        (b"\x72\x02\x01\x00\x02\x00", "Stata file"),
        (b"$FL2@(#) IBM", "SPSS file"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        ("%%MatrixMarket matrix coordinate pattern general\n%3 3 1\n2 1\n", "line 3: .* size line"),
        ("*Vertices 3\n*Edges\n1 4\n", "line 3: '4' is no vertex"),
        ("*Vertices 400000000\n", "a size that the file does not hold"),
        ('{"nodes": [{"id": "a", "id": "b"}], "links": []}', "'id' has two different values"),
        ("a b {'weight': 2\n", "line 1: the dict of attributes is not closed"),
    ],
)
def test_refusals_name_the_format_and_the_way_out(load, content, cause):
    with pytest.raises(ValueError, match=cause):
        load(content, OPINIONS)
