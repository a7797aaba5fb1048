"""The file of finished runs: a header line, then one line of JSON for each."""

import json
import math
import os
from contextlib import suppress

from fjsway._base.types import FilePath, at_home
from fjsway._base.write import spelled, unspelled

from .job import ELECTION, Record, failure


class Checkpoint:
    """That of a sweep. It only ever appends, and without a path it keeps nothing."""

    format, whose, version = "fjsway-sweep", "a sweep's", 2

    def __init__(self, path: FilePath | None = None) -> None:
        self._path = path

    def restored(self, run: Record) -> Record:
        """With the columns that version 1 lacks. Its files go on with lines of version 2."""
        spent = run["l1"] if run["norm"] == 1 else run["cost"]
        added = {"timed_out": False, "spent": spent, "objective": "median", "value": run["median"]}
        added |= dict.fromkeys(ELECTION)
        run = added | run | ({"lower_bound": math.inf} if run["status"] == "impossible" else {})
        return {name: run[name] for name in failure(ValueError())}

    def load(self) -> dict[str, Record]:
        """The runs that succeeded. Those that failed, or whose line was cut short, run again."""
        if self._path is None:
            return {}
        with open(at_home(self._path), "a+b") as file:
            file.seek(0)
            last = file.readline(1000)
            for version in range(self.version, 0, -1):
                header = json.dumps({"format": self.format, "version": version}).encode()
                if header.startswith(last):  # new, or cut short
                    self._write(header[len(last) :])
                    return {}
            self._check_header(last)
            records = {}
            for last in file:
                with suppress(ValueError, KeyError, TypeError, RecursionError):
                    entry = json.loads(last)
                    run = {name: unspelled(value) for name, value in dict(entry["run"]).items()}
                    if run["error"] is None:
                        records[entry["key"]] = self.restored(run)
        if not last.endswith(b"\n"):
            self._write(b"")
        return records

    def append(self, key: str, record: Record) -> None:
        run = {name: spelled(value) for name, value in record.items()}
        if record.get("lower_bound") == math.inf:  # the status implies it
            run["lower_bound"] = None
        self._write(json.dumps({"key": key, "run": run}).encode())

    def _check_header(self, line: bytes) -> None:
        try:
            header = json.loads(line)
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != self.format:
            raise ValueError(f"{self._path} is not {self.whose} checkpoint; name another file")
        if header.get("version") not in range(1, self.version + 1):
            raise ValueError(f"{self._path}: version {header.get('version')} needs a newer fjsway")

    def _write(self, line: bytes) -> None:
        if self._path is not None:
            with open(at_home(self._path), "ab") as file:
                file.write(line + b"\n")
                file.flush()
                os.fsync(file.fileno())
