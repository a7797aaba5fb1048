"""Draw time against size: python -m bench.plot_scaling [FILE] [LARGEST]"""

import sys

import numpy as np
from matplotlib.figure import Figure

import fjsway
from fjsway import plots


def main(path: str = "docs/figures/scaling.png", largest: str = "1000000") -> None:
    decades = round(np.log10(int(largest))) - 2
    sizes = np.geomspace(int(largest), 1000, decades).round().astype(int).tolist()
    figure = Figure((8, 4.2), layout="constrained")
    plots.scaling(fjsway.bench(sizes=sizes, methods="auto"), figure.subplots())
    figure.savefig(path, dpi=100)


main(*sys.argv[1:])
