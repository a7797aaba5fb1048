"""The tests run in several processes, so each keeps to one thread unless a test asks for more."""

import os

if "PYTEST_XDIST_WORKER" in os.environ:
    for name in ("FJSWAY_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
