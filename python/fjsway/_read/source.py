"""Bytes and text from a file."""

import codecs
import io
import os
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fjsway._base.types import FilePath

MAX_BYTES = 16 << 30
MAX_EXPANSION = 200  # real edge lists compress about 4 to 10 times
_FREE_BYTES = 64 << 20  # may be unpacked whatever the ratio
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_unpacked_size(path: FilePath, packed: int, unpacked: int) -> None:
    if unpacked > MAX_BYTES:
        raise ValueError(f"{path}: more than the limit of {MAX_BYTES >> 30} GiB")
    if unpacked > max(_FREE_BYTES, MAX_EXPANSION * packed):
        raise ValueError(f"{path}: unpacks to over {MAX_EXPANSION} times its size; unpack it first")


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    packed: int  # the size that the user's file has
    member: str | None = None  # the part of it that the path names
    encoding: str | None = None  # of text that arrived decoded
    neighbours: tuple[str, ...] = ()  # the other files of the archives that held it


def is_file(given: Any) -> bool:
    return isinstance(given, str | os.PathLike) or callable(getattr(given, "read", None))


def outer_file(path: FilePath) -> Path:
    """The file itself, or the archive, if the path goes on into one."""
    return next((parent for parent in Path(path).parents if parent.is_file()), Path(path))


def source_of(given: Any, what: str) -> Source:
    """From a path or an open file."""
    if not isinstance(given, str | os.PathLike):
        name = getattr(given, "name", None)
        name = name if isinstance(name, str) and name else what
        text = isinstance(given.read(0), str)
        data = read_stream(name, given, MAX_BYTES)
        return Source(name, data, len(data), encoding="utf-8" if text else None)
    path = outer_file(given)
    if path.is_char_device() and not str(path).startswith(("/dev/std", "/dev/fd")):
        raise ValueError(f"{path}: a device, not a file")
    inside = path != Path(given)
    name = str(path) if inside else os.fspath(given)
    size = os.stat(name).st_size
    check_unpacked_size(name, size, size)
    data = path.read_bytes()
    member = Path(given).relative_to(path).as_posix() if inside else None
    return Source(name, data, len(data), member)


def read_stream(name: str, stream: Any, packed: int) -> bytes:
    content = io.BytesIO()
    while block := stream.read(1 << 22):
        content.write(block.encode("utf-8", "replace") if isinstance(block, str) else block)
        check_unpacked_size(name, packed, content.tell())
    return content.getvalue()


def decode(path: FilePath, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text with plain newlines, and a note if the encoding had to be assumed."""
    notes = []
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        head = data[:2048]
        even, odd = head[0::2].count(0), head[1::2].count(0)
        encoding = "utf-8"
        if max(even, odd) > len(head) // 8:
            encoding = "utf-16-be" if even > odd else "utf-16-le"
        elif not data.isascii() and data.decode("utf-8", "ignore").isascii():
            encoding = "cp1252"  # nothing in it is a UTF-8 sequence
            notes.append(f"{Path(path).name} read as Windows-1252")
    try:
        text = data.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"{path}, line {line}: not {encoding} text; name the file's `encoding`"
        ) from None
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"{path}, line {line}: binary data, not text")
    # Systems differ in how they compose an accented letter.
    return unicodedata.normalize("NFC", text.removesuffix("\x1a")), notes
