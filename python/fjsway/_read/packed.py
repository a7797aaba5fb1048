"""Compressed files and archives. They are unpacked as they are read, never to disk."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import PurePosixPath
from typing import Any

from fjsway._base.limits import check_unpacked_size
from fjsway._base.words import first_few

from .notes import not_used
from .source import Source

_PADDING = b"\0\r\n"  # xz pads with zeros, and a transfer may add the end of a line


class _Streams(io.RawIOBase):
    """Python's own readers of bz2 and xz stop in silence at a padded or damaged later stream."""

    def __init__(self, start: Callable[[], Any], file: Any) -> None:
        self._start, self._stream = start, start()
        self._blocks = iter(partial(file.read, 1 << 16), b"")

    def read(self, size: int = -1) -> bytes:
        found = bytearray()
        while len(found) < size:
            packed = b""
            if self._stream.eof:
                rest = chain([self._stream.unused_data], self._blocks)
                if not (packed := next(filter(None, (b.lstrip(_PADDING) for b in rest)), b"")):
                    break
                self._stream = self._start()
            elif self._stream.needs_input and not (packed := next(self._blocks, b"")):
                raise EOFError("it ends before its data do")
            found += self._stream.decompress(packed, size - len(found))
        return bytes(found)


_STREAMS: tuple[tuple[str, bytes, Callable[[Any], Any]], ...] = (
    ("gzip", rb"\x1f\x8b", gzip.open),
    ("bz2", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", partial(_Streams, bz2.BZ2Decompressor)),
    ("xz", rb"\xfd7zXZ\x00", partial(_Streams, lzma.LZMADecompressor)),
)
_MAX_LAYERS = 4
_BESIDE_THE_POINT = re.compile(r"(^|/)(__macosx/|\.[^/.]|readme|licen[cs]e|meta\.|gprops\.)")
_OF_NODES = re.compile(r"node|vert(ex|ices)|opinion")
_OF_EDGES = re.compile(r"edge|link|adjacen|^out\.|\.(gml|graphml|gexf|net|paj|mtx|mat|adjlist)\b")

Members = dict[str, Callable[..., Source]]  # each takes the fields that are its own


def decompressed(source: Source) -> Source:
    """Without its outermost compression, if it has any."""
    for kind, magic, opener in _STREAMS:
        if re.match(magic, source.head):
            return _inside(source, kind, opener)
    return source


def _inside(source: Source, kind: str, opener: Callable[[Any], Any], **own: Any) -> Source:
    @contextmanager
    def opened() -> Iterator[tuple[Any, Callable[[], float]]]:
        with source.open() as (outer, share), _damage(source, kind), opener(outer) as stream:
            yield stream, share

    return replace(source, open=opened, seekable=False, **own)


def unpacked(source: Source, of_nodes: bool) -> tuple[Source, Source | None]:
    """The file of edges or of nodes, and a file of nodes that lies beside one of edges."""
    beside = None
    for _ in range(_MAX_LAYERS + 1):
        if (inner := decompressed(source)) is not source:
            source = inner
            continue
        if (members := _members(source)) is None:
            return source, beside
        name, rest = _chosen(source, list(members), of_nodes)
        others = [other for other in members if other != name and "__MACOSX" not in other]
        partners = [other for other in others if _OF_NODES.search(_base(other))]
        if not of_nodes and len(partners) == 1:
            beside = members[partners[0]](name=f"{source.name}/{partners[0]}", member=None)
        named = source.neighbours + tuple(f"{source.name}/{other}" for other in others)
        source = members[name](name=f"{source.name}/{name}", member=rest, neighbours=named)
    raise ValueError(f"{source.name}: packed more than {_MAX_LAYERS} times over; unpack it first")


def unused_members(*sources: Source) -> list[str]:
    """The note on the files in the archives that none of these came from."""
    names = dict.fromkeys(name for source in sources for name in source.neighbours)
    unread = [name for name in names if all(name != source.name for source in sources)]
    return not_used("files in the archive", [PurePosixPath(name).name for name in unread])


def zip_names(source: Source) -> list[str] | None:
    """The names in a zip archive, or None for any other file."""
    if not source.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with source.held().open() as (file, _), _damage(source, "zip"):
        listed = zipfile.ZipFile(file).infolist()
    check_unpacked_size(source.name, source.packed, sum(member.file_size for member in listed))
    return [member.filename for member in listed]


def _members(source: Source) -> Members | None:
    """None for a file that is no archive, or is a format of its own, as xlsx and npz are."""
    if source.head[257:262] == b"ustar" and b"\0" in source.head[:257]:
        return _tar_members(source.held())
    names = zip_names(source)
    if names is None or any(name.startswith("xl/") or name == "mimetype" for name in names):
        return None
    if names and all(name.endswith(".npy") for name in names):
        return None
    if any(name.endswith("/data.pkl") for name in names):
        raise ValueError(f"{source.name}: a file of PyTorch; load it, and call Network")

    def opened(name: str, file: Any) -> Any:
        archive = zipfile.ZipFile(file)
        # zipfile unpacks a whole block of any other method at once, whatever its size.
        if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{source.name}: {name} is not packed by deflate; unpack it first")
        return archive.open(name)

    member = partial(_inside, source.held(), "zip")
    return {name: partial(member, partial(opened, name)) for name in names if name[-1:] != "/"}


def _tar_members(source: Source) -> Members:
    def opened(member: tarfile.TarInfo, file: Any) -> Any:
        return tarfile.TarFile(fileobj=file).extractfile(member)

    members: Members = {}
    with source.open() as (file, _), _damage(source, "tar"):
        size, last = file.seek(0, 2), file.seek(0) - 1
        for member in tarfile.TarFile(fileobj=file):
            start, end = member.offset_data, member.offset_data + member.size
            if not last < start <= end <= size or member.issparse():
                raise ValueError(f"{member.name} declares a size that the archive does not hold")
            last = start
            if member.isfile():
                inside = partial(_inside, source, "tar", partial(opened, member))
                members[member.name.removeprefix("./")] = inside
    return members


def _chosen(source: Source, names: list[str], of_nodes: bool) -> tuple[str, str | None]:
    """The member to read, and what is left of the path that names it."""
    if source.member is not None:
        for name in names:
            if f"{source.member}/".startswith(f"{name}/"):
                return name, source.member[len(name) + 1 :] or None
        fitting = [name for name in names if PurePosixPath(name).name == source.member]
    else:
        fitting = [name for name in names if _base(name)]
        if len(fitting) > 1:
            fitting = [name for name in fitting if bool(_OF_NODES.search(_base(name))) == of_nodes]
        if len(fitting) > 1 and not of_nodes:
            fitting = [name for name in fitting if _OF_EDGES.search(_base(name))]
    if len(fitting) == 1:
        return fitting[0], None
    if not names:
        raise ValueError(f"{source.name}: the archive is empty")
    raise ValueError(
        f"{source.name}: the archive holds {first_few(names, len(names), 12)}; name the file of "
        f"{'nodes' if of_nodes else 'edges'} like this: {source.name}/{(fitting or names)[0]}"
    )


def _base(name: str) -> str:
    """Empty for a file that holds no data, such as a licence."""
    return "" if _BESIDE_THE_POINT.search(name.casefold()) else PurePosixPath(name).name.casefold()


@contextmanager
def _damage(source: Source, kind: str) -> Iterator[None]:
    faults = (zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
    try:
        yield
    except (OSError, EOFError, RuntimeError, ValueError, OverflowError, *faults) as error:
        if str(error).startswith(source.name):
            raise
        raise ValueError(f"{source.name}: damaged {kind} file: {error}") from None
