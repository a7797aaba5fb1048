"""bench. No test here depends on how fast anything is."""

import csv
import json
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fjsway
from fjsway import generators
from fjsway._analyse.bench import baselines, stages, trial
from fjsway._analyse.bench.bench import _CHECKPOINT
from fjsway._analyse.sweep.checkpoint import Checkpoint
from fjsway._command.main import main

GOAL = {"budget": None, "time_limit": 60, "folder": ""}


def figures(job):
    return {name: value for news in job for name, value in news.items()}


def test_the_command_times_a_bare_edge_list_and_resumes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    edges = np.column_stack(fjsway.example().adjacency.nonzero())
    np.savetxt("club.txt.gz", 10 * edges, "%d", header="FromNodeId ToNodeId")
    line = "bench club.txt.gz --opinions normal --methods lazy-greedy --checkpoint runs.jsonl"
    assert main([*line.split(), "--json", "--out", "t.csv"]) == 0
    jobs = json.loads(capsys.readouterr().out)["jobs"]
    assert [job["job"] for job in jobs] == ["read", "build", "equilibrium", "flip, lazy-greedy"]
    for job in jobs:
        assert job["agrees"] and job["ratio"] == job["baseline_seconds"] / job["seconds"]
        assert job["products"] > 0 and job["peak_mb"] > 10 and "SciPy" in job["machine"]
    flip = fjsway.flip(fjsway.read_network("club.txt.gz", opinions="normal"), method="lazy-greedy")
    assert jobs[-1]["stooges"] == jobs[-1]["baseline_stooges"] == flip.l0 > 0
    with open("t.csv", newline="") as file:
        assert [float(row["seconds"]) for row in csv.DictReader(file)] == [
            j["seconds"] for j in jobs
        ]

    monkeypatch.setattr(trial.Trial, "run", lambda *_: pytest.fail("a job ran again"))
    assert main([*line.split(), "--out", "t.png"]) == 0
    assert f"{flip.l0} ({flip.l0})" in capsys.readouterr().out
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="not a sweep's checkpoint"):
        fjsway.sweep(fjsway.example(), checkpoint="runs.jsonl")


def test_generated_graphs_on_an_executor():
    with ThreadPoolExecutor(2) as pool:
        rows = fjsway.bench(sizes=50, methods="degree", budget=3, executor=pool)
    assert [(r["status"], r["agrees"]) for r in rows] == [("done", True)] * 3 + [("shifted", True)]
    assert rows[-1]["median"] == fjsway.shift(generators.power_law(50), 3, "degree").median
    assert pickle.loads(pickle.dumps(rows)) == rows and "<table" in rows._repr_html_()


def run_with(monkeypatch, code, kind="build"):
    """A trial whose process does something else."""
    prelude = "import sys, time, os; out = open(sys.argv[1] + '/figures', 'a', buffering=1); "
    monkeypatch.setattr(trial, "_SERVE", prelude + code)
    return trial.Trial("", None, {"given": {"time_limit": 0.05}}, kind).run(fjsway.example())


def test_a_job_that_hangs_is_cut_short_and_keeps_what_it_had(monkeypatch):
    def hanging(**news):
        return run_with(monkeypatch, f"print({json.dumps(news)!r}, file=out); time.sleep(600)")

    assert hanging(stage="fjsway")["status"] == "cut short"
    late = hanging(stage="baseline", seconds=0.01)
    assert (late["status"], late["seconds"], late["baseline_cut_short"]) == ("done", 0.01, True)


def test_a_process_that_dies_is_an_error(monkeypatch):
    record = run_with(monkeypatch, "sys.exit('no memory')")
    assert record["status"] == "error" and "no memory" in record["error"]


def test_a_method_that_runs_out_of_time_says_so():
    job = stages._method(generators.grid(), "random", **GOAL | {"time_limit": 0})
    assert figures(job)["status"] == "cut short"


def test_wrong_answers_are_caught(monkeypatch, tmp_path):
    net = fjsway.example()
    wrong = replace(fjsway.flip(net), opinions=net.opinions)
    monkeypatch.setattr(stages, "_best", lambda work: (1.0, work()))
    monkeypatch.setattr(stages, "flip", lambda *_, **__: wrong)
    monkeypatch.setattr(stages, "equilibrium", lambda net, **_: fjsway.equilibrium(net) + 1e-7)
    monkeypatch.setattr(stages, "read_network", lambda **_: generators.star(34))
    jobs = stages._build(net), stages._equilibrium(net, "auto"), stages._read(net, str(tmp_path))
    for job in (*jobs, stages._method(net, "auto", **GOAL)):
        assert figures(job)["agrees"] is False


def test_every_route_settles_where_fjsway_does():
    karate = fjsway.example()
    net = fjsway.Network(np.pad(karate.adjacency.toarray(), (0, 1)), [*karate.opinions, 3], 0.2, 2)
    routes = baselines.routes(net)
    assert len(routes) == 3
    for route in routes.values():
        assert route(1e-13) == pytest.approx(fjsway.equilibrium(net), abs=1e-9)


def test_version_1_of_the_checkpoint_opens(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "stored" / "bench-1.jsonl", tmp_path)
    with Checkpoint(path, _CHECKPOINT) as store:
        assert [run["status"] for run in store.load().values()] == ["done", "done", "flipped"]
