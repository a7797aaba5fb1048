"""The threads, clock and progress line of one call."""

import math
import os
import sys
import time
from typing import Self

from . import checks

_QUIET_SECONDS = 0.5  # a call shorter than this shows no progress
_REDRAW_SECONDS = 0.09
_MAX_THREADS = 1024


def default_threads() -> int:
    """FJSWAY_THREADS if it is set, otherwise the cores that this process may use."""
    if setting := os.environ.get("FJSWAY_THREADS"):
        value = int(setting) if setting.strip().isdecimal() else setting
        return checks.whole("FJSWAY_THREADS", value, 1, _MAX_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Run:
    """Passed to every call of the core, which reports back a few times a second."""

    def __init__(
        self,
        label: str = "",
        threads: int | None = None,
        time_limit: float | None = None,
        progress: bool | None = False,
    ) -> None:
        self.label = label
        self.threads = (
            default_threads()
            if threads is None
            else checks.whole("threads", threads, 1, _MAX_THREADS)
        )
        self.started = time.monotonic()
        self.time_limit = (
            math.inf if time_limit is None else checks.number("time_limit", time_limit, 0)
        )
        if progress is None:
            progress = sys.stderr is not None and sys.stderr.isatty()
        self._next_draw = self.started + _QUIET_SECONDS if progress else math.inf
        self._width = 0
        self._state = ""
        self._parent: Run | None = None

    def without_limit(self) -> "Run":
        """A run with the same threads and no deadline, which reports to this one's line."""
        other = Run(self.label, self.threads)
        other._parent = self
        return other

    def seconds_left(self) -> float:
        return self.time_limit - (time.monotonic() - self.started)

    def report(self, done: float, total: float) -> None:
        """Note the progress, and redraw the line if it is due. A total of 0 means no news."""
        if self._parent:
            self._parent.report(0, 0)
        if total > 0:
            self._state = f"{min(done / total, 1):.0%}, "
        now = time.monotonic()
        if now >= self._next_draw:
            self._next_draw = now + _REDRAW_SECONDS
            self._draw(f"{self.label}: {self._state}{now - self.started:.0f} s")

    def _draw(self, line: str) -> None:
        print(f"\r{line:<{self._width}}\r{line}", end="", file=sys.stderr, flush=True)
        self._width = len(line)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            self._draw("")
