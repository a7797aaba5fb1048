"""What an edge table declares or implies about the direction of its edges."""

import re
from dataclasses import replace

import numpy as np

from fjsway._read.notes import Doubt, option
from fjsway._read.schema import EDGES, plain

from .table import NO, YES, Table

# Gephi writes its Type column in the language of its menus.
_ONE_WAY = (
    *("directed", "arc", "orienté", "orientée", "dirigé", "dirigée", "gerichtet", "gericht"),
    *("dirigido", "dirigida", "direcionado", "direcionada", "diretto", "orientato", "orientat"),
    *("skierowana", "ориентированное", "ориентированный", "有向", "有向的"),
)
_WORDS = dict.fromkeys(_ONE_WAY, True)
_WORDS |= {
    negation + word: False
    for word in _ONE_WAY
    for negation in ("un", "non", "no", "não", "nao", "on", "in", "ne", "nie", "не")
}
_WORDS |= dict.fromkeys(("mutual", "bidirectional", "both", "无向", "无向的", "無向"), False)
# Words of a header that tell the two ends apart. All but the last four also say "one way".
_SOURCES = "from(user)?|followers?|retweeter|replier|citing|subscriber|listener"
_SOURCES += "|sender|caller|trust[eo]r"
_TARGETS = "to(user)?|follow(ees?|ed|ing|s)|retweeted|mentioned|cited|influencer|leader|speaker"
_TARGETS += "|receiver|recipient|callee|trustee"
_LEANINGS = {_SOURCES: 3, _TARGETS: -3, "source|src": 1, "target|dst": -1}


def with_direction(table: Table) -> Table:
    """Moves what a column says of direction into the sheet. Other words leave it unused."""
    for role in [role for role in ("directed", "type") if role in table.columns]:
        distinct, spread = table.distinct(role)
        texts, meaning = distinct.texts(role), {}
        for text in set(texts):
            word = text.strip().casefold()
            flagged = role == "directed" and word in YES | NO
            meaning[text] = word in YES if flagged else _WORDS.get(plain(word))
        ways = set(meaning.values()) - {None}
        if not ways:
            table = table.without(role)
            continue
        mutual = np.array([meaning[text] is False for text in texts])
        two_way = mutual[spread] if len(ways) > 1 else None
        table = replace(table, sheet=replace(table.sheet, directed=True in ways, two_way=two_way))
        if silent := sorted(text for text, way in meaning.items() if way is None and text):
            note = f"{silent[0][:40]!r} in the column {table.title(role)!r} names no direction"
            table = table.noting(note)
    return table


def implied_direction(table: Table, reverse: bool, directed: bool | None) -> list[str]:
    """Doubts where the header or `reverse` is at odds with `directed`, which may be unsaid."""
    source, target = titles = table.end_titles
    leaning = _leaning(source) - _leaning(target)
    say = f"say {option('directed', True)}"
    if leaning < 0 and directed is not False and "source" in table.guessed and not reverse:
        cause = f"{source!r} read as listening to {target!r}, so the edges may run backward"
        if directed:
            return [Doubt(f"{cause} ({option('reverse', True)} turns them round)")]
        say += f", and {option('reverse', True)}"
    if directed is None and (reverse or (abs(leaning) > 2 and not EDGES.is_header(titles))):
        sign = "reversing" if reverse else f"the header {source!r}, {target!r}"
        return [Doubt(f"read as undirected, though {sign} implies a direction ({say})")]
    return []


def _leaning(title: str) -> int:
    """Positive for the title of a source, and negative for that of a target."""
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", title[:100])]
    signs = (sign for word in words for some, sign in _LEANINGS.items() if re.fullmatch(some, word))
    return next(signs, 0) * (-1 if "by" in words else 1)
