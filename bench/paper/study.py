"""What the experiments share: their runs, their units, and how they are drawn."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import fjsway

# Okabe and Ito's colours, with a marker for each.
STYLES = {
    "search": ("#000000", "*"),
    "tree": ("#009E73", "h"),
    "greedy": ("#0072B2", "s"),
    "lazy-greedy": ("#56B4E9", "D"),
    "huber": ("#D55E00", "^"),
    "sigmoid": ("#E69F00", "v"),
    "degree": ("#009E73", "P"),
    "betweenness": ("#CC79A7", "X"),
    "random": ("#777777", "o"),
}
METHODS = [name for name in STYLES if name != "tree"]


@dataclass(frozen=True)
class Study:
    real: dict[str, fjsway.Network]
    runs: int
    folder: Path
    executor: Any
    checkpoint: str | None

    def sweep(self, *plan: Any, **settings: Any) -> fjsway.Runs:
        rows = fjsway.sweep(*plan, executor=self.executor, checkpoint=self.checkpoint, **settings)
        if errors := [row["error"] for row in rows if row["error"]]:
            raise RuntimeError(errors[0])
        return rows

    @contextmanager
    def figure(
        self, name: str, rows: int, columns: int, size: tuple[float, float]
    ) -> Iterator[Any]:
        figure = Figure(size, layout="constrained")
        axes = figure.subplots(rows, columns, squeeze=False).ravel()
        yield axes
        handles, labels = axes[0].get_legend_handles_labels()
        if handles:
            figure.legend(handles, labels, loc="outside upper center", ncols=8, frameon=False)
        figure.savefig(self.folder / f"{name}.png", dpi=90)


def budget(row: dict[str, Any]) -> float:
    """In the paper's unit, which counts a total change of ½ as one stooge. NaN without a flip."""
    if row["status"] not in ("flipped", "already"):
        return np.nan
    return 2 * row["l1"] if row["norm"] == 1 else row["l0"]


def dots(ax: Any, groups: Sequence[str], values: dict[str, list[list[float]]], label: str) -> None:
    """For each group and method, the mean and the standard deviation of the values that exist."""
    for place, (method, samples) in enumerate(values.items()):
        found = [np.array(sample)[~np.isnan(sample)] for sample in samples]
        means, spreads = ([f(v) if len(v) else np.nan for v in found] for f in (np.mean, np.std))
        x = np.arange(len(groups)) + 0.8 * (place + 0.5) / len(values) - 0.4
        colour, marker = STYLES[method]
        ax.errorbar(x, means, spreads, fmt=marker, color=colour, label=method, elinewidth=1)
    for edge in np.arange(len(groups) - 1) + 0.5:
        ax.axvline(edge, color="#dddddd", linewidth=1)
    ax.set_xticks(range(len(groups)), [group.replace("_", " ") for group in groups])
    ax.set(ylabel=label, xlim=(-0.5, len(groups) - 0.5))


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (header, ["---", *["--:"] * (len(header) - 1)], *rows):
        print("|", " | ".join(map(str, row)), "|")


def mean_cell(sample: Sequence[float]) -> str:
    """The mean of the flips found, and how many there were if some runs found none."""
    found = [value for value in sample if not np.isnan(value)]
    share = f" ({len(found)}/{len(sample)})" * (len(found) < len(sample))
    return f"{np.mean(found):.1f}{share}" if found else "none"
