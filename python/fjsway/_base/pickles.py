"""What keeps pickles opening: a version in each, public names in new ones, and the old paths."""

import sys
from types import ModuleType
from typing import Any

import numpy as np

from .types import frozen

_VERSION = 4
# The private modules in which released pickles look for public names.
_OLD_PATHS = (
    *("_defence", "_dynamics", "_examples", "_inputs", "_inputs.errors", "_io", "_io.network"),
    *("_network", "_optimum", "_report", "_result", "_robustness", "_sensitivity", "_sway"),
    *("_sweep", "_sweep.table"),
)


def check_version(what: str, version: int) -> None:
    if version not in range(1, _VERSION + 1):
        raise ValueError(f"{what} of format {version} needs a newer fjsway")


def versioned(state: dict[str, Any]) -> dict[str, Any]:
    return {"version": _VERSION, **state}


class Versioned:
    """Pickles its attributes with a version. A state without one is of version 1."""

    def __getstate__(self) -> dict[str, Any]:
        return versioned(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(f"a pickled {type(self).__name__}", state.pop("version", 1))
        for name, value in state.items():
            self.__dict__[name] = frozen(value) if isinstance(value, np.ndarray) else value


def publish(module: str) -> None:
    """Make pickles name the module's public classes and functions by their public path."""
    namespace = vars(sys.modules[module])
    for name in namespace["__all__"]:
        if callable(namespace[name]):
            namespace[name].__module__ = module


def keep_old_paths(package: str) -> None:
    namespace = vars(sys.modules[package])
    for path in _OLD_PATHS:
        stand_in = sys.modules[f"{package}.{path}"] = ModuleType(f"{package}.{path}")
        vars(stand_in).update({name: namespace[name] for name in namespace["__all__"]})
