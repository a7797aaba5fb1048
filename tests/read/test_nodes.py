"""Opinions land on the right nodes, from any table or list of them."""

import io
import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
import scipy.io

EDGES = "source,target\n1,2\n2,3\n3,4\n"
OPINIONS = {1: 0.25, 2: 0.5, 3: 1.0, 4: 0.75}
VALUES = list(OPINIONS.values())
SERIES = pd.Series(OPINIONS)
FRAME = pd.DataFrame({"opinion": SERIES, "age": [30, 31, 30, 44]})

WITH_IDS = {
    "series": SERIES[::-1].to_csv(),
    "index": FRAME[::-1].to_csv(),
    "named index": FRAME.rename_axis("person").to_csv(),
    "R's vector": '"x"\n"2" 0.5\n"1" 0.25\n"3" 1\n"4" 0.75\n',
    "R's csv": '"","x"\n"2",0.5\n"1",0.25\n"3",1\n"4",0.75\n',
    "floats": partial(np.savetxt, X=SERIES[::-1].reset_index()),
    "counted": "4\n2 0.5\n1 0.25\n3 1\n4 0.75\n",
    "mixed spaces": "2\t0.5\n1 0.25\n3\t1\n4\t0.75\n",
    "netzschleuder": "# index, name, opinion\n1,4,0.25\n2,3,0.5\n3,2,1\n4,1,0.75\n",
    "second id column": "id,name,opinion\na,1,0.25\nb,2,0.5\nc,3,1\nd,4,0.75\n",
    "parquet range": FRAME.set_axis(pd.RangeIndex(1, 5)).to_parquet(),
    "parquet index": FRAME.iloc[[2, 0, 3, 1]].to_parquet(),
    "xlsx": FRAME[::-1].to_excel,
    "npy": lambda file: np.save(file, SERIES[::-1].reset_index()),
    "json": json.dumps(OPINIONS),
    "json columns": FRAME[::-1].to_json(),
    "json records": FRAME.reset_index(names="id").to_json(orient="records"),
    "dict": OPINIONS,
    "series object": SERIES[::-1],
    "frame object": FRAME[::-1],
    "open file": io.StringIO(SERIES.to_csv()),
}
IN_ORDER = {
    "lines": "0.25\n0.5\n1\n0.75\n",
    "headed": "stance\n0.25\n0.5\n1\n0.75\n",
    "one row": "0.25,0.5,1,0.75\n",
    "savetxt": partial(np.savetxt, X=VALUES),
    "npy": lambda file: np.save(file, VALUES),
    "npz": lambda file: np.savez(file, s=VALUES),
    "mat": lambda file: scipy.io.savemat(file, {"s": VALUES}),
    "mtx": lambda file: scipy.io.mmwrite(file, np.c_[VALUES]),
    "pajek": "*Vertices 4\n0.25\n0.5\n1\n0.75\n",
    "parquet": pd.DataFrame({"opinion": VALUES}).to_parquet(),
    "array": np.array(VALUES),
}


@pytest.mark.parametrize("style", WITH_IDS)
def test_tables_with_ids(load, style):
    assert load(EDGES, WITH_IDS[style]).opinions == OPINIONS


@pytest.mark.parametrize("style", IN_ORDER)
def test_opinions_without_ids(load, style):
    found = load(EDGES, IN_ORDER[style])
    assert (found.opinions, found.warnings) == (OPINIONS, "")
    assert "nodes 1 to 4" in found.summary
    assert load("0 1\n1 3\n", IN_ORDER[style], header=False).opinions == dict(enumerate(VALUES))


@pytest.mark.parametrize(
    ("edges", "nodes", "cause"),
    [
        ("1,2\n2,3\n", IN_ORDER["lines"], "from 0 or from 1"),
        ("1,2\n2,9\n", IN_ORDER["lines"], "numbers its nodes from 1 to 9"),
        ("from,to\na,b\n", IN_ORDER["lines"], "names its nodes"),
        ("0 1\n1 2\n", "0\n0.5\n0.25\n1\n", "could be an opinion.* or a header"),
        (EDGES, ",id,opinion\n1,4,0\n2,3,0\n3,2,0\n4,11,1\n", "no opinion: 1"),
        (EDGES, "id,opinion\n1,yes\n2,no\n3,maybe\n4,no\n", "line 4: .*'maybe' has no number"),
    ],
)
def test_opinions_that_cannot_be_placed(load, edges, nodes, cause):
    with pytest.raises(ValueError, match=cause):
        load(edges, nodes)


@pytest.mark.parametrize("header", ["id,opinion\n", "who,vote\n", ""])
@pytest.mark.parametrize("words", [("Yes", "no"), ("TRUE", "FALSE"), ("Y", "N")])
def test_yes_and_no(load, header, words):
    found = load(EDGES, header + "".join(f"{node},{words[node % 2]}\n" for node in OPINIONS))
    assert found.opinions == {1: 0, 2: 1, 3: 0, 4: 1}
    assert "read as 1 and 0" in found.summary


def test_columns_without_a_header(load):
    rows = "".join(f"{node},{value},0.9,{node + 10}\n" for node, value in OPINIONS.items())
    found = load(EDGES, rows)
    assert (found.opinions, set(found.net.resistance)) == (OPINIONS, {0.9})
    assert "'column 3' as resistance" in found.warnings
    assert "not used: 'column 4'" in found.summary
    named = load(EDGES, rows, opinion="column 3")
    assert (set(named.net.opinions), set(named.net.resistance), named.warnings) == (
        {0.9},
        {0.5},
        "",
    )


@pytest.mark.parametrize("write", ["to_csv", "to_excel", "to_parquet"])
def test_a_guessed_column_is_named_in_every_format(load, write):
    frame = pd.DataFrame({"id": list(OPINIONS), "community": [0, 0, 1, 1]})
    found = load(EDGES, partial(getattr(frame, write), index=False))
    assert "took 'community' as opinion (opinion= or --opinion-column" in found.summary


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ([1, 5, 2, -99], "-99"),
        ([0.2, 0.9, 0.4, 999], "999"),
        ([0, 100, 40, -99], "-99"),
        ([1, 4, 9, 2], "9"),
        ([0, 100, 99, 40], ""),
        ([-100, 100, -99, 40], ""),
        ([1, 9, 5, 7], ""),
        ([-1, 0, 1, 1], ""),
    ],
)
def test_codes_for_a_missing_answer(load, build, values, code):
    nodes = "id,opinion\n" + "".join(f"{i},{value}\n" for i, value in enumerate(values, 1))
    for found in (load(EDGES, nodes), build(np.ones((4, 4)), values)):
        assert (f"{code}, the opinion of 1 node" in found.warnings) if code else not found.warnings


@pytest.mark.parametrize("name", ['"# 1 fan"', '"% off"', '"#"'])
def test_a_quoted_mark_starts_no_comment(load, name):
    for header in (0, 1):
        edges = "source,target\n" * header + f"{name},b\nb,c\n"
        found = load(edges, "id,opinion\n" * header + f"{name},0\nb,1\nc,1\n")
        assert found.edges == {(name[1:-1], "b"): 1, ("b", "c"): 1}
