"""Reading a file beside PyArrow, and building a Network beside plain row scaling."""

from collections.abc import Iterator

import fjsway

from .measure import Row
from .scale import job_row


def rows(quick: bool) -> Iterator[Row]:
    for n in (200,) if quick else (100_000, 1_000_000):
        jobs = fjsway.bench(sizes=n, methods=[])
        yield from (job_row(job) for job in jobs if job["job"] in ("read", "build"))
