"""Keeps entity expansion away from every XML parser."""

from contextlib import suppress
from typing import Any, NoReturn
from xml.parsers import expat


class _RootReached(Exception):
    pass


def refuse_entities(path: str, data: bytes) -> None:
    """Entities can only be declared before the root element, so the scan ends there."""

    def declared(*_: Any) -> NoReturn:
        raise ValueError(
            f"{path}, line {parser.CurrentLineNumber}: declares an XML entity, which is not read"
        )

    def started(*_: Any) -> NoReturn:
        raise _RootReached

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.StartElementHandler = declared, started
    with suppress(_RootReached, expat.ExpatError):  # the real parser reports syntax
        parser.Parse(data, True)
