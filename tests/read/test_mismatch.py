"""Ids that do not match are an error that names the reason, from files and objects alike."""

import unicodedata

import networkx as nx
import numpy as np
import pandas as pd
import pytest

PAIRS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 3)]
NAMES = ["ana", "bo", "cy", "di", "ed"]
VALUES = [0.1, 0.8, 0.3, 0.6, 0.9]
NUMBERS = ["11", "12", "13", "14", "15"]


def spelled(pattern, ids=NAMES):
    return [pattern.format(node) for node in ids]


# The ids as the edges have them, as the opinions have them, and the reason.
REASONS = [
    (["Ana", *NAMES[1:]], NAMES, "'ana', but 'Ana' is another: they differ in letter case"),
    (NAMES, [name.upper() for name in NAMES], "letter case"),
    (spelled("@{}"), NAMES, "prefix"),
    (NAMES, spelled("https://example.org/u/{}"), "prefix"),
    (spelled("user{}", NUMBERS), NUMBERS, "prefix"),
    (spelled("@{}", map(str.title, NAMES)), NAMES, "prefix"),
    (spelled("{}  lee"), spelled("{} lee"), "spaces"),
    (spelled("{}\xa0lee"), spelled("{} lee"), "spaces"),
    (spelled("00{}", NUMBERS), NUMBERS, "leading zeros"),
    (spelled("p{}", NUMBERS), spelled("p0{}", NUMBERS), "leading zeros"),
    (spelled("\ufb01{}"), spelled("fi{}"), "Unicode form"),
    (range(5), NAMES, "row numbers"),
    (range(1, 6), [70, 10, 30, 20, 90], "row numbers"),
    (range(1, 6), range(5), "count from 1, and the opinions from 0"),
]


def read(how, load, build, names, nodes, **options):
    edges = [(names[u], names[v]) for u, v in PAIRS]
    text = "source,target\n" + "".join(f"{u},{v}\n" for u, v in edges)
    if how == "files":
        return load(text, nodes.to_csv(index=False), **options)
    if how == "graph file":
        graph = nx.relabel_nodes(nx.Graph(edges), str)
        return load(
            lambda file: nx.write_graphml(graph, file), nodes.to_csv(index=False), **options
        )
    return build(nx.Graph(edges) if how == "graph" else edges, nodes, **options)


WAYS = ["files", "graph file", "graph", "edges"]


@pytest.mark.parametrize("how", WAYS)
@pytest.mark.parametrize(("names", "ids", "reason"), REASONS)
def test_the_reason_is_named(load, build, how, names, ids, reason):
    with pytest.raises(ValueError, match=f"no opinion.*{reason}"):
        read(how, load, build, names, pd.DataFrame({"id": ids, "opinion": VALUES}))


@pytest.mark.parametrize("how", WAYS)
def test_another_column_is_named_with_a_cure_that_the_call_has(load, build, how):
    nodes = pd.DataFrame({"id": spelled("x{}x"), "age": 30, "handle": NAMES, "opinion": VALUES})
    with pytest.raises(ValueError, match="column 'handle' holds these ids") as caught:
        read(how, load, build, NAMES, nodes)
    assert ("id='handle'" in str(caught.value)) == ("file" in how)


@pytest.mark.parametrize("how", WAYS)
def test_no_reason_is_made_up(load, build, how):
    for names, ids in (([*NAMES[:4], "zed"], NAMES), (range(5), [0, 1, 2, 3, 9])):
        with pytest.raises(ValueError, match=r"no opinion: ('zed'|4); to fill"):
            read(how, load, build, names, pd.DataFrame({"id": ids, "opinion": VALUES}))


def test_reasons_for_the_other_arguments(build):
    for argument in ({"voters": ["Ana"]}, {"resistance": {"ANA": 0.2}}):
        with pytest.raises(ValueError, match=r"not in the graph.*letter case"):
            build(np.ones((5, 5)), VALUES, nodes=NAMES, **argument)


def test_a_repeated_header(load, build):
    opinions = dict(zip(NAMES, VALUES, strict=True))
    with pytest.raises(ValueError, match=r"line 3: .* header is repeated"):
        load("from,to\nana,bo\nFrom,To\nbo,cy\n", opinions)
    with pytest.raises(ValueError, match="header is repeated"):
        build({"source": ["ana", "source"], "target": ["bo", "target"]}, opinions)
    assert "header" in load("from,to\nana,bo\nFrom,To\nbo,cy\n", opinions="uniform").warnings


@pytest.mark.parametrize("header", ["", "source,target\n"])
def test_an_id_matches_itself_however_its_accents_are_composed(load, header):
    names = [unicodedata.normalize("NFD", name) for name in ("josé", "åsa", "지민")]
    opinions = dict(zip(names, VALUES, strict=False))
    text = f"{header}{names[0]},{names[1]}\n{names[1]},{names[2]}\n"
    table = pd.DataFrame({"id": names, "opinion": VALUES[:3]})
    for nodes in (opinions, table.to_parquet()):
        found = load(text, nodes, protected=names[:1])
        assert (found.opinions, found.net.edge_count, found.warnings) == (opinions, 2, "")
