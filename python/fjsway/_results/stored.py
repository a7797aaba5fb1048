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

from .figures import District, Figures, Step

VERSION = 4
_ADDED_IN = {"stooge": 2, "objective": 2, "value": 2, "value_before": 2}
_ADDED_IN |= {"priced": 3, "shortcut": 3, "fingerprint": 3}
_ADDED_IN |= {"extreme": 4, "proof_effort": 4, "unscored_nodes": 4, "unscored_stooges": 4}
# A file may lack these, if its network has neither turnout nor districts.
_ELECTION = (
    *("total_turnout", "seats", "seats_before", "seats_needed"),
    *("total_seats", "reachable_seats", "districts"),
)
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
    values = {f.name: _stored(f.name, getattr(result, f.name)) for f in fields(result)}
    write_json(path, {"format": _FORMAT, "version": VERSION} | values)


def _stored(name: str, value: Any) -> Any:
    if name in _LABELS:
        return list(map(_encoded, value))
    if name == "district":
        return _encoded(value)
    if name == "districts" and value:
        return [{key: _stored(key, cell) for key, cell in row.items()} for row in value]
    if name == "history":
        return [list(map(spelled, step)) for step in value]
    return value.tolist() if isinstance(value, np.ndarray) else spelled(value)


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
    if document.keys().isdisjoint(_ELECTION):
        document |= dict.fromkeys(_ELECTION)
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


def _district(row: Any, size: int) -> dict[str, Any]:
    kinds = District.__annotations__
    return {name: _field(name, kind, row[name], size) for name, kind in kinds.items()}


def _field(name: str, kind: Any, value: Any, size: int) -> Any:
    if name in _LABELS:
        return tuple(map(_decoded, value))
    if name == "district":
        return _decoded(value)
    if name == "districts":
        return None if value is None else tuple(_district(row, size) for row in value)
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
