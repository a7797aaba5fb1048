"""Sweeps on a Dask cluster."""

import pickle
import secrets
from collections.abc import Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from distributed import WorkerPlugin, as_completed, get_worker

from fjsway._model.network import Network

from .job import Finished, Job, Record, failure


class _Networks(WorkerPlugin):  # type: ignore[misc]
    """Dask hands a plugin to every worker once, also to one that replaces a dead worker.

    Scattered data would be lost with the last worker that held it.
    """

    def __init__(self, networks: Mapping[str, Network]) -> None:
        self._packed = {name: pickle.dumps(net) for name, net in networks.items()}
        self._opened: dict[str, Network] = {}
        self.ended = False

    def teardown(self, worker: Any) -> None:
        """Dask cannot stop a task that is running, so the task watches this."""
        self.ended = True

    def get(self, name: str) -> Network:
        if name not in self._opened:
            self._opened[name] = pickle.loads(self._packed[name])
        return self._opened[name]


def _run_in_worker(job: Job, plugin: str) -> Record:
    networks = get_worker().plugins[plugin]
    return job.run_until(lambda: networks.ended, networks.get(job.network))


def on_cluster(jobs: Sequence[Job], networks: Mapping[str, Network], client: Any) -> Finished:
    plugin = f"fjsway-{secrets.token_hex(8)}"
    client.register_plugin(_Networks(networks), name=plugin)
    running = {}
    try:
        for job in jobs:
            running[client.submit(_run_in_worker, job, plugin, pure=False)] = job
        for future in as_completed(running, loop=client.loop):
            try:
                record = future.result()
            except (Exception, CancelledError) as error:
                record = failure(error)
            yield running.pop(future), record
    finally:
        with suppress(Exception):  # a cluster that has gone needs no tidying
            client.cancel(list(running))
            client.unregister_worker_plugin(plugin)
