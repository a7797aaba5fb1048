"""The stored form of a result. docs/results.md describes it."""

import json
import math
from collections.abc import Hashable
from dataclasses import fields
from typing import Any, NoReturn

import numpy as np

from fjsway._base.types import FilePath, Floats, frozen
from fjsway._base.write import spelled, unspelled, write_json
from fjsway._read.packed import decompressed
from fjsway._read.source import source_of

from .figures import Figures, Step

VERSION = 4
_ADDED_IN = {"stooge": 2, "objective": 2, "value": 2, "value_before": 2}
_ADDED_IN |= {"priced": 3, "shortcut": 3, "fingerprint": 3}
_ADDED_IN |= {"extreme": 4, "proof_effort": 4, "unscored_nodes": 4, "unscored_stooges": 4}
_FORMAT = "fjsway-result"
_LABELS = ("nodes", "stooges")
_WORDS = {
    "status": ("flipped", "already", "impossible", "not-found", "shifted", "unchanged", "backward"),
    "direction": ("up", "down"),
    "stooge": ("resistance", "opinion", "both"),
    "shortcut": (None, "screened", "steered"),
    "norm": (0, 1, 2, "infinity"),
}
_COLLECTIONS = {"tuple": tuple, "frozenset": frozenset}


def _encoded(label: Hashable) -> Any:
    if isinstance(label, np.number | np.str_ | np.bool_):
        label = label.item()
    if isinstance(label, str | int | None) or (isinstance(label, float) and math.isfinite(label)):
        return label
    if isinstance(label, bytes):
        return {"bytes": label.hex()}
    if isinstance(label, tuple | frozenset):
        return {"tuple" if isinstance(label, tuple) else "frozenset": list(map(_encoded, label))}
    raise ValueError(f"JSON cannot hold the label {label!r}; use text, numbers or tuples of them")


def _decoded(value: Any) -> Hashable:
    if not isinstance(value, dict):
        hash(value)
        return value
    ((kind, content),) = value.items()
    return bytes.fromhex(content) if kind == "bytes" else _COLLECTIONS[kind](map(_decoded, content))


def write(result: Figures, path: FilePath) -> None:
    document: dict[str, Any] = {"format": _FORMAT, "version": VERSION}
    for field in fields(result):
        value = getattr(result, field.name)
        if field.name in _LABELS:
            value = list(map(_encoded, value))
        elif isinstance(value, np.ndarray):
            value = value.tolist()
        document[field.name] = spelled(value)
    write_json(path, document)


def _no_constant(name: str) -> NoReturn:
    raise ValueError(f"it holds {name}")


def read(path: FilePath) -> dict[str, Any]:
    """The values of the fields, each checked against its type."""
    data = decompressed(source_of(path, "the result")).data
    try:
        document = json.loads(data, parse_constant=_no_constant)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path}: not JSON: {error}") from None
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise ValueError(f"{path}: not a result written by Result.to_json or --out FILE.json")
    version: Any = document.get("version")
    if version not in range(1, VERSION + 1):
        raise ValueError(f"{path}: version {version!r} needs a newer fjsway")
    document.setdefault("timed_out", False)  # optional in version 1
    types = {f.name: f.type for f in fields(Figures) if _ADDED_IN.get(f.name, 1) <= version}
    values = {}
    for name, kind in types.items():
        try:
            values[name] = _field(name, kind, document[name], len(document["nodes"]))
        except (KeyError, TypeError, ValueError, OverflowError, RecursionError):
            raise ValueError(f"{path}: the field {name!r} is missing or damaged") from None
    if values["nodes"] == tuple(range(len(values["nodes"]))):
        values["nodes"] = range(len(values["nodes"]))
    return values


def _field(name: str, kind: Any, value: Any, size: int) -> Any:
    if name in _LABELS:
        return tuple(map(_decoded, value))
    if name in _WORDS and value not in _WORDS[name]:
        raise ValueError(name)
    if name == "history":
        return tuple(Step(float(budget), float(median)) for budget, median in value)
    if kind == Floats:
        return frozen(np.array(value, dtype=np.float64).reshape(size))
    value = unspelled(value)
    if not isinstance(value, kind) and not (isinstance(value, int) and isinstance(1.0, kind)):
        raise TypeError(name)
    return value
