"""Many runs at once: networks × methods × budgets × seeds."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from fjsway._base import checks
from fjsway._base.run import Run
from fjsway._base.types import FilePath
from fjsway._model.fingerprint import fingerprint
from fjsway._model.network import Network, require_network
from fjsway._model.votes import Electorate
from fjsway._solve.methods.table import METHODS

from .backends import run_batch
from .checkpoint import Checkpoint
from .job import ELECTION, Job
from .table import Runs


def sweep(
    networks: Network | Iterable[Network] | Mapping[str, Network],
    methods: str | Iterable[str] | Mapping[str, Mapping[str, Any]] = "auto",
    budgets: Iterable[float | None] | float | None = None,
    seeds: Iterable[int] | int = 0,
    *,
    executor: Any = None,
    checkpoint: FilePath | None = None,
    progress: bool | None = None,
    **settings: Any,
) -> Runs:
    """Run every combination, and return one row for each. A run that fails is a row with its error.

    Parameters
    ----------
    networks
        One, several, or a mapping from names.
    methods
        Names, or a mapping from labels to arguments, such as
        ``{"eager": {"method": "lazy-greedy", "phi": 0.5}}``.
    budgets
        A number runs `shift` with that budget, and None runs `flip`.
    executor
        A `concurrent.futures` executor or a Dask client, on which each run takes one thread.
        Without one, runs take turns in this process, each on all cores.
    checkpoint
        A file to which finished runs are appended. Runs already in it are not repeated.
    **settings
        Passed to every `flip` and `shift`.
    """
    if not isinstance(networks, Mapping):
        networks = {str(i): net for i, net in enumerate(several(networks))}
    for net in (named := dict(networks)).values():
        require_network(net)
    if isinstance(methods, Mapping):
        variants = {label: {"method": label} | dict(extra) for label, extra in methods.items()}
    else:
        variants = {name: {"method": name} for name in several(methods)}
    for arguments in variants.values():
        checks.choice("method", arguments["method"], ("auto", *METHODS))
        if checkpoint is not None and callable((settings | arguments).get("objective")):
            raise ValueError(
                "a checkpoint cannot tell functions apart; name the objective, or use none"
            )
    amounts = [b if b is None else checks.budget(b) for b in several(budgets)]
    numbers = [checks.whole("seed", seed) for seed in several(seeds)]
    if clash := {"method", "budget", "seed"} & settings.keys():
        raise TypeError(f"sweep takes '{min(clash)}s', not '{min(clash)}'")
    if executor is not None:
        settings.setdefault("threads", 1)

    prints = {name: fingerprint(net) for name, net in named.items()}
    cells = list(product(named, variants, amounts, numbers))
    jobs = [
        Job(prints[name], budget, settings | variants[label] | {"seed": seed})
        for name, label, budget, seed in cells
    ]
    by_print = {prints[name]: net for name, net in named.items()}
    with Run("sweep", progress=progress) as run:
        records = run_batch(jobs, by_print, executor, Checkpoint(checkpoint), run)

    rows = Runs()
    unused = ELECTION if all(Electorate(net).plain for net in named.values()) else ()
    for (name, label, budget, seed), record in zip(cells, records, strict=True):
        stooges = tuple(named[name].nodes[node] for node in record["stooges"])
        head = {"network": name, "method": label, "budget": budget, "seed": seed}
        figures = {key: value for key, value in record.items() if key not in unused}
        rows.append(head | figures | {"stooges": stooges})
    return rows


def several(values: Any) -> list[Any]:
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)
