"""The threads, clock and progress line of one call."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Self, TypeAlias

from . import checks
from .cores import MAX_THREADS, default_threads

_QUIET_SECONDS = 0.5  # a call shorter than this shows no progress
_REDRAW_SECONDS = 0.09
_GRACE_SECONDS, _GRACE_SHARE = 0.2, 0.1  # past a time limit, whichever is longer
# Takes a run's label, and the share of it that is done if that is known.
Listener: TypeAlias = Callable[[str, float | None], None]

_stop: ContextVar[Callable[[], bool] | None] = ContextVar("stop", default=None)
_current: ContextVar["Run | None"] = ContextVar("current", default=None)
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def stopping_when(asked: Callable[[], bool]) -> Iterator[None]:
    """Ctrl-C for a thread or process that gets no signal: calls in here raise InterruptedError."""
    token = _stop.set(asked)
    try:
        yield
    finally:
        _stop.reset(token)


def announce(state: str) -> None:
    """Say at once, on the current call's progress line, why nothing will move for a while."""
    if (run := _current.get()) and run._next_draw < math.inf:
        run._draw(f"{run.label}: {state}")


def current_run() -> "Run":
    """That of the call being served."""
    return _current.get() or Run()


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
        if threads is not None:
            self.threads = checks.whole("threads", threads, 1, MAX_THREADS)
        else:  # as many as the call that this one serves
            self.threads = outer.threads if (outer := _current.get()) else default_threads()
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
        self._quiet = False
        self._asked_to_stop = _stop.get()
        self._listener = _listener.get()

    @staticmethod
    @contextmanager
    def overhearing(listener: Listener) -> Iterator[None]:
        """Runs that this thread starts in here report to the listener too."""
        token = _listener.set(listener)
        try:
            yield
        finally:
            _listener.reset(token)

    def part(self, share: float, quiet: bool = False) -> "Run":
        """A run with the same threads and a share of the time left, which reports to this line.

        A `quiet` one keeps its progress to itself.
        """
        other = Run(self.label, self.threads)
        other.time_limit, other._parent = share * max(self.seconds_left(), 0), self
        other._quiet = quiet
        return other

    def shares(self, count: int) -> Iterator["Run"]:
        """Parts for jobs that take turns. Each has an equal share of the time left at its turn."""
        return (self.part(1 / left) for left in range(count, 0, -1))

    def limit_for(self, share: float) -> float | None:
        """The same share, as an argument for a public function."""
        return None if self.time_limit == math.inf else self.part(share).time_limit

    def seconds_left(self) -> float:
        self._obey()
        return self.time_limit - (time.monotonic() - self.started)

    def out_of_time(self) -> bool:
        return self.seconds_left() <= 0

    def overdue(self) -> bool:
        """Whether it is too late even to put the finishing touches to an answer."""
        if self._parent:
            return self._parent.overdue()
        return -self.seconds_left() > max(_GRACE_SECONDS, _GRACE_SHARE * self.time_limit)

    def _obey(self) -> None:
        if self._asked_to_stop and self._asked_to_stop():
            raise InterruptedError("the run was stopped")

    def report(self, done: float, total: float) -> None:
        """Note the progress, and redraw the line if it is due. A total of 0 means no news."""
        self._obey()
        if self._parent:
            self._parent.report(done, 0 if self._quiet else total)
        elif self._listener:
            self._listener(self.label, min(done / total, 1) if total > 0 else None)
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
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
        if self._width:
            self._draw("")
