"""One run of a sweep."""

import hashlib
import json
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from fjsway._base.run import stopping_when
from fjsway._model.network import Network
from fjsway._results.figures import stooge_positions
from fjsway._solve.sway import flip, shift

Record: TypeAlias = dict[str, Any]
ELECTION = ("total_turnout", "seats")  # which rows have only if some network needs them
_FIGURES = (
    *("status", "norm", "l0", "l1", "cost", "median", "votes"),
    *("lower_bound", "optimal", "timed_out", "spent", "objective", "value", *ELECTION),
)


@dataclass(frozen=True)
class Job:
    network: str  # its fingerprint
    budget: float | None
    arguments: dict[str, Any]

    @cached_property
    def key(self) -> str:
        """What identifies the run in a checkpoint. Threads have no effect on the answer."""
        relevant = {k: v for k, v in self.arguments.items() if k != "threads"}
        text = json.dumps([self.network, self.budget, relevant], sort_keys=True, default=_plain)
        return hashlib.sha256(text.encode()).hexdigest()[:32]

    def run(self, net: Network) -> Record:
        """Stooges are recorded by position, so that any label survives a checkpoint."""
        arguments: dict[str, Any] = {"progress": False} | self.arguments
        started = time.perf_counter()
        try:
            if self.budget is None:
                result = flip(net, **arguments)
            else:
                result = shift(net, self.budget, **arguments)
        except Exception as error:
            return failure(error)
        seconds = time.perf_counter() - started
        return {name: getattr(result, name) for name in _FIGURES} | {
            "seconds": seconds,
            "error": None,
            "stooges": stooge_positions(result),
        }

    def run_until(self, stopped: Callable[[], bool], net: Network) -> Record:
        with stopping_when(stopped):
            return self.run(net)


Finished: TypeAlias = Generator[tuple[Job, Record], None, None]


def failure(error: BaseException) -> Record:
    return dict.fromkeys((*_FIGURES, "seconds")) | {
        "status": "error",
        "error": f"{type(error).__name__}: {error}",
        "stooges": [],
    }


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else repr(value)
