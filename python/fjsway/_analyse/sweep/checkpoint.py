"""The file of finished runs: a header line, then one line of JSON for each."""

import json
import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from fjsway._base.types import FilePath, at_home
from fjsway._base.write import finite_or_none

from .job import Record, failure


@dataclass(frozen=True)
class Layout:
    format: str
    whose: str
    version: int
    restore: Callable[[Record], Record]  # from a line's run, of any version

    def header(self, version: int) -> bytes:
        return json.dumps({"format": self.format, "version": version}).encode()


def _restored(run: Record) -> Record:
    """With the columns that version 1 lacks. Its files go on with lines of version 2."""
    spent = run["l1"] if run["norm"] == 1 else run["cost"]
    run = {"timed_out": False, "spent": spent, "objective": "median", "value": run["median"]} | run
    if run["norm"] == "infinity":
        run["norm"] = math.inf
    if run["status"] == "impossible":
        run["lower_bound"] = math.inf
    return {name: run[name] for name in failure(ValueError())}


SWEEP = Layout("fjsway-sweep", "a sweep's", 2, _restored)


class Checkpoint:
    """Only ever appends. Without a path it keeps nothing."""

    def __init__(self, path: FilePath | None, layout: Layout) -> None:
        self._path, self._layout = path, layout

    def __enter__(self) -> Self:
        self._file = None if self._path is None else open(at_home(self._path), "a+b")
        return self

    def __exit__(self, *_: object) -> None:
        if self._file:
            self._file.close()

    def load(self) -> dict[str, Record]:
        """The runs that succeeded. Those that failed, or whose line was cut short, run again."""
        if self._file is None:
            return {}
        self._file.seek(0)
        last = self._file.readline(1000)
        for whole in map(self._layout.header, range(self._layout.version, 0, -1)):
            if whole.startswith(last):  # new, or cut short
                self._write(whole[len(last) :])
                return {}
        self._check_header(last)
        records = {}
        for last in self._file:
            with suppress(ValueError, KeyError, TypeError, RecursionError):
                entry = json.loads(last)
                if (record := self._layout.restore(entry["run"]))["error"] is None:
                    records[entry["key"]] = record
        if not last.endswith(b"\n"):
            self._write(b"")
        return records

    def append(self, key: str, record: Record) -> None:
        run = {name: finite_or_none(value) for name, value in record.items()}
        if record.get("norm") == math.inf:
            run["norm"] = "infinity"
        self._write(json.dumps({"key": key, "run": run}).encode())

    def _check_header(self, line: bytes) -> None:
        try:
            header = json.loads(line)
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != self._layout.format:
            raise ValueError(
                f"{self._path} is not {self._layout.whose} checkpoint; name another file"
            )
        if header.get("version") not in range(1, self._layout.version + 1):
            raise ValueError(f"{self._path}: version {header.get('version')} needs a newer fjsway")

    def _write(self, line: bytes) -> None:
        if self._file:
            self._file.write(line + b"\n")
            self._file.flush()
            os.fsync(self._file.fileno())
