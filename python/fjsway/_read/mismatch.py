"""Why ids that should name the same nodes do not."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from typing import Any, TypeAlias

from fjsway._base.words import first_few

from .known import LONGEST_COMPOSED, id_text
from .notes import Doubt, option
from .schema import plain

Columns: TypeAlias = Iterable[tuple[str, Any]]  # the titles and cells of a node table's others

_CONVERT = "Convert either side, as with int() or networkx.read_edgelist(nodetype=int)"
# Each takes one more difference out of a text that has an id on each line.
_SPELLINGS: dict[str, Callable[[str], str]] = {
    f"one is text and one is not. {_CONVERT}": str,
    "they differ in spaces": partial(re.compile(r"[^\S\n]|[\u200b-\u200f\ufeff]").sub, ""),
    "they differ in Unicode form": partial(unicodedata.normalize, "NFKC"),
    "they differ in letter case": str.casefold,
    "they differ in leading zeros": partial(re.compile(r"0(?<![\d.]0)0*(?=\d)").sub, ""),
}
_PREFIX = re.compile(r"^(?:.*(?:[^\w\n]|_)(?=.)|[^\d\n]+(?=\d+$))", re.M)
_ROW_NUMBER = re.compile(r"[0-9]{1,18}")


def unmatched(names: Any, labels: Any, columns: Columns = (), header: Any = ()) -> tuple[str, str]:
    """The first few names that are no labels, and any reason as a sentence to follow them."""
    present = set(labels)
    absent = [name for name in names if name not in present]
    reasons = _reasons(absent, list(names), list(labels), columns, set(map(plain, header)))
    reason = next(reasons, "") if absent and present else ""
    return first_few(absent, len(absent)), reason and f". {reason}"


def unlisted_doubts(names: Any, labels: Any, columns: Columns, header: Any = ()) -> list[str]:
    """On names that are taken for unscored nodes, though they may be labels in another form."""
    few, why = unmatched(names, labels, columns, header)
    why = why or (". No node of the graph has one" if few and set(labels).isdisjoint(names) else "")
    return [Doubt(f"these nodes were taken to have no opinion: {few}{why}")] if why else []


def _reasons(
    absent: list[Any], names: list[Any], labels: list[Any], columns: Columns, header: set[str]
) -> Iterator[str]:
    size, matched = len(labels), len(names) - len(absent)
    if header and header <= set(map(plain, absent[:1000])):
        yield "The header is repeated, as when files are joined; remove it"
    if set(map(type, absent + labels)) != {int}:
        for name, label, cause in _twins(absent, labels):
            yield f"There is a node {label!r:.60}, but {name!r:.60} is another: {cause}"
    if len(names) <= size or 2 * matched < size:  # or else no column can do much better
        wanted: set[str] = set()
        for title, cells in columns:
            wanted = wanted or set(map(id_text, names))
            hits = len(wanted.intersection(map(id_text, cells)))
            if hits == len(wanted) or hits > max(2 * matched, min(len(names), size) / 2):
                yield f"The column {title!r} holds these ids; say {option('id', title)}"
    if all(_ROW_NUMBER.fullmatch(str(name)) for name in names):
        numbers = [int(str(name)) for name in names]
        low, high = min(numbers), max(numbers)
        shifted = low in (0, 1) and set(labels).issuperset(n + 1 - 2 * low for n in numbers)
        if shifted and (low == 1 or 0 not in labels):
            yield f"The edges seem to count from {low}, and the opinions from {1 - low}"
        if high < size + min(low, 1) and matched < len(absent):
            yield "They may be row numbers of the opinions; replace them with the ids"


def respelled(label: Any) -> str:
    """The same text for labels that differ only in spelling, or in punctuation at their end."""
    return reduce(lambda text, step: step(text), _SPELLINGS.values(), _line(label)).rstrip(".,;")


def _line(label: Any) -> str:
    return str(label)[:LONGEST_COMPOSED].replace("\n", " ")


def _twins(absent: Sequence[Any], labels: Sequence[Any]) -> Iterator[tuple[Any, Any, str]]:
    """An absent name, a label that is another spelling of it, and how they differ."""
    ours, theirs = ("\n".join(map(_line, ids)) for ids in (absent, labels))
    steps = [(ours := f(ours), theirs := f(theirs), cause, 1.0) for cause, f in _SPELLINGS.items()]
    most = min(len(absent), len(labels)) / 2  # a few ids end like others by chance
    steps += [(_PREFIX.sub("", ours), theirs, "one has a prefix", most)]
    steps += [(ours, _PREFIX.sub("", theirs), "one has a prefix", most)]
    for ours, theirs, cause, least in steps:
        keys, others = ours.split("\n"), theirs.split("\n")
        if len(shared := set(keys).intersection(others)) >= least:
            row = next(row for row, key in enumerate(keys) if key in shared)
            yield absent[row], labels[others.index(keys[row])], cause
