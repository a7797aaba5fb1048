"""What an edge table declares about the direction of its edges."""

from dataclasses import replace

import numpy as np

from fjsway._read.schema import plain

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


def with_direction(table: Table) -> Table:
    """Moves what a column says of direction into the sheet. Other words leave it unused."""
    for role in ("directed", "type"):
        if role not in table.columns:
            continue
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
            table = table.noting(
                f"{silent[0][:40]!r} in the column {table.title(role)!r} names no direction"
            )
    return table
