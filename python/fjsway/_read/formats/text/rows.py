"""Lines as cells, and the separator that divides them."""

from collections.abc import Sequence
from functools import partial

from fjsway import _core
from fjsway._read.formats.request import Request

WHITESPACE = " "
MARKS = ("#", "%")
_SEPARATORS = ("\t", ";", ",", "|", WHITESPACE)
_MAX_SAMPLED = 1 << 12


class Quoted(str):
    """A first cell that stood in quotation marks."""


def cells_of(line: str, separator: str) -> list[str]:
    """One line's cells, without blank ones at the end."""
    cells, quoted = _core.split_line(line, separator)
    if quoted and len(cells) > 1:
        cells[0] = Quoted(cells[0])
    return cells


def is_marked(cells: Sequence[str]) -> bool:
    return cells[0].startswith(MARKS) and not isinstance(cells[0], Quoted)


def is_comment(cells: Sequence[str]) -> bool:
    """A name may start with # or %, so the mark must stand apart, or the line be a single cell."""
    return is_marked(cells) and (len(cells) == 1 or not cells[0].lstrip("#%")[:1].strip())


def without_remark(cells: list[str]) -> list[str]:
    """Without a comment that follows the two ends of an edge."""
    return cells[: next((i for i, c in enumerate(cells) if i > 1 and c[:2] in ("#", "# ")), None)]


def find_separator(lines: list[str], request: Request) -> str:
    lines = [line[:_MAX_SAMPLED] for line in lines]
    body = [line for line in lines if line.strip() and not line.lstrip().startswith(MARKS)]
    sample = body[:50] or [line for line in lines if line.strip()][-50:]

    def splits(separator: str) -> bool:
        filled = list(filter(None, (cells_of(line, separator) for line in sample)))
        return 2 * sum(len(row) > 1 for row in filled) > len(filled)

    def heads(separator: str) -> bool:
        return any(request.schema.is_header(cells_of(line, separator)) for line in sample[:12])

    present = [s for s in _SEPARATORS if s == WHITESPACE or any(s in line for line in sample)]
    separator = next(filter(heads, present), None) or next(filter(splits, present), present[0])
    return WHITESPACE if separator == "\t" and _spaces_divide(body, request) else separator


def _spaces_divide(lines: list[str], request: Request) -> bool:
    """Whether spaces stand between cells in a file that has tabs there too."""
    by_tabs = list(filter(None, map(partial(cells_of, separator="\t"), lines)))
    by_both = list(filter(None, map(partial(cells_of, separator=WHITESPACE), lines)))
    if by_tabs == by_both or len(set(map(len, by_both))) > 1:
        return False
    spaced = [cell for row in by_tabs for cell in row[:2] if " " in cell]
    if request.edges is None:
        return min(map(len, by_tabs)) == 1
    if not spaced:
        return len(set(map(len, by_tabs))) > 1
    if request.known.count is None:
        return all(part.isdecimal() for cell in spaced for part in cell.split())
    return not request.known.has(spaced) and request.known.has(by_both[-1][:2])
