"""One function for each table or figure of the paper."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

import fjsway
from fjsway import generators
from fjsway._base.run import Run
from fjsway._solve.methods.continuous.huber import default_c
from fjsway._solve.sway import pose

from ..datasets import synthetic_families
from .study import METHODS, STYLES, Study, budget, dots, mean_cell, print_table

_STOOGES = 50


def _samples(
    study: Study,
    groups: Mapping[Any, Sequence[fjsway.Network]],
    methods: Sequence[str],
    seeds: int = 1,
) -> Callable[[Callable[[Any], float], Sequence[Any]], dict[str, list[list[float]]]]:
    """Runs every method on every group. Networks that cannot be flipped are left out."""
    rows = {}
    for group, networks in groups.items():
        for method in methods:
            repeats = (
                seeds if method in ("search", "huber", "random") else 1
            )  # the rest use no seed
            runs = study.sweep(networks, method, None, range(repeats))
            rows[group, method] = [row for row in runs if row["status"] != "impossible"]
    return lambda value, some: {
        m: [[value(row) for row in rows[g, m]] for g in some] for m in methods
    }


def _print_budgets(groups: Sequence[str], values: dict[str, list[list[float]]]) -> None:
    cells = [[group, *(mean_cell(v[i]) for v in values.values())] for i, group in enumerate(groups)]
    print_table(["network", *values], cells)


def _two_networks(study: Study, side: int) -> dict[str, fjsway.Network]:
    return {
        f"{side} × {side} grid": generators.grid(side),
        **dict([next(iter(study.real.items()))]),
    }


def statistics(study: Study) -> None:
    """Table 1: the networks"""
    rows = []
    for name, net in (study.real | {"karate": fjsway.example()}).items():
        x = fjsway.equilibrium(net)
        rows.append((name, len(net), net.edge_count, f"{np.median(x):.2f}", f"{x.mean():.2f}"))
    print_table(("network", "nodes", "edges", "median", "mean"), rows)


def parameters(study: Study) -> None:
    """Figure 2: Huber's c and the laziness φ"""
    with study.figure("parameters", 1, 4, (13, 3.2)) as axes:
        for ax, (name, net) in zip(axes, _two_networks(study, 10).items(), strict=False):
            chosen = default_c(pose(net, Run(), 1))
            values = np.geomspace(0.001, 1, 2 + study.runs).tolist()
            variants = {str(c): {"method": "huber", "c": c} for c in (*values, chosen)}
            *medians, own = (row["median"] for row in study.sweep(net, variants, _STOOGES / 2))
            ax.semilogx(values, medians, "o-", color=STYLES["huber"][0])
            ax.axvline(chosen, color="black", linestyle=":")
            ax.set(title=name, xlabel="c (dotted: the heuristic's)", ylabel="median")
            print(f"{name}: c = {chosen:.3g} gives {own:.4f}; the best c gives {max(medians):.4f}")
        for ax, (name, net) in zip(axes[2:], _two_networks(study, 23).items(), strict=True):
            values = np.linspace(0, 1, 6).tolist()
            runs = study.sweep(
                net,
                {str(p): {"method": "lazy-greedy", "phi": p} for p in values},
                _STOOGES,
                range(study.runs),
            )
            medians = [row["median"] for row in runs[:: study.runs]]
            times = 1e3 * np.reshape([row["seconds"] for row in runs], (len(values), -1)).min(
                axis=1
            )
            ax.plot(values, medians, "o-", color=STYLES["greedy"][0])
            ax.set(title=name, xlabel="φ", ylabel="median (solid)")
            clock = ax.twinx()
            clock.plot(values, times, "s--", color="#777777")
            clock.set(ylabel="ms (dashed)", ylim=(0, None))
            print(f"{name}: φ from 0 to 1 gives {np.round(medians, 4)} in {times.round()} ms")


def real_networks(study: Study) -> None:
    """Figure 3: budgets and times on real networks"""
    names = list(study.real)
    samples = _samples(
        study, {name: [net] for name, net in study.real.items()}, METHODS, study.runs
    )
    budgets = samples(budget, names)
    sizes = [len(net) for net in study.real.values()]
    shares = {
        m: [[100 * b / n for b in bs] for bs, n in zip(v, sizes, strict=True)]
        for m, v in budgets.items()
    }
    with study.figure("real", 2, 1, (11, 6.5)) as axes:
        dots(axes[0], names, shares, "budget to flip, % of nodes")
        dots(axes[1], names, samples(lambda row: row["seconds"], names), "seconds")
        for ax in axes:
            ax.set_yscale("log")
    _print_budgets(names, budgets)


def synthetic_networks(study: Study) -> None:
    """Figures 4 to 7: times and budgets on synthetic networks"""
    families = synthetic_families(study.runs)
    samples = _samples(study, families, METHODS)
    with study.figure("synthetic", 4, 1, (11, 11)) as axes:
        for ax, kind in zip(axes, ("normal", "lognormal", "bimodal"), strict=False):
            groups = [group for group in families if group[1] == kind]
            names = [name for name, _ in groups]
            dots(ax, names, samples(budget, groups), f"budget to flip, {kind}")
            if kind == "normal":
                dots(axes[3], names, samples(lambda row: row["seconds"], groups), "seconds, normal")
        axes[3].set_yscale("log")
    _print_budgets([", ".join(group) for group in families], samples(budget, list(families)))


def progress(study: Study) -> None:
    """Figure 8: the median against the budget"""
    net, counts = generators.grid(), list(range(0, 61, 5 if study.runs > 1 else 30))
    with study.figure("progress", 1, 1, (10, 4.5)) as (ax,):
        for method in METHODS:
            budgets = [k / 2 if method in ("huber", "sigmoid") else k for k in counts]
            medians = [row["median"] for row in study.sweep(net, method, budgets)]
            ax.plot(
                counts, medians, color=STYLES[method][0], marker=STYLES[method][1], label=method
            )
            print(f"{method}: {np.round(medians, 3)}")
        ax.axhline(0.5, color="black", linestyle="--", linewidth=1)
        ax.set(xlabel="budget on a 10 × 10 grid", ylabel="median")


def overlap(study: Study) -> None:
    """Figure 9: the overlap of the stooges"""
    with study.figure("overlap", 1, 2, (12, 5.4)) as axes:
        for ax, (name, net) in zip(axes, _two_networks(study, 10).items(), strict=True):
            jaccard = study.sweep(net, METHODS, _STOOGES, norm=0).overlap()
            ax.imshow(jaccard, vmin=0, vmax=1, cmap="cividis")
            for (i, j), value in np.ndenumerate(jaccard):
                ax.text(
                    j,
                    i,
                    f"{value:.2f}",
                    ha="center",
                    va="center",
                    color="w" if value < 0.6 else "k",
                )
            ax.set_xticks(range(len(METHODS)), METHODS, rotation=40, ha="right")
            ax.set_yticks(range(len(METHODS)), METHODS)
            ax.set_title(name)
            shared = zip(METHODS, jaccard[METHODS.index("huber")].round(2).tolist(), strict=True)
            print(f"{name}: Huber against {dict(shared)}")


def hierarchies(study: Study) -> None:
    """Figure 11: the dynamic program against the heuristics"""
    methods = ["tree", "search", "greedy", "huber", "sigmoid"]
    families, sizes = (
        ("org_chart", "random_hierarchy", "deep_hierarchy"),
        (50, 200, 800)[: 1 + study.runs],
    )
    groups = {
        (family, n): [getattr(generators, family)(n, mean=0.485, seed=s) for s in range(study.runs)]
        for family in families
        for n in sizes
    }
    samples = _samples(study, groups, methods)

    def stooges(row: dict[str, Any]) -> float:
        return np.nan if np.isnan(budget(row)) else row["l0"]

    with study.figure("hierarchies", 1, 3, (12, 3.8)) as axes:
        for ax, family in zip(axes, families, strict=True):
            dots(
                ax,
                [f"{n} nodes" for n in sizes],
                samples(stooges, [(family, n) for n in sizes]),
                "nodes changed",
            )
            ax.set_title(family.replace("_", " "), pad=26)
    _print_budgets([f"{family}, {n}" for family, n in groups], samples(stooges, list(groups)))


EXPERIMENTS = (
    statistics,
    parameters,
    real_networks,
    synthetic_networks,
    progress,
    overlap,
    hierarchies,
)
