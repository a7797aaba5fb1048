"""Settings that send a small graph down each path that its size would not choose."""

import math
from contextlib import contextmanager

import pytest

from bench.tuned import tuned

SHARED = {"task_work": 8, "shared_rows": 0, "halved_rows": 0, "await_threads": True}
ITERATING = {"ordering_margin": math.inf}
FACTORISING = {"ordering_margin": 0, "lu_margin": 0, "patience": 1}
KRYLOV = {"sliced_rows": 0}
# Each has its settings, the paths that must then run, and those that must not.
SOLVES = {
    "rows": (KRYLOV, (), ("tiles", "single", "slices")),
    "tiles": (KRYLOV | {"tiled_rows": 0}, ("tiles",), ("single",)),
    "single": (KRYLOV | {"single_rows": 0}, ("single",), ("tiles",)),
    "cholesky": (KRYLOV | {"crawl": 1}, ("cholesky",), ()),
    "lu": (KRYLOV | FACTORISING, ("lu",), ()),
    "walks": ({"plain_wait": 0}, (), ()),
    "large": (KRYLOV | SHARED | {"tiled_rows": 0, "single_rows": 0}, ("threads", "tiles"), ()),
}
ONE_CALL = {
    "over-relaxed": ({"long_row_work": math.inf}, ("direct",), ()),
    "extrapolated": ({"long_row_work": 0}, ("direct", "anderson"), ()),
    "blocks": ({"block_columns": 0}, ("direct",), ()),
    "columns": (SHARED | {"block_columns": math.inf}, ("direct", "threads"), ()),
    "compressed": ({"dense_share": 1}, ("direct",), ()),
    "dense": ({"dense_share": 0}, ("direct",), ()),
    "walks": ({"direct_wait": 0}, ("direct",), ()),
    "given up": ({"direct_sweeps": 0}, (), ("direct",)),
}
COLUMNS = {
    f"{way}, {kept} kept": (settings | {"column_bytes": size}, must, must_not)
    for way, (settings, must, must_not) in {
        "lu": (FACTORISING, ("lu",), ("blocks",)),
        "blocks": (ITERATING, ("blocks",), ("lu",)),
    }.items()
    for kept, size in {"none": 0, "some": 400, "all": 1e9}.items()
} | {
    "one by one": (ITERATING | {"block_columns": math.inf}, (), ("blocks", "lu")),
    "first blocks, then lu": ({"column_bytes": 400, "lu_margin": 2}, ("blocks", "lu"), ()),
    "few updates": ({"update_bytes": 200}, (), ()),
    "threads": (SHARED | FACTORISING | {"column_bytes": 400}, ("threads", "lu"), ()),
}


def down_each(table):
    """Runs a test once for each path, and fails it if that path was not the one taken."""

    @pytest.fixture(params=table)
    def fixture(request, monkeypatch):
        settings, must, must_not = table[request.param]
        monkeypatch.setenv("FJSWAY_THREADS", "3" if "threads" in must else "1")
        with taking(must, must_not, **settings):
            yield

    return fixture


@contextmanager
def taking(must=(), must_not=(), **settings):
    with tuned(**settings) as taken:
        yield
    assert taken.issuperset(must) and taken.isdisjoint(must_not), taken
