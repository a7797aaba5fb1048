"""What the comments at the top of an edge list declare."""

import re
from dataclasses import replace
from itertools import takewhile

from fjsway._read.notes import option
from fjsway._read.sheet import Sheet

from .rows import MARKS

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_SNAP = re.compile(r"#\s*Directed graph")  # which SNAP writes on undirected graphs too
_DECLARED = re.compile(
    r"[#%\s]*(?:(?:(?:un)?weighted|type|graph|network|an?)\W+)*directed\b(?!\s*[:=?]\s*(?:no|f|0))",
    re.IGNORECASE,
)
_MENTIONED = re.compile(r"(?<!not )(?<!non-)\b(directed|digraph)\b(?!\s*[:=]\s*(no|f|0))", re.I)


def with_declarations(sheet: Sheet, lines: list[str]) -> Sheet:
    stripped = filter(None, (line.strip()[:1000] for line in lines))
    comments = list(takewhile(lambda line: line.startswith(MARKS), stripped))
    if comments and (konect := _KONECT.match(comments[0])):
        return replace(sheet, directed=konect[1] == "asym", bipartite=konect[1] == "bip")
    denied = any("undirected" in line.lower() for line in comments)
    if not denied and any(_DECLARED.match(line) and not _SNAP.match(line) for line in comments):
        note = f"read as directed, as a comment says ({option('directed', False)} overrides)"
        return replace(sheet, directed=True, hearsay=note)
    if any(map(_MENTIONED.search, comments)):
        note = f"a comment speaks of a directed graph, which takes {option('directed', True)}"
        return replace(sheet, hearsay=note)
    return sheet
