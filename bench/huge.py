"""Building, solving and flipping up to 100 million edges, each size in a process of its own."""

import json
from collections.abc import Iterator
from functools import partial

import fjsway
from fjsway._analyse.bench.baselines import product_seconds
from fjsway._analyse.bench.clock import duration, peak_megabytes, timed

from .measure import Row, in_new_process

_FLIP_PRODUCTS, _FLIP_MEGABYTES = 120, 6000


def figures(net: fjsway.Network) -> str:
    """The flip comes first, so that the peak is that of generating and flipping alone."""
    flip, result = timed(partial(fjsway.flip, net))
    found = {"flip": flip, "stooges": result.l0, "peak": peak_megabytes()}
    del result
    found["equilibrium"] = timed(partial(fjsway.equilibrium, net), 3, within=2)[0]
    found["build"] = timed(partial(fjsway.Network, net.adjacency, net.opinions), 3, within=2)[0]
    return json.dumps(found | {"product": product_seconds(net)})


def rows(quick: bool) -> Iterator[Row]:
    unit, first = 2000 if quick else 1_000_000, {}
    for nodes, edges in ((unit, 5 * unit), (10 * unit, 50 * unit), (10 * unit, 100 * unit)):
        set_up = f"import bench.huge; net = fjsway.generators.power_law({nodes}, {edges})"
        found = json.loads(in_new_process(set_up, "bench.huge.figures(net)")[2])
        size, aimed = f"{nodes:,} nodes, {edges:,} edges", edges == 5 * nodes
        for job in ("build", "equilibrium", "flip"):
            products = found[job] / found["product"]
            ours, figure = duration(found[job]), f"{products:.1f} products"
            most = first.setdefault(job, products)
            goal = (f"{most:.1f}", products <= most) if nodes > unit else None
            if job == "flip":
                ours += f", {found['peak']:,.0f} MB"
                figure += f", {found['stooges']:,} stooges"
                met = products <= _FLIP_PRODUCTS and found["peak"] < _FLIP_MEGABYTES
                goal = f"{_FLIP_PRODUCTS}, {_FLIP_MEGABYTES:,} MB", met
            yield Row(f"{job}, {size}", ours, "", figure, *(goal if aimed and goal else ()))
