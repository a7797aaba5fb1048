"""What a trial's own process does. It yields figures as it gets them, since it may be stopped."""

import json
import math
import os
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp

from fjsway._base.run import Run
from fjsway._model.dynamics import equilibrium
from fjsway._model.loading import read_network
from fjsway._model.network import Network
from fjsway._model.votes import Electorate
from fjsway._results.figures import sign_of
from fjsway._solve.sway import flip, shift

from . import baselines
from .clock import machine, peak_megabytes, timed
from .readers import degrees, readers

# Columns of a row, and also "stage": what the process starts on next.
Figures: TypeAlias = Iterator[dict[str, Any]]
_best = partial(timed, repeats=15, within=0.5)
_PAPER_ASCENTS = ("huber", "sigmoid")


def _ours(seconds: float, net: Network) -> Figures:
    yield {"seconds": seconds, "peak_mb": peak_megabytes(), "stage": "check"}
    yield {"products": seconds / baselines.product_seconds(net)}


def _written(net: Network, folder: str) -> dict[str, Any]:
    """The arguments that read the network from a pair of CSV files."""
    entries = (net._adjacency if net.directed else sp.triu(net._adjacency)).tocoo()
    tables = {
        "edges": ("source,target", entries.row, entries.col),
        "nodes": ("id,opinion", np.arange(len(net)), net.opinions),
    }
    for name, (header, *columns) in tables.items():
        with Path(folder, f"{name}.csv").open("w") as file:
            file.write(header + "\n")
            for begin in range(0, len(columns[0]), 100_000):
                parts = (column[begin : begin + 100_000].tolist() for column in columns)
                file.write("".join(map("{},{}\n".format, *parts)))
    return {name: str(Path(folder, f"{name}.csv")) for name in tables} | {"directed": net.directed}


def _read(net: Network, folder: str, reading: dict[str, Any] | None = None, **_: Any) -> Figures:
    arguments = reading or _written(net, folder)
    yield {"stage": "fjsway"}
    seconds, found = _best(partial(read_network, **arguments))
    yield from _ours(seconds, net)
    rivals, best = readers(arguments["edges"], found.directed), math.inf
    for name, read in rivals.items():
        seconds, W = _best(read)
        if seconds < best and np.array_equal(degrees(W), degrees(found._adjacency)):
            best = seconds
            yield {"baseline": name, "baseline_seconds": seconds, "agrees": True}
        yield {"stage": "check"}
    if best < math.inf:
        return
    if not rivals:
        yield {"note": "NumPy cannot read this file as an edge list"}
    elif reading:
        yield {"note": "taken as a plain edge list, the file is another graph"}
    else:
        yield {"agrees": False}


def _build(net: Network, **_: Any) -> Figures:
    yield {"stage": "fjsway"}
    values = net.opinions, net.resistance, net.self_weight
    seconds, built = _best(partial(Network, net._adjacency, *values))
    yield from _ours(seconds, net)
    yield {"baseline": "row scaling", "stage": "baseline"}
    seconds, W = _best(partial(baselines.listening, net._adjacency, net.self_weight))
    yield {"baseline_seconds": seconds, "stage": "check"}
    x, alpha, s = equilibrium(built), net.resistance, net.opinions
    residual = x - alpha * s - (1 - alpha) * (W @ x)
    yield {"agrees": bool(np.abs(residual).max() <= baselines.ERROR * np.abs(s).max())}


def _equilibrium(net: Network, solver: str, **_: Any) -> Figures:
    yield {"stage": "fjsway"}
    seconds, x = _best(partial(equilibrium, net, solver=solver))
    yield from _ours(seconds, net)
    truth = baselines.settled(net, net.resistance, net.opinions)
    error = baselines.ERROR * float(np.abs(net.opinions).max())
    yield {"agrees": bool(np.abs(x - truth).max() <= error), "median": Electorate(net).median(x)}
    routes, best = baselines.routes(net), None
    for name, route in routes.items():  # one by one, so that a slow route does not lose the others
        yield {"stage": "check"}
        found = baselines.fastest({name: route}, truth, error, best[0] if best else math.inf)
        if found and (best is None or found < best):
            best = found
            yield {"baseline_seconds": best[0], "baseline": name}
    if best is None:
        yield {"note": "none of the rivals' iterations reached the accuracy"}


def _method(net: Network, method: str, budget: float | None, folder: str, **goal: Any) -> Figures:
    if method in _PAPER_ASCENTS:  # Numba compiles or loads its kernels once, off the clock
        shift(Network([(0, 1)], [0.0, 1.0]), 0.1, method, steps=1)
    # Given a time limit alone, the search would use all of it.
    options = goal | ({"effort": 1} if method in ("auto", "search") else {})
    call = partial(flip, net) if budget is None else partial(shift, net, budget)
    yield {"stage": "fjsway"}
    seconds, result = _best(partial(call, method=method, **options))
    yield {"status": "cut short" if result.timed_out else result.status}
    yield {"stooges": result.l0, "median": result.median}
    yield from _ours(seconds, net)

    sign = sign_of(result)
    x = baselines.settled(net, result.resistance, result.innate)
    votes = Electorate(net, sign * result.threshold).votes(sign * x)
    close = np.abs(x - result.opinions).max() <= baselines.ERROR * np.abs(net.opinions).max()
    yield {"agrees": bool(close and votes == result.votes)}

    searched = result.status not in ("already", "impossible")
    if searched and (twin := baselines.twin(net, method, budget, result.threshold, sign)):
        name, rival = twin
        yield {"baseline": name, "stage": "baseline"}
        seconds, resistance = _best(rival)
        changed = int(np.count_nonzero(resistance != net.resistance))
        yield {"baseline_seconds": seconds, "baseline_stooges": changed, "stage": "check"}
        theirs = baselines.settled(net, resistance, net.opinions)
        yield {"baseline_median": float(np.median(theirs))}


_JOBS = {"read": _read, "build": _build, "equilibrium": _equilibrium}


def serve(folder: str) -> None:
    """Takes the trial from the folder, and appends a line of JSON there for each finding."""

    def end_with_the_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    threading.Thread(target=end_with_the_parent, daemon=True).start()
    warnings.simplefilter("ignore")  # the parent has given them
    with Path(folder, "figures").open("a", buffering=1) as out:
        told = 0.0

        def tell(figures: dict[str, Any]) -> None:
            out.write(json.dumps(figures) + "\n")

        def tell_progress(_: str, share: float | None) -> None:
            nonlocal told
            if share is not None and time.monotonic() > told + 0.1:
                told = time.monotonic()
                tell({"share": share})

        try:
            with Path(folder, "trial").open("rb") as file:
                net, kind, arguments = pickle.load(file)
            tell({"machine": machine()})
            job: Any = _JOBS.get(kind, _method)
            with Run.overhearing(tell_progress):
                for figures in job(net, folder=folder, **arguments):
                    tell(figures)
        except Exception as error:
            tell({"error": f"{type(error).__name__}: {error}"})
