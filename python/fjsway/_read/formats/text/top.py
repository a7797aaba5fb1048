"""What stands above the rows of a table: comments, a title, a header, or a line of counts."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, takewhile

from fjsway._base.words import counted, is_number
from fjsway._read.formats.request import Request
from fjsway._read.grids import counts_rows
from fjsway._read.known import Known
from fjsway._read.node_values import ANSWERS, NO_SCORE
from fjsway._read.notes import Doubt, option
from fjsway._read.schema import is_numbering, plain
from fjsway._read.sheet import Sheet, Top

from .rows import MARKS, WHITESPACE, Quoted, is_comment, is_marked, without_remark

_MAX_TITLE_LINES = 10
_TOO_FEW_TO_COUNT = 4  # among so few nodes, an edge often looks like the counts by chance
_MAYBE_COUNTS = Doubt(
    f"the first line read as an edge, though it may hold counts ({option('header', True)})"
)
_SHORT_HEADER = Doubt("the header is one cell short, so the first column read as R's row names")
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_SNAP = re.compile(r"#\s*Directed graph")  # which SNAP writes on undirected graphs too
_DECLARED = re.compile(
    r"[#%\s]*(?:(?:(?:un)?weighted|type|graph|network|an?)\W+)*directed\b(?!\s*[:=?]\s*(?:no|f|0))",
    re.IGNORECASE,
)
_MENTIONED = re.compile(r"(?<!not )(?<!non-)\b(directed|digraph)\b(?!\s*[:=]\s*(no|f|0))", re.I)

Rows = Sequence[list[str]]


def find_top(rows: Rows, request: Request, separator: str, count: Callable[[int], int]) -> Top:
    """`rows` are the first lines. `count` gives the number of rows of data past so many lines."""
    top = None if request.header is False else named_header(rows, request, separator)
    top = top or _unnamed(rows, request, separator, count)
    below = [row for row in rows[top.skipped :] if row and not is_comment(row)]
    if top.header is None or not _has_row_names(top.header, below, separator):
        return top
    notes = top.notes if isinstance(below[0][0], Quoted) else (*top.notes, _SHORT_HEADER)
    return replace(top, header=["", *top.header], width=top.width + 1, notes=notes)


def named_header(rows: Rows, request: Request, separator: str) -> Top | None:
    """A header with names that the schema knows, perhaps below a title or as a comment."""
    titles = 0
    for number, cells in enumerate(rows):
        if not cells:
            continue
        marked = is_marked(cells)
        below = [row for row in rows[number + 1 : number + 20] if row] or [cells[marked:]]
        names = cells[1:] if marked and not cells[0].strip("#%") else cells
        aligned = separator != WHITESPACE and len(below[0]) == len(cells)
        if aligned and counts_rows([row[0] for row in below]):
            names = cells  # a column of row numbers, headed #
        fitting = not marked or len(below[0]) == len(names) or len(rows) == number + 1
        notes = (f"{counted(titles, 'line')} above the header not used",) if titles else ()
        if marked and fitting and request.schema.of_nodes and plain(names[:1]) == "index":
            return Top(names, len(names), number + 1, id_column=names[0])  # of Netzschleuder
        if request.schema.is_header(names) and (fitting or below == [cells[marked:]]):
            # Nodes may well be called node1 and node2.
            numbered = request.header is None and all(name[-1:].isdecimal() for name in names[:2])
            if numbered and request.known.count and request.known.has(names[:2]):
                return None
            return Top(names, len(names), number + 1, notes=notes)
        titles += not marked
        if titles > _MAX_TITLE_LINES or (len(cells) > 1 and all(map(is_number, cells))):
            break
    return None


def _unnamed(rows: Rows, request: Request, separator: str, count: Callable[[int], int]) -> Top:
    filled = {i: without_remark(row) for i, row in enumerate(rows) if row and not is_comment(row)}
    lengths = Counter(map(len, reversed(filled.values())))
    width = lengths.most_common(1)[0][0] if lengths else 2
    if request.schema.of_nodes and width == 1 and 2 in lengths:  # most opinions are blank
        width = 2
    data = [i for i, row in filled.items() if not is_marked(row) or len(row) == width]
    if not data:
        return Top(None, width, len(rows))
    first, cells = data[0], filled[data[0]]
    below = [filled[i] for i in data[1:]]
    as_data = Top(None, width, first, header_settled=request.header is False)
    as_header = Top(rows[first], len(rows[first]), first + 1)
    if request.header is False:
        return as_data
    if request.header and all(map(is_number, cells)) and not is_numbering(cells):
        skipped = f"the first row, {' '.join(cells)[:40]!r}, not used"
        return Top(None, len(below[0]) if below else width, first + 1, notes=(skipped,))
    if request.header or _looks_like_names(cells, below, request, separator):
        return as_header
    weighted = len(cells) > 2 and request.schema.chosen.get("weight") is not False
    ends = [row[:2] for row in below]
    if request.edges and not weighted and names_no_node(cells[:2], ends, request.known):
        taken = f"{cells[0]!r:.60} and {cells[1]!r:.60} taken as the header of the edges"
        taken += f" ({option('header', False)} overrides)"
        return Top(None, width, first + 1, notes=(taken,), passed_header=cells)
    if not below or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return as_data
    if cells == [str(i) for i in range(width)] and width > 1:
        return _pandas_header(as_data, as_header, below, request, separator)
    note = _counts(cells, below, request, lambda: count(first + 1))
    if note is _MAYBE_COUNTS:
        return replace(as_data, notes=(note,))
    return Top(None, width, first + 1, notes=(note,)) if note else as_data


def _looks_like_names(cells: list[str], below: Rows, request: Request, separator: str) -> bool:
    """Words above numbers are a header, and so is a row that leaves its first cell to the index."""
    schema, under = request.schema, below[0] if below else cells

    def is_value(cell: str) -> bool:
        return is_number(cell) or cell.casefold() in NO_SCORE.union(schema.words or chain(*ANSWERS))

    if not cells[0] and under[0] and len(cells) > 2 - schema.of_nodes and is_numbering(cells[1:]):
        return True
    if any(map(is_number, cells)):
        return False
    if _has_row_names(cells, below, separator) or (not cells[0] and len(cells) > 2):
        return True
    first_number = min(1, len(under) - 1) if schema.of_nodes else 2
    if first_number >= len(cells) or (schema.of_nodes and is_value(cells[first_number])):
        letter = cells[-1].casefold() in ("y", "t", "f", "n")  # an answer, or a variable's name
        return schema.of_nodes and letter and is_number(under[-1])
    named = schema.match(cells).keys() - {"directed"}
    return bool(named) or any(map(is_value if schema.of_nodes else is_number, under[first_number:]))


def names_no_node(names: list[str], below: Rows, known: Known) -> bool:
    """Words that name no node, above rows that do, are the names of the columns."""
    if not below or len(names) < 2 or any(is_number(name) or not name for name in names):
        return False
    if known.count is None:
        return all(is_number(cell) for row in below for cell in row)
    return not any(known.has([name]) for name in names[:20])


def _has_row_names(header: Sequence[str], below: Rows, separator: str) -> bool:
    """R's write.table gives the row names no cell in the header."""
    if not below or any(len(row) != len(header) + 1 for row in below):
        return False
    if len(set(firsts := [row[0] for row in below])) < len(below):
        return False
    if all(isinstance(row[0], Quoted) for row in below):
        return True
    # After a comma, the extra cell may be the decimals of a number.
    return separator != "," and len(below) > 1 and (counts_rows(firsts) or len(header) == 1)


def _pandas_header(data: Top, header: Top, below: Rows, request: Request, separator: str) -> Top:
    """A first row 0, 1, … is what pandas writes above columns without names. Or it is data."""
    name = "node_header" if request.schema.of_nodes else "header"
    taken = f"the first row read as pandas' header ({option(name, False)} overrides)"
    worded = not all(is_number(row[0]) for row in below)
    if request.schema.of_nodes:
        named = not any(is_number(row[0]) for row in below)
        if named or any(row[0] == "0" and row[1:] != ["1"] for row in below):
            return replace(header, notes=(taken,))
        return replace(data, like_pandas=separator != WHITESPACE or worded)
    if not request.known.has(["0", "1"]) or (worded and request.known.count is None):
        return replace(header, notes=(taken if worded else Doubt(taken),))
    if separator == WHITESPACE:
        return data
    note = f"the first row read as an edge, not as pandas' header ({option(name, True)} overrides)"
    # pandas would have written a weight of 2 as 2.0, and an edge is seldom the only one repeated.
    floats = data.width > 2 < len(below) and all("." in "".join(row[2:3]) for row in below)
    pairs = Counter(frozenset(row[:2]) for row in below)
    repeated = len(below) > 2 and frozenset("01") in pairs and max(pairs.values()) == 1
    return replace(data, like_pandas=True, notes=(Doubt(note) if floats or repeated else note,))


def _counts(cells: list[str], below: Rows, request: Request, rows: Callable[[], int]) -> str | None:
    """The note on a first line that gives the number of nodes, of edges, or of both."""
    numbers, width, known = list(map(int, cells)), len(below[0]), request.known
    name = "node_header" if request.schema.of_nodes else "header"
    note = f"the first line, {' '.join(cells)!r}, read as counts ({option(name, False)} overrides)"
    if request.schema.of_nodes:
        alone = len(cells) == 1 and (width > 1 or all(_below(row[0], cells[0]) for row in below))
        return note if alone and numbers[0] == rows() > 1 else None
    if len(cells) > 3 or len(set(numbers[:-1])) > 1 or len({len(row) for row in below}) > 1:
        return None
    if len(cells) == 1:
        return note if known.count in (None, numbers[0]) or numbers[0] == rows() else None
    if known.count is None:
        if not all(_below(cell, numbers[0] + 1) for row in below for cell in row[:2]):
            return None
    elif known.count != numbers[0]:
        return None
    listed = rows()
    agree = numbers[-1] in (listed, 2 * listed, listed / 2)
    if len(cells) != width or not known.has(cells[:2]):
        if agree:
            return note
        cut = Doubt(f"{note}, but {counted(listed, 'edge')} follow")
        return cut if len(cells) != width else None
    if numbers[-1] != listed or numbers[0] <= _TOO_FEW_TO_COUNT:
        return None
    if len(cells) == 3 or known.count is None:
        return Doubt(note)
    if len(below) == listed and len({cell for row in below for cell in row}) < numbers[0]:
        return _MAYBE_COUNTS  # the other edges leave nodes out, which a file of counts seldom does
    raise ValueError(
        f"{request.path}: the first line, {' '.join(cells)!r}, could be an edge or the counts of "
        f"nodes and edges; say {option('header', False)} for an edge, or {option('header', True)}"
    )


def _below(cell: str, limit: str | int) -> bool:
    try:
        return float(cell) < int(limit)
    except ValueError:
        return False


def with_declarations(sheet: Sheet, lines: list[str]) -> Sheet:
    """With what the comments at the top of an edge list declare."""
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
