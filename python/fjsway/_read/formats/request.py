"""What the reader of a format is given."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath

from fjsway._read.decoded import Text, with_newlines
from fjsway._read.known import Known
from fjsway._read.schema import Schema, plain
from fjsway._read.sheet import Content, Sheet
from fjsway._read.source import Source
from fjsway._read.structure import SHAPES


@dataclass(frozen=True)
class Request:
    """A file, and the tables that are wanted of it. Their schemas help to find a header."""

    source: Source
    encoding: str | None
    edges: Schema | None
    nodes: Schema | None
    header: bool | None = None
    format: str | None = None
    label: str | None = None
    known: Known = field(default_factory=Known)

    @property
    def path(self) -> str:
        return self.source.name

    @property
    def shape(self) -> str | None:
        """How the user says that the graph is laid out."""
        return SHAPES.get(plain(self.format))

    @property
    def schema(self) -> Schema:
        """That of the table wanted of a format that holds only one."""
        schema = self.edges or self.nodes
        assert schema is not None
        return schema

    def only(self, sheet: Sheet) -> Content:
        return Content(edges=sheet) if self.edges else Content(nodes=sheet)

    def head(self) -> str:
        """The start of the file as ASCII, whatever its encoding."""
        start = self.source.head.replace(b"\0", b"").replace(b"\xa0", b" ")
        return with_newlines(start.decode("ascii", "ignore"))

    @cached_property
    def text(self) -> Text:
        return Text(self.source, self.encoding)

    def ends_in(self, *suffixes: str) -> bool:
        """Whether the name has such a suffix, perhaps before that of a compression."""
        return any(suffix.lower() in suffixes for suffix in PurePath(self.path).suffixes[-2:])


def starting(start: str, *suffixes: str) -> Callable[[Request], bool]:
    """The `recognise` of a format whose text starts with this pattern, or that has such a name."""
    return lambda request: bool(re.match(start, request.head())) or request.ends_in(*suffixes)
