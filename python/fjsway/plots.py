"""Plots of results. Each draws on a Matplotlib `ax`, or on a new figure, and returns the axes.

The colours are Okabe and Ito's, which readers with any common colour blindness can tell apart,
and lines differ in their markers too. This module needs the extra ``plot``.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np

from ._analyse.bench.table import Benchmark
from ._analyse.defence.outcome import Defence
from ._analyse.sensitivity import influence as _influence
from ._analyse.uncertainty.table import Assumptions, name_of
from ._base.extras import require
from ._base.scale import PAPER_TAU
from ._base.types import Floats
from ._model.network import Network
from ._model.votes import Electorate
from ._results.figures import by_votes, sign_of, stooge_positions
from ._results.result import Result
from ._results.rewiring import Rewiring
from ._results.summary import objective_name, past, ways

__all__ = [
    "assumptions",
    "budget_curves",
    "districts",
    "influence",
    "network",
    "opinions",
    "protection",
    "scaling",
]

_BLUE, _ORANGE, _RED, _GREY = "#0072B2", "#E69F00", "#D55E00", "#777777"
_COLOURS = ("#000000", _BLUE, "#56B4E9", _RED, _ORANGE, "#009E73", "#CC79A7", _GREY)
_MARKERS = "osD^vPX*"
_MAX_DRAWN_NODES = 5000
_MAX_NAMED_DISTRICTS = 60
_Curve = Result | Rewiring
_SIZES = {1: "total change (ℓ1)", 2: "length of the change (ℓ2)", math.inf: "largest change (ℓ∞)"}


def _axes(ax: Any, xlabel: str = "", ylabel: str = "") -> Any:
    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "plotting").subplots(layout="constrained")[1]
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _legend(ax: Any) -> None:
    ax.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))


def _whole_ticks(*axes: Any) -> None:
    for axis in axes:
        axis.get_major_locator().set_params(integer=True)


def _printable(label: object, most: int) -> str:
    return "".join(filter(str.isprintable, str(label)))[:most]


def opinions(result: Result, ax: Any = None) -> Any:
    """Histograms of everyone's opinion, before and after."""
    ax = _axes(ax, "opinion", "nodes")
    everything = np.concatenate([result.opinions_before, result.opinions, [result.threshold]])
    # The threshold is an edge, so that no bar holds votes for both sides.
    width = (np.ptp(everything) or 1) / min(40, max(10, len(result.nodes) // 2))
    low, high = (np.array([everything.min(), everything.max()]) - result.threshold) / width
    edges = result.threshold + width * np.arange(math.floor(low), math.floor(high) + 2)
    edges += width * 1e-6 * sign_of(result)  # a tie is no vote
    before, after = (x.clip(edges[0], edges[-1]) for x in (result.opinions_before, result.opinions))
    ax.hist(before, edges, color=_BLUE, alpha=0.45, label="before" if result.l0 else "now")
    if result.l0:
        ax.hist(after, edges, color=_RED, histtype="step", linewidth=2, label="after")
    ax.axvline(result.threshold, color="black", linestyle="--", linewidth=1, label="threshold")
    _whole_ticks(ax.yaxis)
    _legend(ax)
    return ax


def budget_curves(results: _Curve | Iterable[_Curve] | Mapping[str, _Curve], ax: Any = None) -> Any:
    """The median or the objective against the budget, with a line for each result or rewiring."""
    if not isinstance(results, Mapping):
        listed = [results] if isinstance(results, Result | Rewiring) else results
        named = [(r.method if isinstance(r, Result) else r.action, r) for r in listed]
    else:
        named = list(results.items())
    if len({getattr(result, "norm", None) for _, result in named}) != 1:
        raise ValueError(
            "give results under one norm: a total change is not a count of stooges or of edges"
        )
    if len({result.objective for _, result in named}) != 1:
        raise ValueError("give results with one objective")
    first = named[0][1]
    unit = "cost" if any(isinstance(r, Result) and r.priced for _, r in named) else "stooges"
    unit = _SIZES.get(first.norm, unit) if isinstance(first, Result) else "edges"
    ax = _axes(ax, unit, objective_name(first))
    for (name, result), colour, marker in zip(named, cycle(_COLOURS), cycle(_MARKERS)):
        budgets, medians = np.transpose(result.history)
        label = f"{name} (no flip found)" if result.status == "not-found" else name
        label += " (cut short)" if result.timed_out else ""
        steps = result.l0 if isinstance(result, Result) else budgets[-1]
        only_ends = len(budgets) == 2 and steps > 1  # nothing is known of the way between them
        style: dict[str, Any] = {"linestyle": "none"} if only_ends else {"markevery": [-1]}
        ax.plot(budgets, medians, color=colour, marker=marker, label=label, **style)
    ax.lines[-len(named)].set_zorder(3)  # the first result stays visible where lines coincide
    if isinstance(first, Result) and by_votes(first):
        ax.axhline(first.threshold, color="black", linestyle="--", linewidth=1)
    ends = [result.history[-1].budget for _, result in named]
    if max(ends) > 10 * min(ends) > 0:
        ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(min(ends))))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.set_xlim(left=0)
    elif isinstance(first, Rewiring) or first.norm == 0:
        _whole_ticks(ax.xaxis)
    _legend(ax)
    return ax


def districts(result: Result, ax: Any = None) -> Any:
    """Each district's margin before and after, from the least to the most in favour of the change.

    Those that turn are marked, and those without votes are left out.
    """
    if not result.districts:
        raise ValueError("the result has no districts; give its network `districts`")
    rows = [row for row in result.districts if row["margin"] is not None]
    rows.sort(key=lambda row: row["margin_before"] or 0)
    side = past(result.direction, result.threshold)
    ax = _axes(ax, "districts, in order of their margin", f"margin of the votes {side}")
    before, after = np.array([(row["margin_before"], row["margin"]) for row in rows]).T
    turns = np.array([row["won"] != row["won_before"] for row in rows])
    x, size = np.arange(len(rows)), float(np.clip(1200 / len(rows), 5, 50))
    ax.axhline(0, color="black", linestyle="--", linewidth=1)
    ax.vlines(x, before, after, np.where(turns, _RED, _GREY), linewidth=size**0.5 / 4, zorder=1)
    ax.scatter(x, before, size, _BLUE, linewidths=0, label="before" if result.l0 else "now")
    if result.l0:
        ax.scatter(x, after, 2 * size, "none", edgecolors=_GREY, linewidths=0.7, label="after")
    if turns.any():
        ax.scatter(x[turns], after[turns], 2 * size, _RED, label="turned")
    if len(rows) <= _MAX_NAMED_DISTRICTS:
        names = [_printable(row["district"], 16) for row in rows]
        crowded = {"rotation": 90, "fontsize": 7} if len("  ".join(names)) > 60 else {}
        ax.set_xticks(x, names, parse_math=False, **crowded)
    ax.set_xlim(-0.5 - len(rows) / 100, len(rows) * 1.01 - 0.5)
    ax.yaxis.set_major_formatter(lambda margin, _: f"{100 * margin:g}%")
    _legend(ax)
    return ax


def influence(net: Network, threshold: float = 0.5, top: int = 12, ax: Any = None) -> Any:
    """The nodes whose resistance has the most influence on the vote as it stands."""
    ax = _axes(ax, f"upward {'seats' if net.seats else 'votes'} for each unit of resistance")
    tau = PAPER_TAU / max(float(np.ptp(net.opinions)), 1e-9)
    values = np.nan_to_num(_influence(net, threshold, tau=tau))
    nodes = np.argsort(-np.abs(values), kind="stable")[:top][::-1]
    ax.barh(range(len(nodes)), values[nodes], color=np.where(values[nodes] > 0, _ORANGE, _BLUE))
    labels = [_printable(net.nodes[node], 24) for node in nodes]
    ax.set_yticks(range(len(nodes)), labels, parse_math=False)
    ax.axvline(0, color="black", linewidth=1)
    return ax


def _spread(points: Floats) -> Floats:
    """Draws far outliers in, until half of the points fill 40% of the radius or more."""
    radius = np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-9)
    share = radius / radius.max()
    power = math.log(0.4) / math.log(min(float(np.median(share)), 0.4))
    return points * share ** (power - 1)


def _layout(networkx: Any, graph: Any, seed: int) -> Floats:
    """Each component in a square of its own. Laid out together, the small ones would fly off."""
    parts = sorted(networkx.connected_components(graph), key=len, reverse=True)
    sides = np.sqrt([len(part) for part in parts])
    xy, width = np.empty((len(graph), 2)), max(sides[0], math.sqrt(len(graph)))
    left, top, height = 0.0, 0.0, sides[0]
    for part, side in zip(parts, sides, strict=True):
        if left + side > width + 1e-9:
            left, top, height = 0.0, top - height, side
        nodes = sorted(part)
        places = networkx.spring_layout(graph.subgraph(nodes), seed=seed)
        points = _spread(np.array([places[node] for node in nodes]))
        xy[nodes] = (0.48 * side - 0.3) * points + (left + side / 2, top - side / 2)
        left += side
    return xy


def network(net: Network, result: Result, ax: Any = None, *, seed: int = 0) -> Any:
    """A drawing of at most 5,000 nodes, coloured by their side after the change."""
    if len(net) > _MAX_DRAWN_NODES:
        raise ValueError(f"a drawing holds {_MAX_DRAWN_NODES:,} nodes at most, not {len(net):,}")
    networkx = require("networkx", "plot", "drawing a network")
    lines = require("matplotlib.collections", "plot", "plotting").LineCollection
    ax = _axes(ax)
    entries = net._adjacency.tocoo()
    graph = networkx.empty_graph(len(net))
    graph.add_edges_from((u, v) for u, v in zip(entries.row, entries.col, strict=True) if u != v)
    xy = _layout(networkx, graph, seed)
    faintness = float(np.clip(600 / (graph.number_of_edges() + 1), 0.04, 0.5))
    ends = np.array(graph.edges, dtype=int).reshape(-1, 2)
    ax.add_collection(lines(xy[ends], colors=_GREY, linewidths=0.5, alpha=faintness, zorder=1))

    size = float(np.clip(6000 / len(net), 7, 90))
    above, below, tied = Electorate(net, result.threshold).sides(result.opinions)
    sides = [(above, _ORANGE, "above"), (below, _BLUE, "below")]
    if tied.any():
        sides.append((tied, _GREY, "at"))
    for side, colour, name in sorted(sides, key=lambda s: -s[0].sum()):  # the minority on top
        label = f"{name} {result.threshold:g}"
        ax.scatter(*xy[side].T, size, colour, linewidths=0, label=label, zorder=2)
    if result.l0:
        rings = xy[stooge_positions(result)].T
        ax.scatter(
            *rings, size * 2 + 25, facecolors="none", edgecolors="black", label="stooge", zorder=3
        )
    ax.set_axis_off()
    _legend(ax)
    return ax


def protection(defence: Defence, ax: Any = None) -> Any:
    """The cost of the cheapest flip found against the number of protected nodes."""
    way = ways(defence.after, defence.other_after)
    price = "cost of the " if defence.before.priced else ""
    ax = _axes(ax, "protected nodes", f"{price}cheapest flip found, {way}")
    counts, costs = np.reshape(defence.history, (-1, 2)).T
    possible = np.isfinite(costs)
    ax.plot(counts[possible], costs[possible], color=_BLUE, marker="o", label="found")
    ends = {
        0: (defence.before, defence.other_before),
        len(defence.protected): (defence.after, defence.other_after),
    }
    bounds = {n: min(r.lower_bound or 0 for r in results if r) for n, results in ends.items()}
    if proved := {count: bound for count, bound in bounds.items() if bound < math.inf}:
        dash = {"color": _RED, "markersize": 16, "mew": 2}
        ax.plot(list(proved), list(proved.values()), "_", label="proved minimum", **dash)
    if not possible.all():
        ax.axvline(counts[~possible][0], color="black", linestyle=":", label=f"no flip {way}")
    ax.set_ylim(bottom=0)
    _whole_ticks(ax.xaxis, ax.yaxis)
    _legend(ax)
    return ax


def assumptions(table: Assumptions, ax: Any = None) -> Any:
    """The cost of a flip under each assumption, on a log scale: its range over the scenarios, and
    its median. Costs of 0 and of infinity have places of their own, beyond the scale's ends."""
    ax = _axes(ax, "cost of a flip" if table.priced else "stooges needed for a flip")
    series = {"cost": ("undefended" if table.protected else "median", _BLUE, "o")}
    if table.protected:
        series |= {"defended": ("defended", _RED, "D"), "by_degree": ("by degree", _GREY, "x")}
    costs = {key: np.array([row[key] for row in table], float) for key in ("low", "high", *series)}
    every = np.concatenate(list(costs.values()))
    usable = every[(every > 0) & (every < math.inf)]
    least, most = (usable.min(), usable.max()) if usable.size else (1, 1)
    powers = 10.0 ** np.arange(math.floor(math.log10(least)), math.floor(math.log10(most)) + 2)
    ticks = {power: f"{power:,.0f}" for power in powers if power < 2 * most or len(powers) < 3}
    margin = (max(most, *ticks) / powers[0]) ** 0.2 + 0.5
    zero, never = powers[0] / margin, max(most, *ticks) * margin
    ticks |= {
        x: text for x, cost, text in ((zero, 0, "0"), (never, math.inf, "no flip")) if cost in every
    }

    placed, rows = {key: cost.clip(zero, never) for key, cost in costs.items()}, range(len(table))
    ax.hlines(rows, placed["low"], placed["high"], color=_BLUE, linewidth=5, alpha=0.35)
    for key, (label, colour, marker) in series.items():
        fill = "full" if key == "cost" else "none"
        ax.plot(placed[key], rows, marker, color=colour, fillstyle=fill, label=label)
    ax.axvline(placed["cost"][0], color="black", linestyle=":", linewidth=1)
    ax.set_xscale("log")
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.set_xticks([], minor=True)
    ax.set_yticks(rows, [_printable(name_of(row), 44) for row in table], parse_math=False)
    ax.set_ylim(len(table) - 0.5, -0.5)
    if table.protected:
        ax.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 1), ncols=3)
    return ax


def scaling(benchmark: Benchmark, ax: Any = None) -> Any:
    """Seconds against edges for each job, with SciPy's dashed. What was cut short is left out."""
    ax = _axes(ax, "edges", "seconds")
    jobs: dict[str, list[dict[str, Any]]] = {}
    for row in sorted(benchmark, key=lambda row: row["edges"]):
        if row["status"] != "cut short":
            jobs.setdefault(row["job"], []).append(row)
    for (job, rows), colour, marker in zip(jobs.items(), cycle(_COLOURS), cycle(_MARKERS)):
        ours = [(r["edges"], r["seconds"]) for r in rows]
        theirs = [(r["edges"], r["baseline_seconds"]) for r in rows if not r["baseline_cut_short"]]
        dashed = {"linestyle": "--", "fillstyle": "none"}
        for label, points, style in ((job, ours, {}), (f"{job} in SciPy", theirs, dashed)):
            if known := [point for point in points if all(point)]:
                ax.loglog(*np.transpose(known), color=colour, marker=marker, label=label, **style)
    if ax.lines:
        _legend(ax)
    return ax
