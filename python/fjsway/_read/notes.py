"""What reading has to tell: the cells that it left unused, and the guesses that it made."""

from collections.abc import Collection, Hashable, Iterable

from fjsway._base.warning import warn
from fjsway._base.words import first_few

_FLAGS = {
    ("directed", True): "--directed",
    ("directed", False): "--undirected",
    ("header", True): "--header",
    ("header", False): "--no-header",
    ("node_header", True): "--node-header",
    ("node_header", False): "--no-node-header",
    ("weight", False): "--unweighted",
}
_MAX_NAMES = 50
MAKE_UP = "make some up with opinions='normal' or --opinions normal"


class Doubt(str):
    """The note on a guess that could well be wrong."""


def announced(notes: Iterable[str], where: str | None = None) -> list[str]:
    """The notes for the summary. Each doubt is also issued as a warning."""
    distinct = list(dict.fromkeys(notes))
    for note in distinct:
        if isinstance(note, Doubt):
            warn(f"{where}: {note}" if where else str(note))
    return list(map(str, distinct))


def option(name: str, value: str | bool | None = None) -> str:
    """An argument, as Python and as the command spell it."""
    if isinstance(value, bool):
        return f"{name}={value} or {_FLAGS[name, value]}"
    flag = f"--{name}" if name in ("format", "label") else f"--{name}-column"
    if value is None:
        return f"{name}= or {flag}"
    return f"{name}={value!r} or {flag} {repr(value) if ' ' in value else value}"


def not_used(what: str, names: Collection[Hashable]) -> list[str]:
    return [f"{what} not used: {first_few(names, len(names), _MAX_NAMES)}"] if names else []


def other_kind(absent: Iterable[Hashable], present: Iterable[Hashable]) -> str:
    """The end of an error about absent labels, if one is present as text or as a number."""
    wanted = {str(label): label for label in absent}
    for label in present:
        if (twin := wanted.get(str(label), label)) != label:
            return (
                f". There is a node {label!r}, but {twin!r} is another: one is text and one is "
                "not. Convert either side, as with int() or networkx.read_edgelist(nodetype=int)"
            )
    return ""
