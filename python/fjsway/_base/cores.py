"""How many threads a call takes by default."""

import math
import multiprocessing
import os
import sys
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path

from . import checks

MAX_THREADS = 1024


def _set_by_dask() -> bool:
    """Dask starts local workers by setting their variables in its own process, and leaves them."""
    if "distributed.nanny" not in sys.modules or multiprocessing.parent_process():
        return False
    meant = sys.modules["dask"].config.get("distributed.nanny.pre-spawn-environ", {})
    marked = "OMP_NUM_THREADS" in meant and "PYTHONHASHSEED" in os.environ  # which it sets too
    return marked and all(
        os.environ.get(name) == str(value) for name, value in meant.items() if value is not None
    )


_SHARE_AT_IMPORT = "" if _set_by_dask() else os.environ.get("OMP_NUM_THREADS", "")


def default_threads() -> int:
    """FJSWAY_THREADS if it is set. Otherwise the cores that this process may use, up to the
    OMP_NUM_THREADS by which Dask, joblib and schedulers share them out."""
    if setting := os.environ.get("FJSWAY_THREADS"):
        value = int(setting) if setting.strip().isdecimal() else setting
        return checks.whole("FJSWAY_THREADS", value, 1, MAX_THREADS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    shares = _SHARE_AT_IMPORT if _set_by_dask() else os.environ.get("OMP_NUM_THREADS", "")
    # It may list a number for each level of nesting. Others own it, so nonsense is no error here.
    share = shares.partition(",")[0].strip()
    return min(cores or 1, quota_cores(), (share.isdecimal() and int(share[:9])) or MAX_THREADS)


@cache
def quota_cores(root: str = "/") -> int:
    """The tightest CPU quota on this process's cgroup or any above it, rounded up."""
    least, mounts = MAX_THREADS, Path(root, "sys/fs/cgroup")
    with suppress(OSError, ValueError):
        for line in Path(root, "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers and "cpu" not in controllers.split(","):
                continue
            # Version 2 names no controllers. Version 1 may mount them in another order, or apart.
            files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            roots = mounts.glob("*cpu*") if controllers else [mounts]
            group = Path(name.lstrip("/"))  # a container sees its own group as the root
            for mount, folder in product(roots, (group, *group.parents)):
                with suppress(OSError, ValueError):  # no such file, or "max"
                    texts = [(mount / folder / file).read_text() for file in files]
                    quota, period = map(int, " ".join(texts).split())
                    if quota > 0 and period > 0:
                        least = min(least, math.ceil(quota / period))
    return least
