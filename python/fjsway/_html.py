"""Small pieces of HTML, for notebooks and for the report. All text is escaped here."""

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

from ._io.export import stooge_positions
from ._summary import statistic_name, verdict

if TYPE_CHECKING:
    from ._result import Result


def tag(name: str, text: object) -> str:
    return f"<{name}>{escape(str(text))}</{name}>"


def paragraphs(text: str) -> str:
    return "".join(tag("p", line) for line in text.splitlines())


def table(header: Sequence[object], *rows: Sequence[object]) -> str:
    head = "".join(tag("th", cell) for cell in header)
    body = "".join(f"<tr>{''.join(tag('td', cell) for cell in row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def stooge_table(result: "Result", first: int = 0, last: int | None = None) -> str:
    def change(before: float, after: float) -> str:
        return f"{before:.4g} → {after:.4g}"

    rows = (
        (
            result.nodes[node],
            f"{result.innate[node]:.3g}",
            change(result.resistance_before[node], result.resistance[node]),
            change(result.opinions_before[node], result.opinions[node]),
        )
        for node in stooge_positions(result)[first:last]
    )
    return table(("stooge", "innate opinion", "resistance", "opinion"), *rows)


def before_and_after(result: "Result") -> str:
    side = "above" if result.direction == "up" else "below"
    votes = f"votes {side} {result.threshold:g} ({result.votes_needed:,} needed)"
    return table(
        ("", "before", "after"),
        (statistic_name(result.quantile), f"{result.median_before:.6g}", f"{result.median:.6g}"),
        (votes, f"{result.votes_before:,}", f"{result.votes:,}"),
    )


def result_html(result: "Result") -> str:
    parts = [f"<p>{tag('strong', verdict(result))}</p>", before_and_after(result)]
    if result.l0:
        parts.append(stooge_table(result, last=10))
    if result.l0 > 10:
        parts.append(tag("p", f"and {result.l0 - 10:,} more"))
    return "".join(parts)
