"""Settings that send a small graph down each path that its size would not choose."""

import math
from contextlib import contextmanager

import pytest

from bench.tuned import tuned

SHARED = {"task_work": 8, "shared_rows": 0, "await_threads": True}
ITERATING = {"ordering_products": math.inf}
FACTORISING = {"ordering_products": 0, "patience": 1, "solve_products": 1e9, "outlook": 1e9}
KRYLOV = {"sliced_rows": 0}
# Each has its settings, the paths that must then run, and those that must not.
SOLVES = {
    "rows": (KRYLOV, ("krylov",), ("tiles", "single", "slices")),
    "tiles": (KRYLOV | {"tiled_rows": 0}, ("tiles",), ("single", "slices")),
    "single": (KRYLOV | {"single_rows": 0}, ("single",), ("tiles", "slices")),
    "cholesky": (KRYLOV | {"crawl": 1}, ("cholesky",), ("slices",)),
    "lu": (KRYLOV | FACTORISING, ("lu",), ("slices",)),
    "walks": ({"plain_wait": 0}, ("walks",), ("no_walks",)),
    "large": (
        KRYLOV | SHARED | {"tiled_rows": 0, "single_rows": 0},
        ("threads", "tiles", "single"),
        ("slices",),
    ),
}
ONE_CALL = {
    name: (settings, ("direct", *must), must_not)
    for name, (settings, must, must_not) in {
        "over-relaxed": ({"long_row_work": math.inf}, ("over_relaxed",), ("long_rows",)),
        "extrapolated": ({"long_row_work": 0}, ("long_rows", "anderson"), ("over_relaxed",)),
        "blocks": ({"block_columns": 0}, ("direct_block",), ("direct_column",)),
        "columns": (
            SHARED | {"block_columns": math.inf},
            ("direct_column", "threads"),
            ("direct_block",),
        ),
        "compressed": ({"dense_share": 1}, ("compressed",), ("dense",)),
        "dense": ({"dense_share": -1}, ("dense",), ("compressed",)),
        "walks": ({"plain_wait": 0}, ("walks",), ("no_walks",)),
    }.items()
} | {"given up": ({"direct_sweeps": 0}, ("krylov",), ("direct",))}
WAYS = {"lu": (FACTORISING, ("lu",), ("blocks",)), "blocks": (ITERATING, ("blocks",), ("lu",))}
KEPT = {
    "none": ({"column_bytes": 0}, ("unkept",), ("kept",)),
    "some": ({"column_bytes": 400}, ("kept", "unkept"), ()),
    "all": ({}, ("kept",), ("unkept",)),
}
COLUMNS = {
    f"{way}, {kept} kept": (settings | room, must + keeps, must_not + keeps_not)
    for way, (settings, must, must_not) in WAYS.items()
    for kept, (room, keeps, keeps_not) in KEPT.items()
} | {
    "one by one": (ITERATING | {"block_columns": math.inf}, ("krylov",), ("blocks", "lu")),
    "first blocks, then lu": (
        {"column_bytes": 400, "ordering_products": 60},
        ("blocks", "lu", "unkept"),
        (),
    ),
    "few updates": ({"update_bytes": 200}, ("updates_full",), ()),
    "threads": (SHARED | FACTORISING | {"column_bytes": 400}, ("threads", "lu", "unkept"), ()),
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
