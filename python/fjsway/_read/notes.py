"""What reading has to tell: the cells that it left unused, and the guesses that it made."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager

from fjsway._base.warning import warn
from fjsway._base.words import first_few

_NEGATIONS = {"directed": "undirected", "weight": "unweighted"}
_MAX_NAMES = 50
_MAX_MESSAGE, _KEPT = 1500, 500  # characters
MAKE_UP = "make some up with opinions='normal' or --opinions normal"


def _shortened(text: str) -> str:
    """A message that quotes a long value keeps its ends, which give the place and the cure."""
    return text if len(text) <= _MAX_MESSAGE else f"{text[:_KEPT]} … {text[-_KEPT:]}"


@contextmanager
def brief_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if len(str(error)) > _MAX_MESSAGE:
            error.args = (_shortened(str(error)),)
        raise


class Doubt(str):
    """The note on a guess that could well be wrong."""

    where: str  # how its warning starts

    def __new__(cls, note: str, where: str = "") -> "Doubt":
        doubt = super().__new__(cls, _shortened(note))
        doubt.where = _shortened(where)
        return doubt


def about(name: str, notes: Iterable[str]) -> list[str]:
    """The notes, with each doubt marked as one about this file."""
    return [Doubt(note, f"{name}: ") if isinstance(note, Doubt) else note for note in notes]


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
