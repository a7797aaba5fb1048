"""Bytes and text from a file."""

import codecs
import gzip
import io
import os
import unicodedata
import zlib
from pathlib import Path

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


def read_bytes(path: FilePath) -> bytes:
    """The content, unpacked if it is gzip."""
    if Path(path).is_char_device() and not str(path).startswith(("/dev/std", "/dev/fd")):
        raise ValueError(f"{path}: a device, not a file")
    size = os.stat(path).st_size
    check_unpacked_size(path, size, size)
    data = Path(path).read_bytes()
    if not data.startswith(b"\x1f\x8b"):
        return data
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while block := stream.read(1 << 22):
                unpacked.write(block)
                check_unpacked_size(path, len(data), unpacked.tell())
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{path}: damaged gzip file: {error}") from None
    return unpacked.getvalue()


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
