"""Long calls: Ctrl-C, the GIL and the progress line."""

import _thread
import signal
import threading
import time

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway._base.run import Run, default_threads


@pytest.fixture(scope="module")
def slow():
    rng, n = np.random.default_rng(0), 7000
    A = sp.coo_array((np.ones(5 * n), rng.integers(n, size=(2, 5 * n))), shape=(n, n))
    return fjsway.Network(A + A.T, rng.normal(0.45, 0.1, n))


@pytest.fixture
def interruptible():
    """A shell's background job starts with Ctrl-C ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize(
    "call",
    [
        lambda net: fjsway.flip(net, method="greedy"),
        lambda net: fjsway.flip(net, method="greedy", threads=1),
        lambda net: fjsway.flip(net, method="greedy", solver="lu"),
    ],
)
def test_ctrl_c_stops_a_long_call(slow, interruptible, call):
    """The timer is a Python thread, so it fires only if the call has released the GIL."""
    timer = threading.Timer(0.4, _thread.interrupt_main)
    started = time.monotonic()
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        call(slow)
    assert time.monotonic() - started < 30  # the call itself would take many minutes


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
