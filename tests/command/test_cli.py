"""The command, as a user runs it."""

import csv
import json
import subprocess
import sys

import pytest

import fjsway
from fjsway._base.tuning import tuning
from fjsway._command.main import main


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "e.csv").write_text("source,target\nana,bo\nbo,=cy\n")
    (tmp_path / "n.csv").write_text("id,opinion\nana,0.1\nbo,0.3\n=cy,0.9\n")
    return ["e.csv", "n.csv"]


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_example_runs_in_a_new_process():
    command = [sys.executable, "-m", "fjsway", "flip", "--example", "karate"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "34 nodes, 78 edges, undirected, unweighted" in done.stdout
    assert "Flipped up with 2 stooges" in done.stdout
    assert done.stderr == ""


def test_flip_writes_the_changes_that_it_prints(files, capsys):
    assert main(["flip", *files, "--json", "--out", "changes.csv"]) == 0
    printed = json.loads(capsys.readouterr().out)
    written = [{"id": r["id"], "resistance": float(r["resistance"])} for r in rows("changes.csv")]
    assert printed["status"] == "flipped"
    assert [change["resistance"] for change in printed["changes"]] == [
        change["resistance"] for change in written
    ]
    assert [change["id"].lstrip("'") for change in written] == printed["stooges"]


def test_equilibrium_writes_every_node_and_no_formula(files):
    assert main(["equilibrium", *files, "--directed", "--out", "x.csv"]) == 0
    written = {row["id"]: float(row["opinion"]) for row in rows("x.csv")}
    assert written == pytest.approx({"ana": 0.35, "bo": 0.6, "'=cy": 0.9})


def test_shift_passes_its_flags_on(capsys):
    flags = "--budget 3 --method lazy-greedy --phi 0.5 --direction down --quantile 0.7 --json"
    main(["shift", "--example", "karate", "--self-weight", "2", *flags.split()])
    karate = fjsway.example()
    net = fjsway.Network(karate.adjacency, karate.opinions, self_weight=2)
    expected = fjsway.shift(net, 3, "lazy-greedy", direction="down", quantile=0.7, phi=0.5)
    assert json.loads(capsys.readouterr().out)["median"] == expected.median


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("flip", "either EDGES"),
        ("flip e.csv", "holds no opinions"),
        ("flip e.csv", "--opinions normal"),
        ("bench --sizes 1,000", "as 100000 or 1e5"),
        ("bench --sizes 20.5", "whole number"),
        ("bench e.csv n.csv --sizes 100", "either a network or sizes"),
        ("bench --directed", "takes no directed"),
        ("bench --methods magic", "method must be"),
        ("flip missing.csv n.csv", "missing.csv: No such file"),
        ("flip . n.csv", "Is a directory"),
        ("flip e.csv n.csv --out n.csv", "would overwrite an input"),
        ("flip e.csv n.csv --out nowhere/x.csv", "does not exist"),
        ("flip e.csv n.csv --resistance 2", "outside [0, 1]"),
        ("flip e.csv n.csv --threshold nan", "NaN"),
        ("shift e.csv n.csv --budget -1", "must not be negative"),
        ("shift e.csv n.csv", "--budget"),
        ("flip e.csv n.csv --norm 3", "0, 1, 2 or inf"),
        ("flip e.csv n.csv --min-resistance 0.7", "0.7"),
        ("flip e.csv n.csv --max-resistance most", "most"),
        ("compare e.csv n.csv --objective mean", "give a --budget"),
        ("flip e.csv n.csv --method magic", "invalid choice"),
    ],
)
def test_an_error_is_one_line_and_a_failing_exit(files, capsys, line, cause):
    try:
        code = main(line.split())
    except SystemExit as stop:
        code = stop.code
    out, err = capsys.readouterr()
    assert code in (1, 2)
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


def printed(capsys, line):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def test_the_other_questions_have_flags(capsys):
    net = fjsway.example()
    facts = printed(capsys, "equilibrium --example karate")
    assert (facts["version"], facts["conflict"]) == (
        2,
        pytest.approx(fjsway.measures(net).conflict),
    )

    facts = printed(capsys, "flip --example karate --norm inf --max-resistance 0.5")
    expected = fjsway.flip(net.replace(resistance_range=(0, 0.5)), norm=float("inf"))
    assert (facts["norm"], facts["spent"]) == ("infinity", expected.spent)

    line = "--example karate --budget 2 --objective polarisation --direction down"
    facts = printed(capsys, f"shift {line} --method greedy")
    expected = fjsway.shift(net, 2, "greedy", direction="down", objective="polarization")
    assert (facts["objective"], facts["value"]) == ("polarization", expected.value)
    runs = {run["method"]: run["value"] for run in printed(capsys, f"compare {line}")["runs"]}
    assert list(runs) == ["search", "greedy", "lazy-greedy", "ascent"]
    assert runs["greedy"] == expected.value

    facts = printed(capsys, "harden --example karate --budget 1 --stooge both --effort 0.1")
    assert facts["after"]["stooge"] == "both"
    runs = printed(capsys, "compare --example karate --stooge opinion")["runs"]
    assert [run["status"] for run in runs] == ["flipped"] * 3


@pytest.mark.parametrize(
    "command", ["equilibrium", "flip", "shift --budget 1", "harden --budget 1"]
)
@pytest.mark.parametrize("network", ["e.csv", "--example trap"])
def test_every_command_makes_opinions_up(files, capsys, command, network):
    facts = printed(capsys, f"{command} {network} --opinions uniform --seed 3")
    assert "synthetic opinions (uniform, seed 3)" in facts["network"]["summary"]


def test_compare_leaves_out_what_is_too_slow_and_says_so(capsys, monkeypatch):
    monkeypatch.setattr(tuning, "work_a_minute", 5e4)
    assert main(["compare", "--example", "karate"]) == 0
    out = capsys.readouterr().out
    assert all(f"Left out {name}: it is slow" in out for name in ("greedy", "huber", "sigmoid"))
    assert "\nlazy-greedy " in out and "\ngreedy " not in out
