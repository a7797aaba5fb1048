"""The columns of a CSV, TSV or whitespace-separated table. The core reads the rows."""

from typing import Any

from fjsway import _core
from fjsway._base.limits import MAX_CELL, MAX_LINE
from fjsway._base.run import current_run
from fjsway._base.words import counted, is_number
from fjsway._read.formats.request import Request
from fjsway._read.notes import Doubt, option
from fjsway._read.sheet import Coded, Sheet, Top

_KINDS = dict.fromkeys(("source", "target", "id", "district", "group"), "i")
_KINDS |= dict.fromkeys(("type", "directed", "voter", "protected"), "t")


class Delimited:
    def __init__(self, request: Request, separator: str, top: Top) -> None:
        self._request, self._separator, self._top = request, separator, top
        self._named: set[tuple[str, str]] = set()
        self._notes = list(top.notes)

    def sheet(self) -> Sheet:
        told: Any = vars(self._top) | {"notes": self._notes, "semicolons": self._separator == ";"}
        return Sheet(name=self._request.path, pick=self._pick, place=self._place, **told)

    def _place(self, row: int) -> str:
        return f"{self._request.path}, line {self._scanner.line_of(row)}"

    def _pick(self, roles: dict[str, int]) -> dict[str, Any]:
        """A column is tried as integers or numbers, and read again as text if a cell is neither."""
        kinds, groups = ["-"] * self._top.width, list(range(self._top.width))
        for role, column in roles.items():
            kinds[column] = "t" if kinds[column] != "-" else _KINDS.get(role, "n")
        if "source" in roles:  # the two ends share their names
            groups[roles["target"]] = groups[roles["source"]]
        while (misfit := self._scan(kinds, groups)) is not None:
            for column in roles.values():
                kinds[column] = "t" if groups[column] == misfit else kinds[column]
        taken = {column: self._scanner.take(column) for column in set(roles.values())}
        texts = {groups[column] for column in taken if kinds[column] == "t"}
        names = {group: self._scanner.take_names(group) for group in texts}
        return {
            role: Coded(taken[c], names[groups[c]]) if kinds[c] == "t" else taken[c]
            for role, c in roles.items()
        }

    def _scan(self, kinds: list[str], groups: list[int]) -> int | None:
        """Reads every row, or stops at a cell that misfits and gives its group of columns."""
        request, top, known = self._request, self._top, self._request.known
        unweighted = request.schema.chosen.get("weight") is False
        bare = top.header is None
        # Without a header, cells past those that are read do no harm, unless they may be decimals.
        ragged = bare and (unweighted or (top.width > 2 and self._separator != ","))
        repeated = list(top.header) if top.header and not any(map(is_number, top.header)) else []
        layout = self._separator, "".join(kinds), groups, top.skipped, repeated, bare, ragged
        self._scanner = scanner = _core.Scanner(*layout, self._named, MAX_CELL)
        rest, run = b"", current_run()
        for block, share in request.text.blocks():
            block = rest + block
            rest = block[scanner.feed(block, run, share, last=False) :]
            if scanner.fault or len(rest) > MAX_LINE:
                break
        if not scanner.fault:
            scanner.feed(rest, run, share=1, last=True)
        if scanner.fault:
            cause, line, detail = scanner.fault
            if cause == "misfit":
                return groups[detail]
            raise ValueError(f"{request.path}, line {line}: {self._explained(cause, detail)}")

        commented, longer, comments = scanner.passed
        if comments and known.count and (named := set(filter(known.has, comments))):
            self._named |= named  # these start with two nodes
            return self._scan(kinds, groups)
        said = Doubt if bare and not unweighted else str
        if commented:
            self._notes.append(said(f"{counted(commented, 'row')} marked as a comment not used"))
        if longer:
            rows = counted(longer, "row")
            self._notes.append(said(f"cells past column {top.width} not used in {rows}"))
        return None

    def _explained(self, cause: str, cells: int) -> str:
        if cause == "quotation":
            return "a quotation mark is never closed"
        if cause == "length":
            return f"a cell is longer than the limit of {MAX_CELL >> 20} MiB"
        fault = f"{cells} cells, where the table has {counted(self._top.width, 'column')}"
        if self._top.header or not self._request.edges:
            return fault
        return (
            f"{fault}; to read the first two alone, say {option('weight', False)}, or if each "
            f"line lists a node and its neighbours, {option('format', 'adjlist')}"
        )
