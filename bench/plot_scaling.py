"""Draw time against size: python -m bench.plot_scaling [FILE] [LARGEST]"""

import sys
from functools import partial

import numpy as np
from matplotlib.figure import Figure

import fjsway

from .equilibrium import routes
from .measure import timed


def main(path: str = "docs/figures/scaling.png", largest: str = "1000000") -> None:
    edges, times = [], []
    for n in np.geomspace(1000, int(largest), 7).round().astype(int).tolist():
        net = fjsway.generators.power_law(n)
        edges.append(net.edge_count)
        solves = (partial(routes(net)["CG"], 1e-11), partial(fjsway.equilibrium, net))
        times.append([timed(partial(fjsway.flip, net))[0], *(timed(f, 4)[0] for f in solves)])
    figure = Figure((7, 4), layout="constrained")
    ax = figure.subplots()
    names = ("fjsway.flip", "SciPy's CG, equilibrium", "fjsway.equilibrium")
    styles = zip(names, ("#000000", "#E69F00", "#0072B2"), "*so", np.transpose(times), strict=True)
    for name, colour, marker, seconds in styles:
        ax.loglog(edges, seconds, color=colour, marker=marker, label=name)
    ax.set(xlabel="edges of a power-law graph", ylabel="seconds")
    ax.grid(color="#eeeeee")
    ax.legend(frameon=False)
    figure.savefig(path, dpi=100)


main(*sys.argv[1:])
