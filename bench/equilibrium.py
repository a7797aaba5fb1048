"""The equilibrium of large graphs beside SciPy, PyAMG and NDlib."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from typing import Any

import numpy as np
import scipy.sparse as sp

import fjsway
from fjsway import _core, generators
from fjsway._analyse.bench import baselines
from fjsway._analyse.bench.baselines import ERROR, Route
from fjsway._analyse.bench.clock import duration, timed
from fjsway._base.run import Run

from .measure import Row, speed_up


def routes(net: fjsway.Network) -> dict[str, Route]:
    """The package's baselines, and PyAMG. Only AMG's set-up is inside the clock."""
    found = baselines.routes(net)
    if find_spec("pyamg") and (net.directed or net.resistance.min() <= 0.1):
        import pyamg

        _, X, root = baselines.system_of(net)
        root = np.ones(len(net)) if root is None else root
        matrix = sp.csr_matrix(sp.diags_array(root) @ X @ sp.diags_array(1 / root))
        s, accelerator = root * net.opinions, "bicgstab" if net.directed else "cg"

        def amg(tol: float) -> np.ndarray:
            # Smoothed aggregation fills in hopelessly around hubs; plain aggregation does not.
            levels = pyamg.smoothed_aggregation_solver(matrix, smooth=None, improve_candidates=None)
            return levels.solve(net.resistance * s, s, tol=tol, accel=accelerator) / root

        found["PyAMG"] = amg
    return found


def compare(label: str, net: fjsway.Network, target: float) -> Iterator[Row]:
    candidates = routes(net)
    truth = candidates["BiCGSTAB"](1e-15)
    baseline, name = baselines.fastest(candidates, truth, ERROR)
    ours, x = timed(lambda: fjsway.equilibrium(net), 15, within=0.5)
    if (error := np.abs(x - truth).max()) > ERROR:
        raise AssertionError(f"{label}: the error is {error:g}")
    yield speed_up(f"{label}, against {name}", ours, baseline, target)


def bandwidth_row(net: fjsway.Network) -> Row:
    """The bytes that a solve has to move, over its time, beside copying arrays on every core."""
    kind, run = _core.SolverKind.__members__["auto"], Run()

    def solve() -> float:
        solver = _core.Solver(net._graph, net.opinions, kind)
        solver.equilibrium(net.resistance, 1e-10, run)
        return solver.products

    seconds, products = timed(solve, 4)
    # A step reads each 4-byte entry once, and makes 14 passes over single-precision vectors.
    moved = products * 4 * (2 * net.edge_count + 14 * len(net))
    pairs = np.ones((run.threads, 2, 50 * len(net)))
    with ThreadPoolExecutor(run.threads) as pool:
        copying, _ = timed(lambda: list(pool.map(lambda pair: np.copyto(*pair), pairs)), 4)
    ours, limit = moved / seconds / 1e9, pairs.nbytes / copying / 1e9
    job = f"{len(net):,} nodes, memory traffic"
    return Row(job, f"{ours:.1f} GB/s", f"{limit:.1f} GB/s copying", f"{ours / limit:.0%}")


def ndlib_row(n: int) -> Row:
    import networkx as nx
    from ndlib.models.ModelConfig import Configuration
    from ndlib.models.opinions import FJModel

    net = generators.preferential_attachment(n)

    def theirs() -> Any:
        model, configuration = FJModel(graph), Configuration()
        for node in graph:
            configuration.add_node_configuration("stubbornness", node, 0.5)
        model.set_initial_status(configuration)
        model.status = dict(enumerate(net.opinions.tolist()))
        model.initial_status = model.status.copy()
        model.iteration_bunch(rounds + 1, node_status=False)
        return np.array([model.status[node] for node in range(n)])

    graph = nx.Graph(net.adjacency)
    ours, x = timed(lambda: fjsway.equilibrium(net), 10)
    rounds = int(np.argmax(np.abs(fjsway.trajectory(net, 60) - x).max(axis=1) <= ERROR))
    baseline, y = timed(theirs)
    if np.abs(x - y).max() > 2 * ERROR:
        raise AssertionError("NDlib settles elsewhere")
    # A simulator in pure Python is no rival, so this row has no ratio.
    return Row(f"{n:,} nodes, beside NDlib's FJModel", duration(ours), duration(baseline))


def rows(quick: bool) -> Iterator[Row]:
    for n in (2000,) if quick else (100_000, 1_000_000):
        net = generators.power_law(n)
        yield from compare(f"{n:,} nodes", net, 1.2)
        if n != 100_000:
            yield bandwidth_row(net)
        yield from compare(f"{n:,} nodes, α = 0.01", net.replace(resistance=0.01), 1)
        net = generators.power_law(n, directed=True, weighted=True)
        yield from compare(f"{n:,} nodes, directed and weighted", net, 1)
    if find_spec("ndlib"):
        yield ndlib_row(200 if quick else 10_000)
