"""Text files as people save them give the clean file's network, or an error with the line."""

import gzip

import pytest

import fjsway

EDGES = "source,target,weight\nana,bo,1.5\nbo,zoë,2\n"
NODES = "id,opinion\nana,0.25\nbo,0.5\nzoë,1\n"
MATRIX = [[0, 1.5, 0], [1.5, 0, 2], [0, 2, 0]]


@pytest.fixture
def read(tmp_path):
    def reader(edges=EDGES, nodes=NODES, **options):
        for name, content in (("e.csv", edges), ("n.csv", nodes)):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return fjsway.read_network(tmp_path / "e.csv", tmp_path / "n.csv", **options)

    return reader


def weights(net):
    entries = net.adjacency.tocoo()
    ends = zip(entries.row, entries.col, entries.data, strict=True)
    return {(net.nodes[u], net.nodes[v]): weight for u, v, weight in ends}


SAVED_AS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: text.replace("ë", "e\u0308"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "excel hint": lambda text: "sep=;\n" + text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "aligned": lambda text: " " + text.replace(",", "  \t ").replace("\n", " \n "),
    "title": lambda text: "Survey, second wave\n\n" + text,
    "no header": lambda text: text.split("\n", 1)[1],
    "comments": lambda text: "# made by hand\n% twice\n" + text + "# the end\n",
    "commented header": lambda text: "# " + text,
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n,,\n"),
    "spaces": lambda text: text.replace(",", " , "),
    "capitals": lambda text: text[:10].upper() + text[10:],
    "quotes": lambda text: '"' + text.replace(",", '","').replace("\n", '"\n"')[:-1],
    "trailing commas": lambda text: text.replace("\n", ",\n"),
    "no last newline": str.strip,
}


@pytest.mark.parametrize("labels", [("ana", "bo", "zoë"), (10, 20, 30)])
@pytest.mark.parametrize("style", SAVED_AS)
def test_same_network_however_it_was_saved(read, style, labels):
    texts = [EDGES, NODES]
    for name, label in zip(("ana", "bo", "zoë"), labels, strict=True):
        texts = [text.replace(name, str(label)) for text in texts]
    net = read(*map(SAVED_AS[style], texts))
    assert net.nodes == labels
    assert net.opinions.tolist() == [0.25, 0.5, 1]
    assert net.adjacency.toarray().tolist() == MATRIX


@pytest.mark.parametrize(
    "labels",
    [
        (1234567890123456789, 1234567890123456788),
        (2**64 + 1, 2**64 + 2),
        ("007", "7"),
        ("+7", "7"),
        ("-0", "0"),
        ("1.0", "1"),
        ("1e3", "1000"),
        (-5, 900),
        ("NA", "null"),
        ("nan", "None"),
        ("#tag", "c#"),
        ("%x", "New York"),
    ],
)
@pytest.mark.parametrize("header", [True, False])
def test_ids_are_kept_exactly(read, labels, header):
    a, b = labels
    net = read(
        "source,target,weight\n" * header + f"{a},{b},0.5\n",
        "id,opinion\n" * header + f"{b},1\n{a},0\n",
        directed=True,
    )
    assert [(type(label), label) for label in net.nodes] == [(type(b), b), (type(a), a)]
    assert weights(net) == {(a, b): 0.5}


@pytest.mark.parametrize(
    ("edges", "expected", "note"),
    [
        ("1,2\n1,2\n", {(1, 2): 2, (2, 1): 2}, "1 repeated edge added up"),
        ("1,2,2\n1,2,3\n", {(1, 2): 5, (2, 1): 5}, "1 repeated edge added up"),
        ("1,2,2\n2,1,2\n", {(1, 2): 2, (2, 1): 2}, "1 edge listed in both directions"),
        ("1,1,3\n", {(1, 1): 3}, "1 edge,"),
        ("1,2,0\n", {}, "1 edge of weight 0 dropped"),
        ("% asym positive\n% 1 2 2\n1 2 4 1700000000\n", {(1, 2): 4}, " directed"),
        ("# Nodes: 2\n# FromNodeId\tToNodeId\n1\t2\n", {(1, 2): 1, (2, 1): 1}, "undirected"),
        ("Source,Target,Type,Id,Weight\n1,2,Directed,0,2\n", {(1, 2): 2}, " directed"),
        ("weight,target,source\n2,2,1\n", {(1, 2): 2, (2, 1): 2}, " weighted"),
        ("fan,star\n1,2\n", {(1, 2): 1, (2, 1): 1}, "taken as the header"),
    ],
)
def test_rules_for_edges(read, edges, expected, note):
    net = read(edges, "id,opinion\n1,0\n2,1\n")
    assert weights(net) == expected
    assert note in net.summary()


def test_optional_and_renamed_columns(read):
    net = read(
        "when,star,fan,count\n9,1,2,4\n",
        "who,view,Resistance,votes,protected,cost\n1,0,0.2,yes,,3\n2,1,1,no,x,1\n3,1,0,YES,,2\n",
        **{"source": "fan", "target": "star", "weight": "count", "directed": True, "reverse": True},
        **{"id": "who", "opinion": "view", "voters": "votes"},
    )
    assert weights(net) == {(1, 2): 4}
    assert net.resistance.tolist() == [0.2, 1, 0]
    assert net.voters.tolist() == [True, False, True]
    assert net.protected.tolist() == [False, True, False]
    assert net.costs.tolist() == [3, 1, 2]


def test_a_column_that_may_be_weights_is_not_ignored_in_silence(read):
    edges = EDGES.replace("weight", "count")
    with pytest.warns(fjsway.InputWarning, match="'count'"):
        assert not read(edges).weighted
    assert not read(edges, weight=False).weighted


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"edges": EDGES + "\nbo,al,1\ned,bo,1\n"}, "e.csv, line 5: .* no opinion: 'al', 'ed'"),
        ({"edges": EDGES + "bo,bo,-1\n"}, "e.csv, line 4: the weight is negative"),
        ({"edges": EDGES + "bo,bo,nan\n"}, "line 4: the weight is NaN"),
        ({"edges": EDGES + "bo,bo\n"}, "line 4: the weight is missing"),
        ({"edges": EDGES + "bo,bo,1_0\n"}, "line 4: the weight '1_0' is not a number"),
        ({"edges": EDGES + "bo,bo,1,5\n"}, "line 4: 4 cells"),
        ({"edges": EDGES + ",bo,1\n"}, "line 4: the source is missing"),
        ({"edges": EDGES + "bo,ana,7\n"}, "line 2: .* weight 7 one way and 1.5 the other|line 4"),
        ({"edges": EDGES + 'bo,"bo,1\nana,ana,1\n'}, "line 4: a quotation mark is never closed"),
        ({"edges": 'source,target,weight\nana,bo,"1,200"\n'}, "line 2: .* thousands separator"),
        ({"edges": "source;target;weight\nana;bo;1.200\n"}, "line 2: .* thousands separator"),
        ({"edges": ""}, "e.csv: the file is empty"),
        ({"edges": b"\x1f\x8b\x08 cut short"}, "damaged gzip"),
        ({"edges": b"ana,bo,1\n" * 9 + b"\0"}, "line 10: binary data"),
        ({"nodes": NODES + "bo,0.7\n"}, "n.csv, line 5: .* two different values of opinion: 'bo'"),
        ({"nodes": NODES + "al,nan\n"}, "n.csv, line 5: opinion NaN for node 'al'"),
        ({"nodes": "id,opinion,resistance\nana,0,1.2\n"}, "line 2: resistance 1.2 for node 'ana'"),
        ({"nodes": "id,opinion,voter\nana,0,maybe\n"}, "line 2: voter must be"),
        ({"nodes": "id,age,view\nana,30,1\n"}, "no opinion column; it has the columns 'id', 'age'"),
        ({"nodes": "id,opinion,opinion\nana,0,1\n"}, "more than one opinion column"),
        ({"nodes": "id,opinion\n"}, "empty"),
    ],
)
def test_errors_name_the_place_and_the_cause(read, files, cause):
    with pytest.raises(ValueError, match=cause):
        read(**files)


@pytest.mark.parametrize("odd", ["1.5", "1e0", "nan", "9" * 20])
def test_an_id_that_looks_like_a_float_is_not_taken_for_an_integer(tmp_path, odd):
    (tmp_path / "e").write_text(f"source,target,weight\n1,2,0.5\n{odd},2,2\n")
    (tmp_path / "n").write_text(f"id,opinion\n1,0.1\n2,0.2\n{odd},0.3\n")
    net = fjsway.read_network(tmp_path / "e", tmp_path / "n")
    assert (list(map(str, net.nodes)), net.edge_count) == (["1", "2", odd], 2)
