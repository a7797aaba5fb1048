"""The equilibrium of large graphs beside SciPy, PyAMG and NDlib."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import bicgstab, cg

import fjsway
from fjsway import _core, generators
from fjsway._base.run import Run

from .measure import Row, listening_matrix, speed_up, timed

ERROR = 1e-9
Route = Callable[[float], np.ndarray]  # solves to a given tolerance, in the route's own terms


def routes(net: fjsway.Network) -> dict[str, Route]:
    """Every baseline, with its matrices built beforehand. Only AMG's set-up is inside the clock."""
    alpha, s, n = net.resistance, net.opinions, len(net)
    b, step = alpha * s, (sp.diags_array(1 - alpha) @ listening_matrix(net)).tocsr()
    X = (sp.eye_array(n) - step).tocsr()

    def plain(tolerance: float) -> np.ndarray:
        x = s
        while True:
            x, previous = step @ x + b, x
            if np.abs(x - previous).max() < tolerance:
                return x

    found: dict[str, Route] = {"BiCGSTAB": lambda tol: bicgstab(X, b, s, rtol=tol)[0]}
    if alpha.mean() > 0.015:  # below that it needs thousands of rounds
        found["plain iteration"] = plain
    root = np.ones(n)
    if (
        not net.directed and alpha.max() < 1
    ):  # this scaling makes the system symmetric, with a unit diagonal
        root = np.sqrt(np.maximum(net.adjacency.sum(axis=1), 1) / (1 - alpha))
        X_scaled = (sp.diags_array(root) @ X @ sp.diags_array(1 / root)).tocsr()
        found["CG"] = lambda tol: cg(X_scaled, root * b, root * s, rtol=tol)[0] / root
    if find_spec("pyamg") and (net.directed or alpha.min() <= 0.1):
        import pyamg

        def amg(tol: float) -> np.ndarray:
            # Smoothed aggregation fills in hopelessly around hubs; plain aggregation does not.
            matrix = sp.csr_matrix(X if net.directed else X_scaled)
            levels = pyamg.smoothed_aggregation_solver(matrix, smooth=None, improve_candidates=None)
            accelerator = "bicgstab" if net.directed else "cg"
            return levels.solve(root * b, root * s, tol=tol, accel=accelerator) / root

        found["PyAMG"] = amg
    return found


def fastest_route(net: fjsway.Network, repeats: int) -> tuple[float, str, np.ndarray]:
    """Each route gets the loosest tolerance that meets the error, which is found in hindsight."""
    candidates = routes(net)
    truth = candidates["BiCGSTAB"](1e-15)
    times = {}
    for name, route in sorted(candidates.items(), key=lambda item: item[0] != "CG"):
        for exponent in np.arange(8.5, 16, 0.5):
            seconds, x = timed(lambda r=route, e=exponent: r(10**-e))
            if np.abs(x - truth).max() <= ERROR:
                times[name] = min(seconds, timed(lambda r=route, e=exponent: r(10**-e), repeats)[0])
                break
            if seconds > 2 * min(times.values(), default=np.inf):
                break  # too slow already
    best = min(times, key=times.__getitem__)
    return times[best], best, truth


def compare(label: str, net: fjsway.Network, target: float) -> Iterator[Row]:
    repeats = 3 if len(net) > 500_000 else 15
    baseline, name, truth = fastest_route(net, repeats)
    ours, x = timed(lambda: fjsway.equilibrium(net), repeats + 1)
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
    return speed_up(f"{n:,} nodes, against NDlib's FJModel", ours, baseline)


def rows(quick: bool) -> Iterator[Row]:
    for n in (2000,) if quick else (100_000, 1_000_000):
        net = generators.power_law(n)
        yield from compare(f"{n:,} nodes", net, 3)
        if n != 100_000:
            yield bandwidth_row(net)
        yield from compare(f"{n:,} nodes, α = 0.01", net.replace(resistance=0.01), 1)
        net = generators.power_law(n, directed=True, weighted=True)
        yield from compare(f"{n:,} nodes, directed and weighted", net, 1)
    if find_spec("ndlib"):
        yield ndlib_row(200 if quick else 10_000)
