"""What bench returns."""

from typing import Any

from fjsway._base.rows import Blocks, Rows

from .clock import duration

_STALE = "a faster rival exists; to face it, run again without the checkpoint"


class Benchmark(Rows):
    """A list with a dict for each job. A figure that was not measured is None.

    The keys are network, nodes, edges, job, ratio, status, seconds, baseline, baseline_seconds,
    baseline_cut_short, products, stooges, baseline_stooges, median, baseline_median, agrees,
    peak_mb, note, error and machine.
    """

    def _blocks(self) -> Blocks:
        tables: dict[str, list[list[str]]] = {}
        for row in self:
            title = f"{row['network']}: {row['nodes']:,} nodes, {row['edges']:,} edges"
            cells = _cells(row)
            tables.setdefault(title, [list(cells)]).append(list(cells.values()))
        for title, table in tables.items():
            yield from (title, table, "")
        for row in self:
            differs = "THE ANSWERS DIFFER" if row["agrees"] is False else None
            stale = _STALE if _superseded(row) else None
            if said := ": ".join(filter(None, (differs, row["note"], row["error"], stale))):
                yield f"{row['network']}, {row['job']}: {said}"
        yield "A product is the time of SciPy's W @ x. The rival's stooges are in brackets."
        yield from dict.fromkeys(row["machine"] for row in self if row["machine"])


def _superseded(row: dict[str, Any]) -> bool:
    """Whether a stored row faced a rival that bench does not use for that job."""
    greedy = row["job"].endswith("greedy")
    return row["baseline"] == "W and X" or (greedy and row["baseline"] == "reference")


def _cells(row: dict[str, Any]) -> dict[str, str]:
    def shown(name: str, form: Any) -> str:
        return "-" if row[name] is None else form(row[name])

    def rounded(value: float) -> str:
        return f"{value:,.0f}" if value >= 100 else f"{value:.1f}"

    over = ">" if row["baseline_cut_short"] else ""
    theirs = "" if row["baseline_stooges"] is None else f" ({row['baseline_stooges']:,})"
    return {
        "job": row["job"],
        "status": row["status"],
        "fjsway": shown("seconds", duration),
        "rival": over + shown("baseline_seconds", duration),
        "by": shown("baseline", str),
        "ratio": shown("ratio", lambda ratio: f"{over}{rounded(ratio)}x"),
        "products": shown("products", rounded),
        "stooges": shown("stooges", "{:,}".format) + theirs,
        "peak MB": shown("peak_mb", "{:,.0f}".format),
        "agrees": shown("agrees", lambda agrees: "yes" if agrees else "NO"),
    }
