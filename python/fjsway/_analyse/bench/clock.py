"""Seconds, memory and the machine."""

import math
import os
import platform
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

from fjsway._base.cores import default_threads
from fjsway._base.version import VERSION

T = TypeVar("T")


def timed(work: Callable[[], T], repeats: int = 1, within: float = math.inf) -> tuple[float, T]:
    """The shortest of some runs, and the last one's value. None starts after `within` seconds."""
    best, begun = math.inf, time.perf_counter()
    for _ in range(repeats):
        started = time.perf_counter()
        value = work()
        best = min(best, time.perf_counter() - started)
        if time.perf_counter() - begun > within:
            break
    return best, value


def duration(seconds: float) -> str:
    if seconds < 0.9995:
        return f"{seconds * 1e3:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 999.5 else f"{seconds:,.0f} s"


def peak_megabytes() -> float | None:
    """Of this process. Unlike Linux's ru_maxrss, its VmHWM does not inherit the parent's peak."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    with suppress(ImportError):
        import resource

        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    return None


def machine() -> str:
    facts = [platform.processor() or platform.machine(), f"{os.cpu_count()} cores"]
    with suppress(OSError, IndexError):
        name = Path("/proc/cpuinfo").read_text().split("model name")[1]
        facts[0] = name.splitlines()[0].split(":", 1)[1].strip()
    with suppress(AttributeError, ValueError, OSError):
        facts.append(f"{os.sysconf('SC_PAGE_SIZE') * os.sysconf('SC_PHYS_PAGES') / 2**30:.0f} GiB")
    libraries = (f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba"))
    return (
        f"{', '.join(facts)}; fjsway {VERSION} on {default_threads()} of them, "
        f"Python {platform.python_version()}, {', '.join(libraries)}"
    )
