"""The default method beside the best known answers, the paper's methods and exact optima."""

from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean, mean

import fjsway
from fjsway import generators
from fjsway._analyse.bench.clock import duration, timed

from .datasets import BEST_KNOWN, continuous_graphs, load, synthetic_families, topic_graphs
from .measure import Row

_DISCRETE = ("greedy", "lazy-greedy", "degree", "betweenness", "random")
_GREEDY_NODES = 5000  # past that, a flip by full greedy takes minutes


def rows(quick: bool) -> Iterator[Row]:
    graphs = topic_graphs(quick)
    savings: dict[str, list[float]] = {"lazy": [], "full": []}
    for name, net in graphs.items():
        runs = [timed(partial(fjsway.flip, net, seed=seed)) for seed in range(5)]
        counts, slowest = [result.l0 for _, result in runs], max(seconds for seconds, _ in runs)
        methods = ("lazy-greedy", "greedy")[: 1 if len(net) > _GREEDY_NODES else 2]
        rivals = [fjsway.flip(net, method=method).l0 for method in methods]
        for found, count in zip(savings.values(), rivals, strict=False):
            found.append(count / max(counts))
        yield Row(
            f"flip, {name}, five seeds (at most {duration(slowest)})",
            f"{min(counts)} to {max(counts)}",
            ", ".join(map("{} {}".format, rivals, ("lazy", "full"))),
            f"proved minimum {runs[0][1].lower_bound}",
            "no worse than greedy",
            max(counts) <= min(rivals),
        )
    for kind, found in savings.items():
        job = f"**{kind} greedy's stooges over the worst seed's**, geometric mean of {len(found)}"
        yield Row(job, "", "", f"**{geometric_mean(found):.1f}×**")

    for name, net in (graphs | continuous_graphs(quick)).items():
        long, best = (
            fjsway.flip(net, method="search", time_limit=0.2 if quick else 30),
            BEST_KNOWN[name],
        )
        figures = f"{long.l0:,}", f"{best:,} known", f"proved minimum {long.lower_bound:,}"
        yield Row(f"flip in 30 s, {name}", *figures, "match", long.l0 <= best)

    for name, net in graphs.items():
        seconds, result = timed(partial(fjsway.flip, net, norm=1))
        huber, sigmoid = (fjsway.flip(net, method=method).l1 for method in ("huber", "sigmoid"))
        half = fjsway.flip(net).l0 / 2
        yield Row(
            f"ℓ1 of a flip, {name} ({duration(seconds)})",
            f"{result.l1:.2f}",
            f"{huber:.2f} Huber, {sigmoid:.2f} sigmoid",
            f"half the stooges: {half:g}",
            "below all three",
            result.l1 < min(huber, sigmoid, half),
        )

    for name in () if quick else ("beefban-f", "gilets-jaunes"):
        ours, lazy, full = (
            fjsway.shift(load(name), 50, m).median for m in ("auto", "lazy-greedy", "greedy")
        )
        baseline = f"{lazy:.4f} lazy, {full:.4f} full"
        yield Row(
            f"shift by 50, {name}",
            f"{ours:.4f}",
            baseline,
            "",
            "above both",
            ours > max(lazy, full),
        )

    yield from _against_optima(quick)
    yield _on_families(1 if quick else 10)


def _against_optima(quick: bool) -> Iterator[Row]:
    heuristic = partial(fjsway.flip, method="search", exhaustive=False)
    small = [generators.gnp(12, 0.25, seed=seed) for seed in range(5 if quick else 400)]
    pairs = [
        (heuristic(net), exact) for net in small if (exact := fjsway.flip(net)).l0 and exact.optimal
    ]
    missed = sum(found.l0 > exact.l0 for found, exact in pairs)
    yield Row("12 nodes, exhaustive finish off: above the optimum", f"{missed} of {len(pairs)}")

    size = 100 if quick else 1000
    for family in (generators.org_chart, generators.random_hierarchy, generators.deep_hierarchy):
        trees = [family(size, mean=0.485, seed=seed) for seed in range(1 if quick else 5)]
        pairs = [(heuristic(net), exact) for net in trees if (exact := fjsway.flip(net)).l0]
        gaps = [found.l0 / exact.l0 - 1 for found, exact in pairs] or [float("nan")]
        figure = f"{mean(gaps):.1%} above, at worst {max(gaps):.1%}"
        yield Row(
            f"search against the DP, {len(pairs)} × {family.__name__}({size})", "", "", figure
        )


def _on_families(runs: int) -> Row:
    """A method that finds no flip is charged every node."""
    ratios = []
    for networks in synthetic_families(runs).values():
        possible = [
            net for net in networks if fjsway.flip(net, method="degree").status != "impossible"
        ]
        totals = [
            sum(
                r["l0"] if r["status"] == "flipped" else 100 for r in fjsway.sweep(possible, method)
            )
            for method in ("auto", *_DISCRETE)
        ]
        ratios.append(totals[0] / min(totals[1:]) if possible else 1)
    figure = f"{min(ratios):.2f} to {max(ratios):.2f}"
    job = "18 synthetic families: mean stooges over the best discrete method's"
    return Row(job, "", "", figure, "1", max(ratios) <= 1)
