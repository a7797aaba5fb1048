"""One timed job. It has a process of its own, so that it can be stopped and its memory measured."""

import json
import os
import pickle
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from fjsway._analyse.sweep.job import Job, Record
from fjsway._base.run import Run
from fjsway._model.network import Network

FIGURES = (
    *("status", "seconds", "baseline", "baseline_seconds", "baseline_cut_short", "products"),
    *("stooges", "baseline_stooges", "median", "baseline_median", "agrees", "peak_mb"),
    *("note", "error", "machine"),
)
_SERVE = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    f"from {__package__}.stages import serve; serve(sys.argv[1])"
)
# Past the time limit: for a method to verify its answer, and for starting up and checking.
_GRACE_SECONDS, _SET_UP_SECONDS = 5, 30


@dataclass(frozen=True)
class Trial(Job):
    kind: str = "method"  # or "read", "build" or "equilibrium"
    title: str = ""
    threads: int | None = None

    def run(self, net: Network) -> Record:
        given = self.arguments["given"] | {"budget": self.budget}
        settings = {} if self.threads is None else {"FJSWAY_THREADS": str(self.threads)}
        with TemporaryDirectory(prefix="fjsway-") as name:
            folder = Path(name)
            with (folder / "trial").open("wb") as file:
                pickle.dump((net, self.kind, given), file, pickle.HIGHEST_PROTOCOL)
            with (
                (folder / "figures").open("w+") as figures,
                (folder / "errors").open("w+", errors="replace") as errors,
                subprocess.Popen(
                    [sys.executable, "-P", "-c", _SERVE, name, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=errors,
                    stderr=errors,
                    env=os.environ | settings,
                ) as process,
            ):
                try:
                    record = self._watch(process, figures, given["time_limit"])
                    if code := process.returncode:  # None if it has yet to be stopped
                        errors.seek(0)
                        last = errors.read().strip().rpartition("\n")[2] or "out of memory?"
                        record["error"] = f"its process ended with {code}: {last}"
                finally:
                    process.kill()
        return record | {"status": "error" if record["error"] else record["status"] or "done"}

    def _watch(self, process: "subprocess.Popen[bytes]", figures: IO[str], limit: float) -> Record:
        allowed = {
            "baseline": limit,
            "fjsway": 1.2 * limit + _GRACE_SECONDS * (self.kind == "method"),
        }
        record: dict[str, Any] = dict.fromkeys(FIGURES) | {"baseline_cut_short": False}
        run, stage, begun, share, text = Run(), "set-up", time.monotonic(), 0.0, ""
        while True:
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.05)
            ended = process.returncode is not None
            *lines, text = (text + figures.read()).split("\n")
            for news in map(json.loads, lines):
                if "stage" in news:
                    stage, begun, share = news.pop("stage"), time.monotonic(), 0.0
                share = news.pop("share", share)
                record |= news
            if ended:
                return record
            if time.monotonic() - begun > allowed.get(stage, limit + _SET_UP_SECONDS):
                return record | _stopped(record, stage, limit)
            run.label = f"{self.title} ({stage})"
            run.report(share, 1)


def _stopped(record: Record, stage: str, limit: float) -> Record:
    if record["seconds"] is None:
        return {"status": "cut short", "note": f"stopped at the time limit of {limit:g} s"}
    if stage == "baseline":
        return {"baseline_seconds": limit, "baseline_cut_short": True}
    return {"note": "SciPy's part was cut short by the time limit"}
