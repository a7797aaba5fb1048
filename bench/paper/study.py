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
        if any("×" in text.get_text() for ax in axes for text in ax.texts):
            note = "×: so many runs found no flip. A hollow marker is the mean of the others only."
            figure.supxlabel(note, size=10)
        if handles:
            figure.legend(handles, labels, loc="outside upper center", ncols=8, frameon=False)
        figure.savefig(self.folder / f"{name}.png", dpi=90)


def budget(row: dict[str, Any]) -> float:
    """In the paper's unit, which counts a total change of ½ as one stooge. NaN without a flip."""
    if row["status"] not in ("flipped", "already"):
        return np.nan
    return 2 * row["l1"] if row["norm"] == 1 else row["l0"]


def dots(ax: Any, groups: Sequence[str], values: dict[str, list[list[float]]], label: str) -> None:
    """For each group and method, the mean and the standard deviation of the values that exist.

    Runs that found no flip are counted along the top, and make the mean's marker hollow.
    """
    for place, (method, samples) in enumerate(values.items()):
        colour, marker = STYLES[method]
        ax.plot([], [], marker, color=colour, label=method)
        for group, sample in enumerate(samples):
            x = group + 0.8 * (place + 0.5) / len(values) - 0.4
            found = np.array(sample)[~np.isnan(sample)]
            failed = len(sample) - len(found)
            if len(found):
                face = "white" if failed else colour
                ax.errorbar(
                    x, found.mean(), found.std(), fmt=marker, color=colour, mfc=face, elinewidth=1
                )
            if failed:
                top = ax.get_xaxis_transform()
                ax.text(x, 1.01, f"{failed}\n×", color=colour, ha="center", size=9, transform=top)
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
    share = f" ({len(found)}/{len(sample)})" if len(found) < len(sample) else ""
    return f"{np.mean(found):.1f}{share}" if found else "none"
