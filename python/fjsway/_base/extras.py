"""Optional libraries, imported when they are first needed."""

from importlib import import_module
from typing import Any


def require(module: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module.split('.')[0]}: install it, or fjsway's extra '{extra}'"
        ) from error
