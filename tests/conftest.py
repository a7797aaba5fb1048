"""The tests run in several processes, so each keeps to one thread unless a test asks for more."""

import os
import signal

import pytest

if "PYTEST_XDIST_WORKER" in os.environ:
    for name in ("FJSWAY_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    """Not in addopts, so that the tests also run without pytest-xdist."""
    option = config.option
    if getattr(option, "numprocesses", 0) is None and not hasattr(config, "workerinput"):
        option.numprocesses, option.maxprocesses, option.dist = "auto", 4, "worksteal"
    return (yield)


@pytest.fixture
def interruptible():
    """A shell's background job starts with Ctrl-C ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
