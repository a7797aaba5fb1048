"""Machines that are short of memory or threads, have other CPUs, or have lost a file."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fjsway

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")
unsanitized = pytest.mark.skipif("LD_PRELOAD" in os.environ, reason="a sanitizer needs the room")
LEAVING = """
import os, resource, numpy as np, fjsway
def leave(megabytes):
    pages = int(open("/proc/self/statm").read().split()[0])
    room = pages * resource.getpagesize() + int(megabytes * 2**20)
    resource.setrlimit(resource.RLIMIT_AS, (room, resource.getrlimit(resource.RLIMIT_AS)[1]))
"""


def run(script, **variables):
    command, environment = [sys.executable, "-c", script], os.environ | variables
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300)
    assert done.returncode == 0, done.stderr
    return done


@linux
@unsanitized
def test_lu_that_runs_out_of_memory_raises_memory_error():
    """The random graph fills in, so its factors have to grow on the way."""
    script = """
from fjsway import generators
for net in (generators.grid(100), generators.gnp(2500, 0.003)):
    truth, outcomes = fjsway.equilibrium(net), set()
    for megabytes in (*range(1, 60, 2), 1000):
        if not (child := os.fork()):
            leave(megabytes)
            try:
                os._exit(10 + np.allclose(fjsway.equilibrium(net, solver="lu"), truth))
            except MemoryError:
                os._exit(12)
        outcomes.add(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    assert outcomes == {11, 12}, outcomes
"""
    run(LEAVING + script, FJSWAY_THREADS="1", OPENBLAS_NUM_THREADS="1")


@linux
@unsanitized
def test_threads_that_cannot_start_are_done_without():
    script = """
net = fjsway.generators.grid(150)
calls = [{"threads": 6}, {"threads": 6, "solver": "lu"}]
leave(150)  # the stack of a thread takes more
for call in calls:
    assert np.allclose(fjsway.equilibrium(net, **call), fjsway.equilibrium(net, threads=1))
"""
    start = f"""
import os, resource, sys
resource.setrlimit(resource.RLIMIT_STACK, (2**28, resource.getrlimit(resource.RLIMIT_STACK)[1]))
os.execv(sys.executable, [sys.executable, "-c", {LEAVING + script!r}])
"""
    run(start, FJSWAY_THREADS="1", OPENBLAS_NUM_THREADS="1")


@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_of_kernels_heals(tmp_path, damaged):
    script = """
import numpy as np
from fjsway._base.run import Run
from fjsway._solve.kernels import lanes
with Run(progress=True):
    assert lanes.total_of(np.ones(lanes.LANES)) == lanes.LANES
"""

    def compiles():
        return "compiling" in run(script, NUMBA_CACHE_DIR=str(tmp_path)).stderr

    assert compiles()
    for file in tmp_path.rglob(damaged):
        file.write_bytes(file.read_bytes()[:9])
    assert [compiles(), compiles()] == [True, False]


def test_a_sweep_does_not_depend_on_the_width_of_the_vectors(tmp_path):
    script = """
import fjsway
net = fjsway.generators.power_law(700, mean=0.48)
methods = {
    "huber": {"steps": 15},
    "sigmoid": {"steps": 15, "norm": 2},
    "ascent": {"steps": 15, "objective": "polarization"},
    "greedy": {"objective": "mse"},
    "search": {"effort": 0.02},
}
for row in fjsway.sweep(net, methods, 5):
    assert row["error"] is None
    print(row | {"seconds": 0})
"""
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "OPENBLAS_CORETYPE": "Nehalem"}
    assert run(script).stdout == run(script, NUMBA_CACHE_DIR=str(tmp_path), **plain).stdout


def test_a_new_helper_compiles_the_kernels_that_use_it_again(tmp_path):
    kernels = Path(fjsway.__file__).parent / "_solve" / "kernels"
    copy = shutil.copytree(kernels, tmp_path / "copied", ignore=shutil.ignore_patterns("__py*"))
    (copy / "inner.py").write_text("from .jit import kernel\n@kernel\ndef one():\n return 1\n")
    (copy / "outer.py").write_text(
        "from .inner import kernel, one\n@kernel\ndef two():\n return 2 * one()\n"
    )
    script = f"import sys; sys.path.append({str(tmp_path)!r})\n"
    script += "from copied.outer import two; print(two())"
    first = run(script, PYTHONDONTWRITEBYTECODE="1").stdout
    (copy / "inner.py").write_text((copy / "inner.py").read_text().replace("1", "21"))
    assert (int(first), int(run(script, PYTHONDONTWRITEBYTECODE="1").stdout)) == (2, 42)


@pytest.mark.parametrize(("own", "imported"), [("", "before"), ("1", "before"), ("", "after")])
def test_a_local_cluster_leaves_this_process_its_threads(own, imported):
    pytest.importorskip("distributed")
    script = f"""
import os, distributed
os.environ.pop("PYTHONHASHSEED", None)  # another test's cluster may have set it
os.sched_getaffinity = lambda _: range(8)
{"" if own else "del os.environ['OMP_NUM_THREADS']"}
{"import fjsway" if imported == "before" else ""}
with distributed.Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
    from fjsway._base import cores
    cores.quota_cores = lambda: 8
    print(cores.default_threads(), *client.run(cores.default_threads).values())
"""
    assert run(script, FJSWAY_THREADS="", OMP_NUM_THREADS=own).stdout.split() == [own or "8", "1"]
