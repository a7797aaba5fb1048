"""A result as HTML, for notebooks and for the report."""

from fjsway._base.html import table, tag

from .figures import Figures, stooge_positions, turned
from .summary import LISTED, advice, district_cells, figure_rows, verdict


def stooge_table(result: Figures, last: int) -> str:
    def change(before: float, after: float) -> str:
        return f"{before:.4g} → {after:.4g}"

    reopined = result.stooge != "resistance"
    rows = (
        (
            result.nodes[node],
            change(result.innate_before[node], result.innate[node])
            if reopined
            else f"{result.innate[node]:.3g}",
            change(result.resistance_before[node], result.resistance[node]),
            change(result.opinions_before[node], result.opinions[node]),
        )
        for node in stooge_positions(result)[:last]
    )
    return table(("stooge", "innate opinion", "resistance", "opinion"), *rows)


def district_table(result: Figures, last: int) -> str:
    """Of those that turn, if any do."""
    header = "district that turns", "seats", "margin before", "margin after", "stooges in it"
    rows = [(row["district"], row["seats"], *district_cells(row, LISTED)) for row in turned(result)]
    return table(header, *rows[:last]) + _rest(len(rows), last) if rows else ""


def _rest(count: int, last: int) -> str:
    return tag("p", f"and {count - last:,} more") if count > last else ""


def before_and_after(result: Figures) -> str:
    rows = ((name + needed, *values) for name, *values, _, needed in figure_rows(result))
    return table(("", "before", "after"), *rows)


def result_html(result: Figures) -> str:
    parts = [f"<p>{tag('strong', verdict(result))}</p>", before_and_after(result)]
    if result.l0:
        parts += (
            stooge_table(result, LISTED),
            _rest(result.l0, LISTED),
            district_table(result, LISTED),
        )
    return "".join(parts + [tag("p", line) for line in advice(result)])
