"""Keeps entity expansion away from every XML parser."""

from contextlib import suppress
from typing import Any, NoReturn
from xml.parsers import expat


def refuse_entities(path: str, data: bytes) -> None:
    """Entities can only be declared before the root element, so the scan ends there."""

    def declared(what: str) -> NoReturn:
        line = parser.CurrentLineNumber
        raise ValueError(f"{path}, line {line}: declares {what}, which is not read")

    def started(*_: Any) -> NoReturn:
        raise StopIteration

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = lambda *_: declared("an XML entity")
    # The parser copies the default of an attribute into every element.
    parser.AttlistDeclHandler = lambda *a: len(a[3] or "") > 200 and declared("a long default")
    parser.StartElementHandler = started
    with suppress(StopIteration, expat.ExpatError):  # the real parser reports syntax
        parser.Parse(data, True)
