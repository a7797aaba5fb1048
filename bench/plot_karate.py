"""Draw the README's picture: python -m bench.plot_karate [FILE]"""

import math
import sys

from matplotlib.figure import Figure

import fjsway
from fjsway import plots


def main(path: str = "docs/figures/karate.png") -> None:
    net, figure = fjsway.example("karate"), Figure((9, 3.1), layout="constrained")
    left, right = figure.subplots(1, 2)
    flip, defence = fjsway.flip(net), fjsway.harden(net, target=math.inf)
    plots.network(net, flip, left)
    left.set_title(f"{flip.l0} stooges flip the tied karate club {flip.direction}", loc="left")
    plots.protection(defence, right)
    right.set_title(f"Protecting {len(defence.protected)} holds it both ways", loc="left")
    figure.savefig(path, dpi=96)


main(*sys.argv[1:])
