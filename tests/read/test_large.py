"""The core's reader and merger, cut into tiny blocks and tasks, against plain Python."""

import csv
import gzip
import io
import random
import sys
import tracemalloc
from collections import Counter

import numpy as np
import pytest

import fjsway
from fjsway import _core
from fjsway._base import run
from fjsway._base.tuning import tuning
from fjsway._read import decoded

NAMES = {
    "dense": list(range(1, 30)),
    "sparse": [0, -7, 2**63 - 1, -(2**63), 10**8, 12345678, *(7**k for k in range(1, 22))],
    "integers until a name": [*range(40), "007"],
    "text": [
        "ana",
        "zoë",
        "#tag",
        "a,b",
        "a;b c",
        'the "one"',
        "two\nlines",
        "x" * 70,
        "日本",
        "7",
    ],
}


@pytest.fixture
def cut(monkeypatch):
    def into(rng):
        monkeypatch.setattr(tuning, "block_bytes", rng.choice([1, 50, 400, 10**6]))
        monkeypatch.setattr(_core.tuning, "piece_bytes", rng.choice([1, 30, 200, 10**6]))
        monkeypatch.setattr(_core.tuning, "bucket_entries", rng.choice([1, 20, 10**6]))

    return into


def written(rows, rng, separator, ending):
    """The text, with comments and blank lines strewn in, and the line of each row."""
    text, lines = "", []
    for row in rows:
        lines.append(text.count("\n") + 1)
        quoting = csv.QUOTE_ALL if rng.random() < 0.1 else csv.QUOTE_MINIMAL
        line = io.StringIO()
        csv.writer(line, delimiter=separator, lineterminator="\n", quoting=quoting).writerow(row)
        text += line.getvalue() + rng.choice([""] * 20 + ["\n", " \n", '# a, "remark\n', "%\n"])
    return text.replace("\n", ending), lines


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("kind", NAMES)
def test_what_the_csv_module_wrote_is_read_back(load, cut, kind, separator):
    names = NAMES[kind]
    label = str if kind in ("text", "integers until a name") else int
    for seed in range(25):
        cut(rng := random.Random(seed))
        weights = [1, 2.5, 1e-7, 1 / 3, 12345678901234567890, *["+2"] * (seed % 5 == 0)]
        rows = [[*rng.choices(names, k=2), rng.choice(weights), "1:2"] for _ in range(80)]
        expected = Counter()
        for u, v, weight, _ in rows:
            expected[label(u), label(v)] += float(weight)
        ending, top = rng.choice(["\n", "\r\n", "\r"]), [["source", "target", "weight", "time"]]
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
        nodes = written([["id", "opinion"], *([name, 0.5] for name in names)], rng, ",", "\n")[0]
        options = {"directed": True, "threads": 1 + seed % 3}
        data = written(top + rows, rng, separator, ending)[0].encode(encoding)
        found = load(gzip.compress(data) if seed % 2 else data, nodes, **options)
        assert (found.edges, found.net.nodes) == (expected, tuple(map(label, names))), seed

        row = rng.randrange(len(rows))
        rows[row][2] = rng.choice([-1, "x", ""])
        text, lines = written(top + rows, rng, separator, ending)
        if rows[row][2] != "" or separator != " ":
            with pytest.raises(ValueError, match=f"line {lines[row + 1]}: the weight"):
                load(text.encode(encoding), nodes, **options)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("mutual", ["same", "add"])
@pytest.mark.parametrize("weight", [None, False])
def test_merging_follows_the_rules_for_edges(build, cut, directed, mutual, weight):
    for seed in range(40):
        cut(rng := random.Random(seed))
        size = rng.choice([1, 2, 7, 64, 300])
        pairs = [
            (rng.randrange(size), rng.randrange(size)) for _ in range(rng.choice([4, 30, 200]))
        ]
        listed = np.zeros((size, size))
        rows = [(u, v, 1 if weight is False else rng.choice([0, 1, 1, 1, 2])) for u, v in pairs]
        for u, v, w in rows:
            listed[u, v] += w
        both = (listed > 0) & (listed.T > 0)
        expected = np.maximum(listed, listed.T)
        if directed or mutual == "add":
            expected = listed if directed else listed + listed.T - np.diag(listed.diagonal())
        options = {"directed": directed, "mutual": mutual, "weight": weight, "format": "edgelist"}
        if (
            not directed
            and (mutual, weight) == ("same", None)
            and np.any((listed != listed.T)[both])
        ):
            with pytest.raises(ValueError, match="one way and"):
                build(rows, np.zeros(size), **options)
            continue
        found = build(rows, np.zeros(size), **options)
        assert found.net.adjacency.has_canonical_format
        assert np.array_equal(
            found.net.adjacency.toarray(), expected > 0 if weight is False else expected
        )
        distinct = np.count_nonzero(
            np.triu(expected) if mutual == "add" and not directed else listed
        )
        repeats = sum(w > 0 for _, _, w in rows) - distinct
        assert (
            (f"; {repeats} repeated" in found.summary) if repeats else "repeat" not in found.summary
        )


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (b"1," + b"2" * (2 << 20) + b"\n", "a cell is longer than the limit of 1 MiB"),
        (b"1," + b"2" * (70 << 20), "longer than the limit of 64 MiB for a line"),
        (b'1,"2\n' + b"1,2\n" * (1 << 20), "a quotation mark is never closed"),
        (b'1,"2\n"1","2"\n', "a quotation mark is never closed"),
        (b"1,\xff\n\xc3\xa9,1\n", "not utf-8 text"),
        (b"1,\0\n", "binary data"),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("above", [1, 300_000])
def test_faults_are_found_at_any_depth(load, monkeypatch, row, cause, above):
    monkeypatch.setattr(tuning, "block_bytes", 1 << 18)
    with pytest.raises(ValueError, match=f"^edges, line {above + 2}: {cause}"):
        load(b"source,target\n" + b"1,2\n" * above + row, {1: 0, 2: 1})


def test_an_assumed_encoding_must_hold_to_the_end(load, monkeypatch):
    monkeypatch.setattr(tuning, "block_bytes", 1000)
    text = "from,to\n" + "a,b\n" * 30_000 + "zoë,a\n" + "a,b\n" * 30_000
    nodes = {"a": 0, "b": 1, "zoë": 1}
    assert "read as Windows-1252" in load(text.encode("cp1252"), nodes).summary
    with pytest.raises(ValueError, match="line 60003: not cp1252 text"):
        load(text.encode("cp1252") + "zoë,b\n".encode(), nodes)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_text_is_never_held_whole(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(tuning, "block_bytes", 1 << 16)
    text = b"from,to,remark\n" + b"".join(b"1,2,%0400d\n" % i for i in range(50_000))
    (tmp_path / "e").write_bytes(pack(text))
    tracemalloc.start()
    net = fjsway.read_network(tmp_path / "e", {1: 0, 2: 1}, weight=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "49,999 repeated" in net.summary() and peak < len(text) / 4


def test_a_line_is_refused_before_the_rest_is_read(tmp_path, monkeypatch):
    (tmp_path / "e").write_bytes(b"a" * (30 << 20))
    monkeypatch.setattr(decoded.Text.blocks, "__defaults__", (0, 1 << 20))
    tracemalloc.start()
    with pytest.raises(ValueError, match="limit of 1 MiB for a line"):
        fjsway.read_network(tmp_path / "e", opinions="normal")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 << 20


def test_reading_shows_progress_and_can_be_stopped(load, monkeypatch, capsys):
    monkeypatch.setattr(tuning, "block_bytes", 1 << 12)
    monkeypatch.setattr(run, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(run, "_REDRAW_SECONDS", 0)
    text, nodes = "from,to\n" + "1,2\n" * 102_400, {1: 0, 2: 1}
    load(text, nodes)
    assert not capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    load(text, nodes)
    assert "read: 50%" in capsys.readouterr().err
    calls = iter(range(10**6))
    with run.stopping_when(lambda: next(calls) > 20), pytest.raises(InterruptedError):
        load(text, nodes)
