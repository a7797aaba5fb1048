"""The tests run in several processes, so each keeps to one thread unless a test asks for more."""

import os
import signal

import pytest

if "PYTEST_XDIST_WORKER" in os.environ:
    for name in ("FJSWAY_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")


@pytest.fixture
def interruptible():
    """A shell's background job starts with Ctrl-C ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
