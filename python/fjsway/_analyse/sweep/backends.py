"""Where the runs of a sweep happen, and how each worker gets a network only once."""

import hashlib
import pickle
import secrets
import threading
from collections.abc import Mapping, Sequence
from concurrent import futures
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fjsway._base.run import Run
from fjsway._model.network import Network

from .checkpoint import Checkpoint
from .job import Finished, Job, Record, failure

# In a worker of a pool: the networks of its last sweep, and whether each came by file.
_received: dict[tuple[str, str], tuple[Network, bool]] = {}


def run_batch(
    jobs: Sequence[Job], networks: Mapping[str, Network], executor: Any, store: Checkpoint, run: Run
) -> list[Record]:
    """A record for each job, from the checkpoint if that has one. `networks` are by fingerprint."""
    records, label = store.load(), run.label
    pending = list({job.key: job for job in jobs if job.key not in records}.values())
    done = 0

    def hear(inner: str, share: float | None) -> None:
        run.label = f"{label}, {done + 1} of {len(pending)}, {inner}"
        run.report(share or 0, share is not None)

    with closing(_execute(pending, networks, executor)) as finished, run.overhearing(hear):
        for job, record in finished:
            store.append(job.key, record)
            records[job.key] = record
            done, run.label = done + 1, label
            run.report(done, len(pending))
    return [records[job.key] for job in jobs]


def _execute(jobs: Sequence[Job], networks: Mapping[str, Network], executor: Any) -> Finished:
    """Yields each job with its record, in the order in which they finish."""
    needed = {job.network: networks[job.network] for job in jobs}
    if executor is None or not jobs:
        yield from ((job, job.run(needed[job.network])) for job in jobs)
    elif hasattr(executor, "register_plugin"):
        from .cluster import on_cluster

        yield from on_cluster(jobs, needed, executor)
    elif hasattr(executor, "submit"):
        with TemporaryDirectory(prefix="fjsway-") as folder:
            yield from _on_pool(jobs, needed, executor, Path(folder))
    else:
        raise TypeError("executor must be a concurrent.futures executor or a Dask client")


@dataclass(frozen=True)
class _Parcel:
    """A network that waits in a private file, or travels along for a worker on another machine."""

    sweep: str
    path: Path
    digest: str
    network: Network | None = None

    def open(self) -> tuple[Network, bool] | None:
        key = (self.sweep, self.digest)
        found = _received.get(key) or (None if self.network is None else (self.network, False))
        if found is None:
            with suppress(OSError):
                data = self.path.read_bytes()
                if hashlib.sha256(data).hexdigest() == self.digest:  # the very bytes that we wrote
                    found = pickle.loads(data), True
        if found is not None:
            for stale in [other for other in list(_received) if other[0] != self.sweep]:
                _received.pop(stale, None)
            _received[key] = found
        return found


def _run_in_worker(job: Job, parcel: _Parcel) -> Record | None:
    """The file goes when the sweep ends, however it ends, and the run then stops too."""
    if (found := parcel.open()) is None:
        return None
    net, by_file = found
    return job.run_until(lambda: by_file and not parcel.path.exists(), net)


def _on_pool(
    jobs: Sequence[Job], networks: Mapping[str, Network], executor: Any, folder: Path
) -> Finished:
    shares_memory = isinstance(executor, futures.ThreadPoolExecutor)
    sweep, parcels = secrets.token_hex(8), {}
    for name, net in {} if shares_memory else networks.items():
        data = pickle.dumps(net)
        parcels[name] = _Parcel(sweep, folder / name, hashlib.sha256(data).hexdigest())
        parcels[name].path.write_bytes(data)
    running: dict[futures.Future[Any], Job] = {}
    ended = threading.Event()

    def submit(job: Job, enclose: bool) -> None:
        net = networks[job.network]
        try:
            if shares_memory:
                future = executor.submit(job.run_until, ended.is_set, net)
            else:
                parcel = replace(parcels[job.network], network=net if enclose else None)
                future = executor.submit(_run_in_worker, job, parcel)
        except futures.BrokenExecutor as error:
            future = futures.Future()
            future.set_exception(error)
        running[future] = job

    try:
        for job in jobs:
            submit(job, enclose=False)
        while running:
            for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                job = running.pop(future)
                error = futures.CancelledError() if future.cancelled() else future.exception()
                if record := failure(error) if error else future.result():
                    yield job, record
                else:
                    submit(job, enclose=True)
    finally:
        ended.set()
        for future in running:
            future.cancel()
