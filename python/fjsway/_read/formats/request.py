"""What the reader of a format is given."""

from dataclasses import dataclass

from fjsway._base.types import FilePath
from fjsway._read.schema import Schema
from fjsway._read.sheet import Content, Sheet


@dataclass(frozen=True)
class Request:
    """A file, and the tables that are wanted of it. Their schemas help to find a header."""

    path: FilePath
    data: bytes
    encoding: str | None
    edges: Schema | None
    nodes: Schema | None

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
        return self.data[:4096].replace(b"\0", b"").decode("ascii", "ignore")
