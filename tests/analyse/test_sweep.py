"""Sweeps give the same table wherever they run, and resume."""

import json
import multiprocessing
import os
import re
import signal
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import pytest

import fjsway
from fjsway._analyse.sweep import backends
from fjsway._analyse.sweep.job import Job
from fjsway._base import run
from fjsway._command.main import main

NETWORKS = {name: fjsway.example(name) for name in ("karate", "grid", "trap")}
PLAN = (NETWORKS, ["lazy-greedy", "random", "tree"], [None, 3], range(2))


def untimed(runs):
    return [row | {"seconds": None} for row in runs]


@pytest.fixture(scope="module")
def serial():
    return untimed(fjsway.sweep(*PLAN))


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(**settings, dashboard_address="127.0.0.1:0") as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_rows_match_single_calls_and_failures_are_rows(serial):
    assert len(serial) == 3 * 3 * 2 * 2
    for row in serial:
        if row["method"] == "tree":
            assert (row["status"], row["l0"]) == ("error", None)
            assert "no hierarchy" in row["error"]
        elif row["budget"]:
            result = fjsway.shift(NETWORKS[row["network"]], 3, row["method"], seed=row["seed"])
            assert (row["median"], row["stooges"]) == (result.median, result.stooges)


@pytest.mark.parametrize(
    "pool",
    [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, multiprocessing.get_context("spawn"))],
)
def test_pools_give_the_serial_table(serial, pool):
    with pool(2) as executor:
        assert untimed(fjsway.sweep(*PLAN, executor=executor)) == serial


def test_a_worker_without_the_callers_files_still_gets_its_networks(serial, monkeypatch):
    threads = set()

    class Elsewhere:
        def submit(self, function, job, parcel):
            parcel.path.unlink(missing_ok=True)
            threads.add(job.arguments["threads"])
            future = Future()
            future.set_result(function(job, parcel))
            return future

    monkeypatch.setattr(backends, "_received", {})
    assert untimed(fjsway.sweep(*PLAN, executor=Elsewhere())) == serial
    assert threads == {1}


def test_a_cluster_gives_the_serial_table(serial, client):
    assert untimed(fjsway.sweep(*PLAN, executor=client)) == serial


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="no POSIX signals here")
def test_a_cluster_survives_losing_a_worker(client, tmp_path):
    plan = (fjsway.generators.power_law(600), "greedy", range(20, 80))
    path, lines_at_kill = tmp_path / "runs.jsonl", []
    victim = min(client.run(os.getpid).values())

    def kill_midway():
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline and not lines_at_kill:
            if path.exists() and (lines := path.read_bytes().count(b"\n")) > 5:
                os.kill(victim, signal.SIGKILL)
                lines_at_kill.append(lines)
            time.sleep(0.002)

    killer = threading.Thread(target=kill_midway)
    killer.start()
    runs = fjsway.sweep(*plan, executor=client, checkpoint=path)
    killer.join()
    assert lines_at_kill[0] < 60
    assert untimed(runs) == untimed(fjsway.sweep(*plan))


def test_compare_runs_on_a_scheduler(client, capsys):
    tables = []
    for where in ([], ["--scheduler", client.scheduler.address]):
        assert (
            main(["compare", "--example", "grid", "--methods", "greedy,degree", "--json", *where])
            == 0
        )
        tables.append(untimed(json.loads(capsys.readouterr().out)["runs"]))
    assert tables[0] == tables[1]


def test_an_interrupted_sweep_resumes(serial, tmp_path, monkeypatch):
    path, run, calls = tmp_path / "runs.jsonl", Job.run, []

    def interrupting(job, net):
        calls.append(job)
        if len(calls) == 8:
            raise KeyboardInterrupt
        return run(job, net)

    monkeypatch.setattr(Job, "run", interrupting)
    with pytest.raises(KeyboardInterrupt):
        fjsway.sweep(*PLAN, checkpoint=path)
    path.write_bytes(path.read_bytes()[:-20])  # the seventh line was cut short
    assert untimed(fjsway.sweep(*PLAN, checkpoint=path)) == serial
    assert len(calls) == 8 + 36 - 6
    assert untimed(fjsway.sweep(*PLAN, checkpoint=path)) == serial
    assert {job.arguments["method"] for job in calls[38:]} == {"tree"}  # only failures run again


def test_a_checkpoint_is_not_used_for_another_network(tmp_path):
    net, path = NETWORKS["karate"], tmp_path / "runs.jsonl"
    first = fjsway.sweep(net, "greedy", 1, checkpoint=path)
    second = fjsway.sweep(net.replace(resistance=0.9), "greedy", 1, checkpoint=path)
    assert first[0]["median"] != second[0]["median"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [("my notes\n", "not a sweep's"), ('{"format": "fjsway-sweep", "version": 3}\n', "newer")],
)
def test_a_foreign_file_is_left_alone(tmp_path, content, cause):
    path = tmp_path / "file"
    path.write_text(content)
    with pytest.raises(ValueError, match=cause):
        fjsway.sweep(NETWORKS, checkpoint=path)
    assert path.read_text() == content


def test_overlap_and_dataframe():
    runs = fjsway.sweep(NETWORKS["grid"], "degree", [2, 8])
    assert runs.overlap().tolist() == [[1, 0.25], [0.25, 1]]
    assert runs.to_dataframe()["l0"].tolist() == [2, 8]


def tallied_mean(tally, x):
    """An objective that adds a byte to a file, and takes at least 10 ms."""
    with tally.open("ab") as file:
        file.write(b".")
        assert file.tell() < 2000  # ends a run that nothing else stops
    time.sleep(0.01)
    return x.mean(), 0 * x + 1 / len(x)


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="no POSIX signals here")
@pytest.mark.parametrize("kind", ["threads", "processes", "cluster"])
def test_ctrl_c_stops_the_runs_that_have_started(request, interruptible, tmp_path, kind):
    pools = {
        "threads": partial(ThreadPoolExecutor, 2),
        "processes": partial(ProcessPoolExecutor, 2, multiprocessing.get_context("spawn")),
        "cluster": lambda: nullcontext(request.getfixturevalue("client")),
    }
    net, tally = fjsway.generators.power_law(300), tmp_path / "tally"
    tally.touch()

    def interrupt_once_under_way():
        while tally.stat().st_size < 20:
            time.sleep(0.01)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    with pools[kind]() as executor:  # leaving a pool waits for its runs
        threading.Thread(target=interrupt_once_under_way, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            objective = partial(tallied_mean, tally)
            fjsway.sweep(net, "greedy", 200, executor=executor, objective=objective)
        when_asked = tally.stat().st_size
        if kind == "cluster":  # both workers are free again
            for worker in executor.nthreads():
                assert executor.submit(abs, -1, workers=[worker], pure=False).result(60) == 1
    assert when_asked < 1000
    # A run looks for a stop every 0.1 s, which is ten evaluations at most.
    assert tally.stat().st_size - when_asked <= 30


def test_progress_moves_within_a_run(capsys, monkeypatch):
    monkeypatch.setattr(run, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(run, "_REDRAW_SECONDS", 0)
    fjsway.sweep(fjsway.example(), ["degree", "huber"], 2, progress=True)
    shares = re.findall(r"sweep, 2 of 2, shift \(huber\): (\d+)%", capsys.readouterr().err)
    assert len(set(shares)) > 20
