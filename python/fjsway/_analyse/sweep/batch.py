"""Runs the jobs that a checkpoint lacks."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

from fjsway._base.run import Run
from fjsway._model.network import Network

from .backends import execute
from .checkpoint import Checkpoint
from .job import Job, Record


def run_batch(
    jobs: Sequence[Job], networks: Mapping[str, Network], executor: Any, store: Checkpoint, run: Run
) -> list[Record]:
    """A record for each job. `networks` are by fingerprint."""
    records, label = store.load(), run.label
    pending = list({job.key: job for job in jobs if job.key not in records}.values())
    done = 0

    def hear(inner: str, share: float | None) -> None:
        run.label = f"{label}, {done + 1} of {len(pending)}, {inner}"
        run.report(share or 0, share is not None)

    with closing(execute(pending, networks, executor)) as finished, run.overhearing(hear):
        for job, record in finished:
            store.append(job.key, record)
            records[job.key] = record
            done, run.label = done + 1, label
            run.report(done, len(pending))
    return [records[job.key] for job in jobs]
