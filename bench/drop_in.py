"""fast.equilibrium on the caller's own matrix, with every check and conversion on the clock."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import scipy.sparse as sp

import fjsway
from fjsway import fast, generators
from fjsway._analyse.bench.baselines import listening, numba_loop
from fjsway._analyse.bench.clock import duration, timed

from .datasets import load
from .equilibrium import routes
from .measure import Row, mean_speed_up, speed_up

_REAL = (
    *("reddit", "beefban-f", "gunsense-f", "gunsense-r"),
    *("gilets-jaunes", "slashdot", "election"),
)
_TOLERANCE, _AGREEMENT = 1e-10, 1e-6  # SciPy's tolerance is on the residual, and proves less
Job = Callable[[], float]  # runs once, and returns the seconds


def _scipy(net: fjsway.Network) -> dict[str, Callable[[], np.ndarray]]:
    found = routes(net)
    return {name: partial(found[name], _TOLERANCE) for name in ("plain iteration", "BiCGSTAB")}


def _interleaved(jobs: dict[str, Job], rounds: int) -> dict[str, float]:
    """The median time of each. They take turns, so that a busy host slows all alike."""
    times = np.median([[job() for job in jobs.values()] for _ in range(rounds)], axis=0)
    return dict(zip(jobs, times.tolist(), strict=True))


def _seconds(work: Callable[..., object], *arguments: object) -> float:
    return timed(partial(work, *arguments))[0]


def _calls(net: fjsway.Network, work: float = 2e7) -> tuple[float, float, float, str, float]:
    """A first call, a later one with other values, the faster of SciPy's routes, and Numba."""
    W, alpha, s, theirs = (
        listening(net.adjacency, net.self_weight),
        net.resistance,
        net.opinions,
        _scipy(net),
    )
    truth = theirs["BiCGSTAB"]()
    for _ in range(2):  # the second call compiles a large graph
        if np.abs(fast.equilibrium(W, alpha, s) - truth).max() > _AGREEMENT:
            raise AssertionError("SciPy settles elsewhere")
    rng = np.random.default_rng(0)
    jobs: dict[str, Job] = {name: partial(_seconds, route) for name, route in theirs.items()}
    jobs["Numba"] = partial(_seconds, numba_loop(W, alpha, s), _TOLERANCE)
    jobs["first"] = lambda: _seconds(fast.equilibrium, W.copy(), alpha, s)
    jobs["later"] = lambda: _seconds(fast.equilibrium, W, alpha, rng.uniform(0.9, 1) * s)
    times = _interleaved(jobs, int(np.clip(work / W.nnz, 3, 101)))
    name = min(theirs, key=times.__getitem__)
    return times["first"], times["later"], times[name], name, times["Numba"]


def _one_call(graphs: dict[str, fjsway.Network]) -> Iterator[Row]:
    times = {label: _calls(net) for label, net in graphs.items()}
    for label, (first, _, baseline, name, _) in times.items():
        target = 2 if len(graphs[label]) >= 1_000_000 else 1.1
        yield speed_up(f"first call, {label}, against {name}", first, baseline, target)
    yield mean_speed_up("first call", (t[2] / t[0] for t in times.values()), 2)
    for label, (_, later, baseline, *_) in times.items():
        yield speed_up(f"later call, {label}", later, baseline)
    yield mean_speed_up("later call", (t[2] / t[1] for t in times.values()), 3)
    for call, place in (("first", 0), ("later", 1)):
        ratios = [t[4] / t[place] for t in times.values()]
        job = f"{call} call, against the Numba loop ({min(ratios):.2f}× to {max(ratios):.2f}×)"
        yield mean_speed_up(job, ratios, 1)


def _other_resistances(graphs: dict[str, fjsway.Network]) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    kinds: dict[str, Callable[[int], np.ndarray]] = {
        "a tenth at 0 or 1": lambda n: rng.choice([0, 1, 0.5], n, p=[0.05, 0.05, 0.9]),
        "uniform": rng.random,
        "0.02": lambda n: np.full(n, 0.02),
    }
    for kind, draw in kinds.items():
        times = [_calls(net.replace(resistance=draw(len(net))), 1e5) for net in graphs.values()]
        ratios = [baseline / first for first, _, baseline, *_ in times]
        yield mean_speed_up(f"first call, resistances {kind} (least {min(ratios):.1f}×)", ratios, 1)


def _tiny() -> Row:
    net = fjsway.example("karate")
    W = listening(net.adjacency, net.self_weight)
    tiny = max(
        _interleaved({"": partial(_seconds, fast.equilibrium, M, 0.5, net.opinions)}, 101)[""]
        for M in (W, W.toarray())
    )
    return Row("34 nodes, dense or sparse", duration(tiny), target="0.1 ms", met=tiny < 1e-4)


def _building(net: fjsway.Network) -> Iterator[Row]:
    weighted = generators.power_law(len(net), directed=True, weighted=True)
    for label, graph in (("undirected", net), ("directed and weighted", weighted)):
        A = sp.csr_array(graph.adjacency)
        seconds, _ = timed(partial(fjsway.Network, A, graph.opinions), 5)
        yield Row(f"build a `Network`, {len(net):,} nodes, {label}", duration(seconds))


def rows(quick: bool) -> Iterator[Row]:
    large = generators.power_law(2000 if quick else 1_000_000)
    real = {"karate": fjsway.example()} if quick else {name: load(name) for name in _REAL}
    yield from _one_call(real | {f"{len(large):,} nodes": large})
    yield from _other_resistances(real)
    yield _tiny()
    yield from _building(large)
