"""The real networks, from the folder that FJSWAY_DATA names. None of them is in the repository."""

import os
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import fjsway
from fjsway import generators
from fjsway._analyse.bench.baselines import listening

DATA = Path(os.environ.get("FJSWAY_DATA", Path(__file__).parents[2] / "shared" / "data"))
TOPICS = [
    f"{topic}-{kind}" for topic in ("beefban", "russia", "baltimore", "gunsense") for kind in "fr"
]
# The cheapest flips that any search has found.
BEST_KNOWN = dict(zip(TOPICS, (101, 26, 307, 733, 43, 30, 96, 2048), strict=True))
BEST_KNOWN |= {"slashdot": 8052, "karate": 2, "election": 1156, "abortion": 1164, "grid(10)": 31}
BEST_KNOWN |= {"random_tree(2000)": 336, "grid(50)": 488, "random_hierarchy(1000)": 75}
_DIRECTED = ("gilets-jaunes", "hmrc-hierarchy")


def available(name: str) -> bool:
    return (DATA / name / "nodes.csv").exists()


def load(name: str) -> fjsway.Network:
    """The network as its source describes it."""
    if not available(name):
        raise FileNotFoundError(f"{name} is not in {DATA}; set FJSWAY_DATA")
    return fjsway.read_network(
        next((DATA / name).glob("edges.csv*")),
        DATA / name / "nodes.csv",
        directed=name in _DIRECTED,
        self_weight=float(name in TOPICS),
    )


def topic_graphs(quick: bool) -> dict[str, fjsway.Network]:
    """The eight topic graphs, or for a quick run a small stand-in that needs no files."""
    if quick:
        return {"karate": fjsway.example("karate")}
    return {name: load(name) for name in TOPICS}


def continuous_graphs(quick: bool) -> dict[str, fjsway.Network]:
    if quick:
        return {"grid(10)": generators.grid(10)}
    return {
        "random_tree(2000)": generators.random_tree(2000),
        "grid(50)": generators.grid(50),
        "random_hierarchy(1000)": generators.random_hierarchy(1000, mean=0.485),
        **{name: load(name) for name in ("election", "abortion")},
    }


def upward_arrays(net: fjsway.Network) -> tuple[sp.csr_array, np.ndarray, np.ndarray]:
    """W, alpha and s for the drop-in layer, mirrored about 0.5 if the median starts above it."""
    above = np.median(fjsway.equilibrium(net)) > 0.5
    W = listening(net.adjacency, net.self_weight)
    return W, net.resistance, 1 - net.opinions if above else net.opinions


def synthetic_families(runs: int) -> dict[tuple[str, str], list[fjsway.Network]]:
    """The paper's six topologies with its three distributions, each with so many seeds."""
    return {
        (name, kind): [getattr(generators, name)(opinions=kind, seed=seed) for seed in range(runs)]
        for kind in ("normal", "lognormal", "bimodal")
        for name in ("grid", "star", "gnp", "random_tree", "preferential_attachment", "communities")
    }
