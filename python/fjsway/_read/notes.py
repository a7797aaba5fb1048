"""What reading has to tell: the cells that it left unused, and the guesses that it made."""

from collections.abc import Collection, Hashable, Iterable, Iterator

from fjsway._base.warning import warn
from fjsway._base.words import first_few

_NEGATIONS = {"directed": "undirected", "weight": "unweighted"}
_MAX_NAMES = 50
MAKE_UP = "make some up with opinions='normal' or --opinions normal"


class Doubt(str):
    """The note on a guess that could well be wrong."""

    where = ""  # how its warning starts


def about(name: str, notes: Iterable[str]) -> Iterator[str]:
    """The notes, with each doubt marked as one about this file."""
    for note in notes:
        if isinstance(note, Doubt):
            note = Doubt(note)
            note.where = f"{name}: "
        yield note


def announced(notes: Iterable[str]) -> list[str]:
    """The notes for the summary. Each doubt is also issued as a warning."""
    distinct = list(dict.fromkeys(notes))
    for note in distinct:
        if isinstance(note, Doubt):
            warn(note.where + note)
    return list(map(str, distinct))


def option(name: str, value: str | bool | None = None) -> str:
    """An argument, as Python and as the command spell it."""
    if isinstance(value, bool):
        flag = name if value else _NEGATIONS.get(name, f"no-{name}")
        return f"{name}={value} or --{flag.replace('_', '-')}"
    flag = f"--{name}" if name in ("format", "label") else f"--{name}-column"
    if value is None:
        return f"{name}= or {flag}"
    return f"{name}={value!r} or {flag} {repr(value) if ' ' in value else value}"


def not_used(what: str, names: Collection[Hashable]) -> list[str]:
    return [f"{what} not used: {first_few(names, len(names), _MAX_NAMES)}"] if names else []
