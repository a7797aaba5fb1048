"""The rows of the benchmark table."""

import subprocess
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import TypeVar

from fjsway._analyse.bench.clock import duration, timed

ROOT = Path(__file__).parent.parent
T = TypeVar("T")
U = TypeVar("U")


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


def speed_up(
    job: str, ours: float, baseline: float, target: float | None = None, rival: str = ""
) -> Row:
    ratio = baseline / ours
    goal = () if target is None else (f"{target:g}×", ratio >= target)
    figure = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.{1 if ratio >= 1 else 2}f}×"
    return Row(job, duration(ours), duration(baseline) + (rival and f", {rival}"), figure, *goal)


def mean_speed_up(job: str, ratios: Iterable[float], target: float) -> Row:
    mean = geometric_mean(ratios)
    figure = f"**{mean:,.0f}×**" if mean >= 100 else f"**{mean:.{1 if mean >= 1 else 2}f}×**"
    return Row(f"**{job}**, geometric mean", "", "", figure, f"{target:g}×", mean >= target)


def race(ours: Callable[[], T], rival: Callable[[], U]) -> tuple[float, T, float, U]:
    """The best time and the answer of each. Both get the same repeats, if there is time."""
    return *timed(ours, 5, within=1), *timed(rival, 5, within=1)


def in_new_process(set_up: str, work: str) -> tuple[float, float, str]:
    """The seconds of an expression, the process's peak megabytes, and the value."""
    code = (
        "from fjsway._analyse.bench.clock import peak_megabytes; "
        f"import time, fjsway; {set_up}; start = time.perf_counter(); value = {work}; "
        "print(time.perf_counter() - start, peak_megabytes(), value)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    seconds, megabytes, value = output.split(maxsplit=2)
    return float(seconds), float(megabytes), value
