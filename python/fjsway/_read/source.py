"""The bytes of a file, which can be read again and again without being held."""

import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from fjsway._base.limits import MAX_BYTES, check_unpacked_size
from fjsway._base.tuning import tuning
from fjsway._base.types import FilePath, at_home

# What marks a table whose folder also keeps the rows that were overwritten or deleted.
_VERSIONED = {"_delta_log": "Delta", ".hoodie": "Hudi", "metadata/*.metadata.json": "Iceberg"}

# Gives a stream, and a function that tells what share of the user's file lies behind it.
Opener = Callable[[], AbstractContextManager[tuple[Any, Callable[[], float]]]]


class _FolderError(IsADirectoryError, ValueError):
    pass


@dataclass(frozen=True)
class Source:
    name: str
    open: Opener
    packed: int  # the size that the user's file has
    seekable: bool = True  # False: it is unpacked as it is read
    member: str | None = None  # the part of it that the path names
    encoding: str | None = None  # of text that arrived decoded
    neighbours: tuple[str, ...] = ()  # the other files of the archives that held it
    parts: tuple[Path, ...] = ()  # of a folder; the stream is the first

    def blocks(self, size: int = 0) -> Iterator[tuple[bytes, float]]:
        """Each with the share of the file that has then been read."""
        total = 0
        with self.open() as (stream, share):
            while block := stream.read(size or tuning.block_bytes):
                check_unpacked_size(self.name, self.packed, total := total + len(block))
                yield block, share()

    @cached_property
    def head(self) -> bytes:
        with self.open() as (stream, _):
            return stream.read(4096)

    @cached_property
    def data(self) -> bytes:
        content = io.BytesIO()
        content.writelines(block for block, _ in self.blocks())
        return content.getvalue()

    def held(self) -> "Source":
        """An archive lists its files by seeking, so one that is itself packed is held in memory."""
        if self.seekable:
            return self
        return replace(self, open=partial(_opened, io.BytesIO, self.data), seekable=True)


@contextmanager
def _opened(start: Any, *what: Any) -> Iterator[tuple[Any, Callable[[], float]]]:
    with start(*what) as stream:
        size = max(stream.seek(0, os.SEEK_END), 1)
        stream.seek(0)
        yield stream, lambda: stream.tell() / size


def is_file(given: Any) -> bool:
    return isinstance(given, str | os.PathLike) or callable(getattr(given, "read", None))


def outer_file(path: FilePath) -> Path:
    """The file itself, or the archive, if the path goes on into one."""
    return next((parent for parent in Path(path).parents if parent.is_file()), Path(path))


def source_of(given: Any, what: str) -> Source:
    """From a path or an open file."""
    if not isinstance(given, str | os.PathLike):
        name = getattr(given, "name", None)
        return _read_once(name if isinstance(name, str) and name else what, given)
    path = outer_file(given := at_home(given))
    if path.is_char_device() and not str(path).startswith(("/dev/std", "/dev/fd")):
        raise ValueError(f"{path}: a device, not a file")
    inside = path != Path(given)
    name = str(path) if inside else given
    parts = _parquet_parts(name, path) if path.is_dir() else ()
    size = sum(os.stat(part).st_size for part in parts or [name])
    check_unpacked_size(name, size, size)
    if not (parts or (path.is_file() and size)):
        with open(name, "rb") as pipe:
            return _read_once(name, pipe)
    member = Path(given).relative_to(path).as_posix() if inside else None
    opener = partial(_opened, open, parts[0] if parts else name, "rb")
    return Source(name, opener, size, member=member, parts=parts)


def _read_once(name: str, stream: Any) -> Source:
    """An open file or a pipe cannot be trusted to start again, so its bytes are kept."""
    text, content = isinstance(stream.read(0), str), io.BytesIO()
    while block := stream.read(tuning.block_bytes):
        content.write(block.encode("utf-8", "replace") if text else block)
        check_unpacked_size(name, MAX_BYTES, content.tell())
    opener = partial(_opened, io.BytesIO, content.getvalue())
    return Source(name, opener, content.tell(), encoding="utf-8" if text else None)


def _parquet_parts(name: str, folder: Path) -> tuple[Path, ...]:
    """In the order of their numbers. Names that start with _ or a point are the writer's own."""
    parts: list[Path] = []
    for root, folders, files in os.walk(folder):
        folders[:] = [inner for inner in folders if inner[0] not in "._" or "=" in inner]
        parts += [Path(root, file) for file in files if file[0] not in "._"]
    for above in {above for part in parts for above in part.absolute().parents}:
        for kind in (kind for mark, kind in _VERSIONED.items() if any(above.glob(mark))):
            raise _FolderError(
                f"{name}: belongs to a table of {kind}, whose parts may hold deleted rows; "
                f"load it with a reader of {kind}, and write it as plain Parquet or call Network"
            )
    for part in parts:
        if not part.is_file() or not source_of(part, name).head.startswith(b"PAR1"):
            raise _FolderError(
                f"{name}: Is a directory, and so read as the parts of a Parquet table, but "
                f"{part.name} is none; name one file, or join the parts"
            )
    if not parts:
        raise _FolderError(f"{name}: the folder is empty")
    return tuple(sorted(parts, key=lambda p: re.sub(r"\d+", lambda n: n[0].zfill(20), str(p))))
