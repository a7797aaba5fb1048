"""Long calls: Ctrl-C, the GIL and the progress line."""

import _thread
import os
import pickle
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import _core
from fjsway._base.cores import default_threads, quota_cores
from fjsway._base.run import Run
from fjsway._command.main import main


@pytest.fixture(scope="module")
def slow():
    rng, n = np.random.default_rng(0), 7000
    A = sp.coo_array((np.ones(5 * n), rng.integers(n, size=(2, 5 * n))), shape=(n, n))
    return fjsway.Network(A + A.T, rng.normal(0.45, 0.1, n))


@pytest.mark.parametrize(
    "call",
    [
        lambda net: fjsway.flip(net, method="greedy", threads=2),
        lambda net: fjsway.flip(net, effort=100, threads=2),
        lambda net: fjsway.flip(net, method="greedy", threads=1),
        lambda net: fjsway.harden(net, 5, threads=1),
        lambda net: fjsway.flip(net, method="greedy", solver="lu", threads=1),
    ],
)
def test_ctrl_c_stops_a_long_call(slow, interruptible, call):
    """The interrupter is a Python thread, so it runs only if the call has released the GIL.

    Work is counted in processor time, which a busy machine does not stretch.
    """
    started, interrupted = time.process_time(), []

    def interrupt():
        while time.process_time() < started + 0.5:
            time.sleep(0.01)
        interrupted.append(time.process_time())
        _thread.interrupt_main()

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        call(slow)
    # The core looks for signals ten times a second, while each of its threads works on.
    assert time.process_time() - interrupted[0] < 1


@pytest.mark.parametrize("progress", [True, None])
def test_progress_is_shown_on_request_or_on_a_terminal(slow, capsys, progress):
    fjsway.flip(slow, method="greedy", time_limit=1, progress=progress)
    shown = capsys.readouterr().err
    assert ("flip (greedy): " in shown and shown.endswith("\r")) if progress else shown == ""


def test_threads_follow_the_environment(monkeypatch):
    monkeypatch.setenv("FJSWAY_THREADS", "7")
    assert (Run().threads, Run(threads=2).threads) == (7, 2)
    monkeypatch.setenv("FJSWAY_THREADS", "many")
    with pytest.raises(ValueError, match="FJSWAY_THREADS"):
        default_threads()


@pytest.mark.parametrize(
    ("setting", "threads"), [("1", 1), (" 3,2", 3), ("99", 8), ("0", 8), ("x", 8)]
)
def test_a_workers_share_of_the_cores_is_kept(monkeypatch, setting, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr("fjsway._base.cores.quota_cores", lambda: 16)
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    monkeypatch.delenv("MKL_NUM_THREADS", raising=False)  # the sign of another test's cluster
    monkeypatch.delenv("FJSWAY_THREADS", raising=False)
    assert default_threads() == threads
    monkeypatch.setenv("FJSWAY_THREADS", "5")
    assert default_threads() == 5


def test_a_network_is_built_on_the_threads_that_were_asked_for(monkeypatch, tmp_path):
    taken = set()
    for name in ("Graph", "tidy_copy"):

        def noting(*arguments, function=getattr(_core, name)):  # noqa: B008
            taken.add(arguments[-1].threads)
            return function(*arguments)

        monkeypatch.setattr(_core, name, noting)
    monkeypatch.setenv("FJSWAY_THREADS", "7")
    W, s, path = sp.csr_array(1 - np.eye(3)), np.ones(3), tmp_path / "edges.csv"
    path.write_text("source,target\na,b\n")
    net = fjsway.Network(W, s)
    assert taken == {7}
    taken.clear()
    fjsway.Network(W, s, threads=1)
    fjsway.read_network(path, opinions="normal", threads=1)
    assert main(["equilibrium", str(path), "--opinions", "normal", "--threads", "1"]) == 0
    pickle.loads(pickle.dumps(net))
    system = fjsway.fast.System(W, 0.5, s, threads=1)
    system.change_edge(0, 1, 2)
    system.gains()
    assert taken == {1}


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000"}, 1),
        ("0::/hidden", {"cpu.max": "400000 100000"}, 4),
        (
            "4:cpu,cpuacct:/",
            {"cpu,cpuacct/cpu.cfs_quota_us": "200", "cpu,cpuacct/cpu.cfs_period_us": "100"},
            2,
        ),
        (
            "4:cpuacct,cpu:/a",
            {"cpu,cpuacct/a/cpu.cfs_quota_us": "300", "cpu,cpuacct/a/cpu.cfs_period_us": "100"},
            3,
        ),
        ("2:cpuacct,cpu:/", {"cpu/cpu.cfs_quota_us": "100", "cpu/cpu.cfs_period_us": "100"}, 1),
        ("1:cpu:/\n0::/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 1024),
        ("nonsense", {}, 1024),
    ],
)
def test_a_cgroups_quota_limits_the_cores(tmp_path, groups, files, cores):
    paths = {"proc/self/cgroup": groups} | {f"sys/fs/cgroup/{k}": v for k, v in files.items()}
    for name, text in paths.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert quota_cores(str(tmp_path)) == cores


def test_the_interpreter_can_end_while_daemon_threads_are_in_the_core():
    script = """
import atexit, threading, time
atexit.register(lambda: awaited.join())  # runs after any exit function of fjsway's
import fjsway
net = fjsway.generators.grid()
awaited = threading.Thread(target=lambda: fjsway.shift(net, 9, time_limit=1), daemon=True)
awaited.start()
def repeat(work):
    while True:
        work(net)
for work in (fjsway.flip, fjsway.equilibrium, lambda net: fjsway.flip(net, time_limit=99)):
    threading.Thread(target=repeat, args=(work,), daemon=True).start()
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.5)
ending = Slow()
time.sleep(0.3)
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == 0


def test_kernels_compile_aloud_and_survive_a_full_disk(tmp_path):
    script = """
import resource, fjsway
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
print(fjsway.shift(fjsway.example(), 1, "sigmoid", progress=True).status)
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    pytest.importorskip("resource")
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, env=environment
    )
    assert (done.stdout, "compiling" in done.stderr) == ("shifted\n", True), done.stderr
