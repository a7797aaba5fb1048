"""A result as HTML, for notebooks and for the report."""

from fjsway._base.html import table, tag

from .figures import Figures, by_votes, stooge_positions
from .summary import advice, objective_name, statistic_name, verdict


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


def before_and_after(result: Figures) -> str:
    side = "above" if result.direction == "up" else "below"
    votes = f"votes {side} {result.threshold:g} ({result.votes_needed:,} needed)"
    values = (objective_name(result), f"{result.value_before:.6g}", f"{result.value:.6g}")
    return table(
        ("", "before", "after"),
        *([] if by_votes(result) else [values]),
        (statistic_name(result.quantile), f"{result.median_before:.6g}", f"{result.median:.6g}"),
        (votes, f"{result.votes_before:,}", f"{result.votes:,}"),
    )


def result_html(result: Figures) -> str:
    parts = [f"<p>{tag('strong', verdict(result))}</p>", before_and_after(result)]
    if result.l0:
        parts.append(stooge_table(result, last=10))
    if result.l0 > 10:
        parts.append(tag("p", f"and {result.l0 - 10:,} more"))
    return "".join(parts + [tag("p", line) for line in advice(result)])
