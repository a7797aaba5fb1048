"""Clocks, memory, and the rows of the benchmark table."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import TypeVar

import numpy as np
import scipy
import scipy.sparse as sp

import fjsway

T = TypeVar("T")
ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Row:
    job: str
    ours: str
    baseline: str = ""
    figure: str = ""
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {None: "", True: ": met", False: ": MISSED"}[self.met]
        cells = (self.job, self.ours, self.baseline, self.figure, self.target + verdict)
        return f"| {' | '.join(cells)} |"


HEADER = "| job | fjsway | baseline | figure | target |\n|---|--:|--:|--:|---|"


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The shortest of some runs, and what the last one returned."""
    best = float("inf")
    for _ in range(repeats):
        started = time.perf_counter()
        value = work()
        best = min(best, time.perf_counter() - started)
    return best, value


def duration(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def speed_up(job: str, ours: float, baseline: float, target: float | None = None) -> Row:
    ratio = baseline / ours
    goal = () if target is None else (f"{target:g}×", ratio >= target)
    figure = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.1f}×"
    return Row(job, duration(ours), duration(baseline), figure, *goal)


def mean_speed_up(job: str, ratios: Iterable[float], target: float) -> Row:
    mean = geometric_mean(ratios)
    figure = f"**{mean:,.0f}×**" if mean >= 100 else f"**{mean:.1f}×**"
    return Row(f"**{job}**, geometric mean", "", "", figure, f"{target:g}×", mean >= target)


def in_new_process(set_up: str, work: str) -> tuple[float, float, str]:
    """The seconds of an expression, the process's peak megabytes, and the value. Linux only."""
    # Unlike ru_maxrss, VmHWM does not inherit the parent's peak.
    code = (
        f"import time, fjsway; {set_up}; start = time.perf_counter(); value = {work}; "
        "print(time.perf_counter() - start, "
        "open('/proc/self/status').read().split('VmHWM:')[1].split()[0], value)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    seconds, kilobytes, value = output.split(maxsplit=2)
    return float(seconds), int(kilobytes) * 1024 / 1e6, value


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB; "
        f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    )


def listening_matrix(net: fjsway.Network) -> sp.csr_array:
    """W, as a SciPy user would build it."""
    A = net.adjacency
    A = A + sp.diags_array(net.self_weight + (np.diff(A.indptr) == 0))
    return (sp.diags_array(1 / A.sum(axis=1)) @ A).tocsr().sorted_indices()


def product_seconds(net: fjsway.Network) -> float:
    """The time of SciPy's W @ x, the unit of the targets on large graphs."""
    W = listening_matrix(net)
    return float(np.median([timed(lambda: W @ net.opinions)[0] for _ in range(21)]))
