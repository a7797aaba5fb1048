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
from fjsway import fast, generators
from fjsway._analyse.bench import baselines, readers, stages, trial
from fjsway._analyse.bench.bench import _Checkpoint, _row
from fjsway._analyse.bench.clock import peak_megabytes
from fjsway._command.main import main
from fjsway.reference import _greedy, _inverse, _polarization
from tests import oracle

GOAL = {"budget": None, "time_limit": 60, "folder": ""}
STORED = Path(__file__).parents[1] / "stored"
WAYS = ("dense inverse", "sparse LU", "iterated columns")


def figures(job):
    return {name: value for news in job for name, value in news.items()}


def arrays(net):
    return baselines.listening(net.adjacency, net.self_weight), net.resistance, net.opinions


def test_the_command_times_a_bare_edge_list_and_resumes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    edges = np.column_stack(fjsway.example().adjacency.nonzero())
    np.savetxt("club.txt.gz", 10 * edges, "%d", header="FromNodeId ToNodeId")
    line = "bench club.txt.gz --opinions normal --methods lazy-greedy --checkpoint runs.jsonl"
    assert main([*line.split(), "--json", "--out", "t.csv"]) == 0
    jobs = json.loads(capsys.readouterr().out)["jobs"]
    assert [job["job"] for job in jobs] == ["read", "build", "equilibrium", "flip, lazy-greedy"]
    assert [jobs[1]["baseline"], jobs[3]["baseline"]] == ["row scaling", "dense inverse"]
    for job in jobs:
        assert job["agrees"] and job["ratio"] == job["baseline_seconds"] / job["seconds"]
        assert job["products"] > 0 and "SciPy" in job["machine"]
        assert job["peak_mb"] is None if peak_megabytes() is None else job["peak_mb"] > 10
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
    assert len(routes) == 4
    W, alpha, s = arrays(net)
    for route in (*routes.values(), *baselines.bare_routes(W, alpha, alpha * s, s).values()):
        assert route(1e-13) == pytest.approx(fjsway.equilibrium(net), abs=1e-9)


def naive_greedy(net, k, score):
    """A dense solve for each end of each node."""
    W, alpha = oracle.dense_w(net), net.resistance.copy()
    for _ in range(k):
        free = np.flatnonzero(alpha == net.resistance)
        trials = [np.where(np.arange(len(net)) == u, end, alpha) for u in free for end in (0, 1)]
        alpha = max([alpha, *trials], key=lambda a: score(oracle.solve(W, a, net.opinions)))
    return alpha


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("seed", range(4))
def test_the_greedy_rivals_choose_the_same_stooges(monkeypatch, way, seed):
    for module in (_greedy, _polarization):
        monkeypatch.setattr(module, "best_way", lambda *_: way)
        monkeypatch.setattr(module, "DELAY", 3)
    monkeypatch.setattr(_inverse, "_FILLS_IN", 0 if seed == 3 else np.inf)
    net = oracle.smooth_network(seed, 80 + seed % 2, directed=seed > 1)
    net = net.replace(resistance=np.append([0, 1, 1, 0.995], net.resistance[4:]))
    given = arrays(net)

    full = _greedy.raise_median(*given, 6)
    assert np.array_equal(full, naive_greedy(net, 6, np.median))
    assert np.array_equal(full, fjsway.shift(net, 6, "greedy").resistance)
    for phi in (None, 0.8):
        rival = _greedy.raise_median(*given, 36, phi, 0.54)
        assert np.array_equal(rival, fast.lazy_greedy(*given, 36, phi, theta=0.54))

    calm = _polarization.lower_polarization(*given, 6)
    assert np.array_equal(calm, naive_greedy(net, 6, lambda x: -x.var()))
    ours = fjsway.shift(net, 6, "greedy", objective="polarization", direction="down")
    assert np.array_equal(calm, ours.resistance)


def test_the_polarization_rival_stops_at_a_consensus():
    net = fjsway.example()
    ours = fjsway.shift(net, 34, "greedy", objective="polarization", direction="down")
    assert (
        np.sum(_polarization.lower_polarization(*arrays(net), 34) != net.resistance) == ours.l0 < 34
    )


def test_a_rival_is_chosen_that_fits_in_memory_and_can_answer(monkeypatch):
    def rival(net):
        return baselines.twin(net, "greedy", 2, 0.5, 1)

    assert _inverse.fits(100) and not _inverse.fits(10**7)
    assert rival(generators.grid())[0] == "dense inverse"
    assert rival(generators.grid().replace(resistance=0)) is None
    monkeypatch.setattr(_inverse, "fits", lambda _: False)
    assert rival(generators.grid())[0] == "sparse LU"
    assert rival(generators.gnp(40, 0.5))[0] == "iterated columns"


@pytest.mark.parametrize(
    "text",
    [
        "source,target\n0,1\n1,2\n1,3\n",
        "% note\n# from to\n900\t7\t1\n7\t-2\t1\n7\t50\t1\n",
        "source target\nana bo\nbo cy\nbo di\n",
    ],
)
def test_the_rival_readers_find_the_same_graph(tmp_path, monkeypatch, text):
    (path := tmp_path / "edges.txt").write_text(text)
    found = readers.readers(str(path), directed=False)
    assert list(found) == ["PyArrow", "loadtxt"]
    for read in found.values():
        assert readers.degrees(read()).tolist() == [1, 1, 1, 3]
        assert read().sum(axis=1) == pytest.approx(1)
    monkeypatch.setattr(readers, "find_spec", lambda _: None)
    assert list(readers.readers(str(path), directed=False)) == ["loadtxt"]


def test_a_file_that_is_no_edge_list_has_no_rival_reader(tmp_path):
    (path := tmp_path / "edges.npy").write_bytes(b"\x93NUMPY")
    assert readers.readers(str(path), directed=False) == {}


def test_version_1_of_the_checkpoint_opens_and_names_the_rivals_that_it_faced(tmp_path):
    runs = list(_Checkpoint(shutil.copy(STORED / "bench-1.jsonl", tmp_path)).load().values())
    assert [run["status"] for run in runs] == ["done", "done", "flipped"]
    head, jobs = {"network": "club", "nodes": 34, "edges": 78}, ("build", "equilibrium", "flip")
    text = str(fjsway.Benchmark(head | _row(*pair) for pair in zip(jobs, runs, strict=True)))
    assert "W and X" in text and "club, build: a faster rival exists" in text
    assert text.count("a faster rival exists") == 1


def test_a_released_pickle_opens():
    rows = pickle.loads((STORED / "bench-2.pickle").read_bytes())
    assert [row["baseline"] for row in rows[::2]] == ["W and X", "reference"]
    assert rows.summary().count("a faster rival exists") == 2
