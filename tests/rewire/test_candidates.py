"""Candidates are read as a network's edges are, and none is made up or lost in silence."""

import io
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import fjsway
from fjsway._rewire.offered import listed

ORDER = [5, 0, 6, 1, 7, 2, 8, 3, 9, 4]
PAIRS = [(0, 3), (0, 4), (1, 5), (1, 9), (2, 4), (2, 6)]
PARTNERS = {0: [3, 4], 1: [5, 9], 2: [4, 6]}
SCORED = [(u, v, score) for (u, v), score in zip(PAIRS, [0, -1, 0.5, 2, 0, 1], strict=True)]
MATRIX = nx.to_numpy_array(nx.compose(nx.empty_graph(10, nx.DiGraph), nx.DiGraph(PAIRS)), ORDER)


def network(directed=True):
    graph = nx.path_graph(ORDER, nx.DiGraph if directed else nx.Graph)
    return fjsway.Network(graph, {node: node / 9 for node in ORDER})


def offered(candidates, directed=True):
    keys = listed(network(directed), candidates, True).tolist()
    pairs = [(ORDER[key // 10], ORDER[key % 10]) for key in keys]
    return sorted(pairs if directed else (tuple(sorted(pair)) for pair in pairs))


def text(rows, header=""):
    return io.StringIO(header + "".join(",".join(map(str, row)) + "\n" for row in rows))


FORMS = {
    "triples": lambda: iter(SCORED),
    "array": lambda: np.array(SCORED),
    "edge index": lambda: np.array(PAIRS).T,
    "rows of an array": lambda: list(np.array(PAIRS)),
    "dicts": lambda: [(u, v, {"score": score}) for u, v, score in SCORED],
    "sets": lambda: {node: set(row) for node, row in PARTNERS.items()},
    "lists": lambda: dict(reversed(PARTNERS.items())),
    "graph": lambda: nx.DiGraph(PAIRS),
    "view": lambda: nx.DiGraph(PAIRS).edges,
    "matrix": lambda: sp.csr_array(MATRIX),
    "frame": lambda: pd.DataFrame(SCORED, columns=["source", "target", "score"]),
    "file": lambda: text(SCORED),
    "adjacency list": lambda: io.StringIO("0: 3 4\n1: 5 9\n2: 4 6\n"),
    "GraphML": lambda: io.StringIO("".join(nx.generate_graphml(nx.DiGraph(PAIRS)))),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_edges(form, directed):
    assert offered(FORMS[form](), directed) == PAIRS


@pytest.mark.parametrize("count", range(1, 6))
@pytest.mark.parametrize(
    "form", [list, np.array, pd.DataFrame, text, lambda rows: list(map(list, rows))]
)
def test_a_few_pairs_are_no_matrix(form, count):
    assert offered(form(PAIRS[:count])) == PAIRS[:count]


@pytest.mark.parametrize(
    ("candidates", "cause"),
    [
        (lambda: PARTNERS, "nodes or columns"),
        (lambda: text(PAIRS, "0,1\n"), "pandas' header"),
        (lambda: text([(u, *row) for u, row in PARTNERS.items()]), "more partners"),
        (lambda: [(u, *row, 8) for u, row in list(PARTNERS.items())[:2]], "more partners"),
        (lambda: text(PAIRS, "to_user,from_user\n"), "backward"),
    ],
)
def test_doubtful_readings_warn(candidates, cause):
    with pytest.warns(fjsway.InputWarning, match=cause) as seen:
        offered(candidates())
    assert not re.search(r"\w=|--", str(seen[0].message))


@pytest.mark.parametrize(
    ("candidates", "cause"),
    [
        (text(SCORED, "user,item,score\n"), "no source column.*pairs of nodes"),
        (pd.DataFrame(SCORED, columns=list("abc")), "the candidates: no source column"),
        (np.array(PAIRS[:3]).T, "in each row or in each column"),
        (text([(0, 3), (1, 55)]), "line 2: these nodes are not in the network: 55"),
        (text([(0, 3), (7, 2)]), r"line 2: \(7, 2\) is an edge already"),
        (nx.Graph([("0", "3")]), "not in the network.*one is text"),
        ({0: [33], 4: [1, 2]}, "not in the network: 33"),
        (7, "pairs of nodes"),
    ],
)
def test_errors_name_no_option_that_rewire_lacks(candidates, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        offered(candidates)
    assert not re.search(r"(source|target|format|weight|header|id)=|--", str(caught.value))
