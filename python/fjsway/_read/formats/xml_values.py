"""Values of the types that GraphML and GEXF declare."""

from typing import Any

from .graph_file import number_or_text

_NUMBERS = {
    "int",
    "integer",
    "long",
    "short",
    "byte",
    "float",
    "double",
    "biginteger",
    "bigdecimal",
}
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def typed(text: str | None, kind: str | None) -> Any:
    if text is None or not text.strip():
        return None
    if kind == "boolean":
        return _BOOLEANS.get(text.strip().lower(), text)
    return number_or_text(text.strip()) if kind in _NUMBERS else text
