"""The rules for the values of nodes: opinions, resistances, costs, turnout and seats."""

import re
import shlex
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fjsway._base import checks
from fjsway._base.types import Floats, Labels, Mask
from fjsway._base.words import counted, first_few

from .known import id_text
from .notes import Doubt, brief_errors
from .sheet import Place

MAX_OPINION = 1e150  # squares must stay finite
MAX_COST = 10**9  # sums must stay inside 64 bits
MAX_SEATS = 2**53 - 1  # in all, so that floats count them exactly

_MISSING_CODES = {
    sign * code
    for code in (9, 77, 88, 97, 98, 99, 888, 997, 998, 999, 9998, 9999)
    for sign in (1, -1)
} | {-7, -8, -66, -777, 99999, -99999}
# What people and programs write for a missing cell.
NO_SCORE = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing", "\\n"}
NO_SCORE |= {"-", "--", ".", "?"}
ANSWERS = (("yes", "no"), ("y", "n"), ("true", "false"), ("t", "f"))
# Of a node that has no row, or lacks the attribute.
DEFAULTS = {"resistance": 0.5, "cost": 1, "voter": False, "protected": False}
DEFAULTS |= {"min_resistance": 0, "max_resistance": 1}
_FINITE = (lambda v: np.abs(v) <= MAX_OPINION, f"is not finite or beyond ±{MAX_OPINION:g}")
_SIZE = (lambda v: (v >= 0) & (v <= MAX_OPINION), "is negative or not finite, or above 1e150")
_SHARE = (lambda v: (v >= 0) & (v <= 1), "is outside [0, 1]")
RULES: dict[str, tuple[Callable[[Floats], Any], str]] = {
    **dict.fromkeys(("opinion", "slope"), _FINITE),
    **dict.fromkeys(("opinion_noise", "resistance_noise", "turnout"), _SIZE),
    **dict.fromkeys(("resistance", "min_resistance", "max_resistance"), _SHARE),
    "cost": (
        lambda v: (v >= 1) & (v <= MAX_COST) & (v == np.floor(v)),
        f"is not a positive integer of at most {MAX_COST:,}",
    ),
    "seats": (lambda v: (v >= 0) & (v == np.floor(v)), "is negative or not a whole number"),
}


class ByNode(dict[Hashable, Any]):
    """A column of a node table, by label. A plain mapping of seats goes by district."""


@brief_errors()
def check_values(kind: str, values: Floats, labels: Any, place: Place | None = None) -> None:
    """Raise for the first value that a node may not have."""
    allowed, fault = RULES[kind]
    valid = allowed(values)
    if not valid.all():
        node = int(np.argmin(valid))
        shown = "NaN" if np.isnan(values[node]) else f"{values[node]:.12g}"
        where = f"{place(node)}: " if place else ""
        label = labels[node].item() if isinstance(labels, np.ndarray) else labels[node]
        raise ValueError(f"{where}{kind} {shown} for node {label!r} {fault}")


def word_values(given: Any) -> dict[str, float] | None:
    """The argument `opinion_values`, by words without case."""
    if given is None:
        return None
    if not isinstance(given, Mapping) or not given:
        raise ValueError("opinion_values must map words to numbers, as in {'left': 0, 'right': 1}")
    words = {
        _word(word): checks.number(f"opinion_values[{word!r}]", v, -MAX_OPINION, MAX_OPINION)
        for word, v in given.items()
    }
    if len(words) < len(given):
        raise ValueError(
            "opinion_values has a word twice, since case and spaces round it do not count"
        )
    return words


def _word(cell: Any) -> str:
    return id_text(cell).casefold()


def no_score(cells: Sequence[Any], words: Mapping[str, float] | None) -> Mask:
    """Which opinions are missing. A word that the user gives a number is an answer."""
    gaps = NO_SCORE.difference(words or ())
    texts = ("" if cell is None else str(cell).strip().casefold() for cell in cells)
    return np.fromiter(map(gaps.__contains__, texts), bool, len(cells))


def unscored_cure(count: int, labels: Iterable[Hashable] = ()) -> str:
    """The end of an error about nodes without an opinion, which may have named them already."""
    few = f" ({first_few(labels, count)})" if labels else ""
    option = "missing='neighbours', 'drop' or a number (--missing)"
    return f"; to fill in or leave out {counted(count, 'unscored node')}{few}, say {option}"


def from_words(cells: Sequence[Any], words: Mapping[str, float] | None, place: Place) -> Floats:
    """Opinions that are words, as the numbers that the user gives them."""
    distinct = list(dict.fromkeys(cells))
    if absent := [cell for cell in distinct if _word(cell) not in (words or ())]:
        example = dict(zip(map(str, distinct), range(2), strict=False))
        flag = " ".join(shlex.quote(f"{word}={value}") for word, value in example.items())
        cause = f"the opinions are words: {first_few(distinct, len(distinct))}"
        cause = f"the opinion {absent[0]!r:.40} has no number" if words else cause
        raise ValueError(
            f"{place(cells.index(absent[0]))}{cause}; give each word one, as in "
            f"opinion_values={example!r:.200} or --opinion-values {flag:.200}"
        )
    number = {cell: (words or {})[_word(cell)] for cell in distinct}
    return np.array(list(map(number.get, cells)), np.float64)


def missing_code_notes(opinions: Floats) -> list[str]:
    """On a value that surveys use for "no answer", if it lies far from all the others."""
    if not _MISSING_CODES.intersection((np.fmin.reduce(opinions), np.fmax.reduce(opinions))):
        return []
    coded = np.isin(opinions, list(_MISSING_CODES))
    rest = opinions[~coded & ~np.isnan(opinions)]
    if not rest.size:
        return []
    low, high = rest.min(), rest.max()
    spread, whole = high - low, not np.any(rest % 1)
    for code in np.unique(opinions[coded]).tolist():
        far = max(low - code, code - high) >= max(spread, 4) or code < -9 < 0 <= low
        if far and (abs(code) > 9 or (whole and spread > 0)):
            nodes = counted(int(np.count_nonzero(opinions == code)), "node")
            cause = f"{code:g}, the opinion of {nodes}, looks like a code for a missing answer"
            cause += f" among values from {low:g} to {high:g}, but counts as an opinion"
            return [Doubt(f"{cause} (if it is one, replace it or remove those nodes)")]
    return []


def out_of_order(labels: Labels) -> bool:
    """Whether the labels are numbers, or numbered names, that do not ascend."""
    if isinstance(labels, range) or len(labels) < 2:
        return False
    numbers: Any = labels
    if isinstance(labels[0], str):
        prefix = re.sub(r"\d+$", "", labels[0][:100])
        pattern = re.compile(re.escape(prefix) + r"(\d{1,30})")
        if not all(isinstance(label, str) and pattern.fullmatch(label) for label in labels):
            return False
        numbers = [int(str(label)[len(prefix) :]) for label in labels]
    elif not all(isinstance(label, int | float | np.integer) for label in labels):
        return False
    return any(a > b for a, b in pairwise(numbers))


def by_label(kind: str, values: Any) -> Mapping[Hashable, Any] | None:
    """The values as a mapping if they carry labels, as a dict or a pandas Series does."""
    if isinstance(values, Mapping):
        return values
    if not (hasattr(values, "items") and getattr(values, "ndim", 0) == 1):
        return None
    mapping: dict[Hashable, Any] = {}
    rows = zip(values.index.tolist(), values.tolist(), strict=True)
    if clashes := [k for k, v in rows if mapping.setdefault(k, v) is not v and mapping[k] != v]:
        raise ValueError(two_values(kind, clashes))
    return mapping


def two_values(kind: str, labels: list[Hashable]) -> str:
    distinct = dict.fromkeys(labels)
    return f"these nodes have two different values of {kind}: {first_few(distinct, len(distinct))}"
