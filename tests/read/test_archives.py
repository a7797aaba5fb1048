"""Compressed files, archives and open files."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from pathlib import Path

import pytest

import fjsway
from fjsway._base import limits
from fjsway._command.main import main

EDGES, NODES = b"source,target\n1,2\n", b"id,opinion\n1,0\n2,1\n"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(members, mode="w:bz2"):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode=mode) as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return stream.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"a/x.csv": data, "__MACOSX/a/._x.csv": b"\0", "README": b"."}),
    "tar": lambda data: tarred({"./x": data}, "w:xz"),
    "gzip in a zip": lambda data: zipped({"x.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize("kind", PACKERS)
def test_one_file_however_it_is_packed(load, monkeypatch, kind):
    pack = PACKERS[kind]
    found = load(pack(EDGES), pack(NODES))
    assert (found.edges, found.opinions) == ({(1, 2): 1}, {1: 0, 2: 1})
    with pytest.raises(ValueError, match=r"^edges: damaged"):
        load(pack(EDGES)[:-12], NODES)
    monkeypatch.setattr(limits, "UNPACKED", limits.UNPACKED._replace(free=1000))
    with pytest.raises(ValueError, match="unpacks to over 200 times"):
        load(pack(EDGES + b"\n" * 3_000_000), NODES)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_archives_of_several_files(load, tmp_path, pack):
    members = {"d/out.d": EDGES, "d/nodes.csv": NODES, "d/ent.d": b"x", "d/meta.d": b"x"}
    found = load(pack(members))
    assert found.opinions == {1: 0, 2: 1}
    assert "files in the archive not used: 'ent.d', 'meta.d'" in found.summary
    (tmp_path / "two").write_bytes(pack({"d/a.csv": NODES, "d/b.csv": EDGES}))
    with pytest.raises(ValueError, match=r"holds 'd/a\.csv', 'd/b\.csv'; name the file of edges"):
        load(tmp_path / "two")
    found = load(tmp_path / "two/b.csv", tmp_path / "two/d/a.csv")
    assert (found.edges, "archive" in found.summary) == ({(1, 2): 1}, False)
    assert main(["equilibrium", "two/b.csv", "two/a.csv", "--out", "two"]) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["edges", "two"]


def test_what_cannot_be_unpacked_within_bounds(load):
    with pytest.raises(ValueError, match="not packed by deflate"):
        load(zipped({"x": EDGES}, zipfile.ZIP_BZIP2), NODES)
    data = EDGES
    for _ in range(6):
        data = gzip.compress(data)
    with pytest.raises(ValueError, match="more than 4 times over"):
        load(data, NODES)


def test_open_files(load, tmp_path):
    (tmp_path / "e.gz").write_bytes(gzip.compress("zoë,bo\n".encode()))
    for opener, mode in ((open, "rb"), (gzip.open, "rb"), (gzip.open, "rt")):
        with opener("e.gz", mode, **({"encoding": "utf-8"} if mode == "rt" else {})) as file:
            assert load(file, io.StringIO("bo,0\nzoë,1\n")).edges == {("bo", "zoë"): 1}
            assert not file.closed
    with pytest.raises(TypeError, match="give a graph object to Network"):
        load([(1, 2)], NODES)


def test_the_flags_for_what_bytes_cannot_tell(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "e").write_text("1 2 3\n2 3 1\n3 1 2\n")
    (tmp_path / "n").write_text("0,1\n1,0.1\n2,0.2\n3,0.9\n")
    assert main(["equilibrium", "e", "n", "--format", "adjlist", "--node-header"]) == 0
    assert "3 nodes, 3 edges, undirected, unweighted" in capsys.readouterr().out
    assert main(["equilibrium", "e", "n", "--format", "edgelist", "--header", "--node-header"]) == 0
    assert "3 nodes, 2 edges, undirected, weighted" in capsys.readouterr().out


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_every_stream_of_a_joined_file_counts(load, pack):
    first, second = pack(EDGES), pack(b"2,2\n")
    for padding in (b"", bytes(4), bytes(200_000)):
        assert len(load(padding.join([first, pack(b""), second, b""]), NODES).edges) == 2
    flipped = [second[:at] + bytes([second[at] ^ 4]) + second[at + 1 :] for at in (0, 12, -6)]
    for damaged in (*flipped, *(second[:cut] for cut in range(1, len(second)))):
        with pytest.raises(ValueError, match=r"^edges: damaged"):
            load(first + damaged, NODES)


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_joined_files_keep_no_byte_order_mark(load, end):
    parts = [b"\xef\xbb\xbfsource,target\n" + row for row in (b"1,2\n", b"2,2\n")]
    assert load(b"".join(parts).replace(b"\n", end), NODES).edges == {(1, 2): 1, (2, 2): 1}


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    (home / "g.zip").write_bytes(zipped({"a": EDGES, "b": NODES}))
    net = fjsway.read_network("~/g.zip/a", Path("~/g.zip/b"))
    fjsway.flip(net).to_json("~/result.json")
    assert (
        fjsway.read_result("~/result.json").nodes == fjsway.read_result(home / "result.json").nodes
    )
    assert main(["equilibrium", "~/g.zip/a", "~/g.zip/b", "--out=~/g.zip"]) == 1
    assert main(["equilibrium", "~/g.zip/a", "~/g.zip/b", "--out=~/out.csv"]) == 0
    fjsway.bench(net, methods=["greedy"], checkpoint="~/runs")
    assert {path.name for path in home.iterdir()} == {"g.zip", "result.json", "out.csv", "runs"}
    (tmp_path / "~").mkdir()
    fjsway.flip(net).to_csv("~/here.csv")
    assert (tmp_path / "~/here.csv").exists()
