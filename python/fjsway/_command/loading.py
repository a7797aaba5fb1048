"""The network that the flags name."""

from argparse import Namespace
from typing import Any

from fjsway._model.loading import read_network, with_synthetic_opinions
from fjsway._model.network import Network
from fjsway._model.unscored import checked_missing
from fjsway.generators._examples import example

from .arguments import COLUMNS, ELECTION, FILE_OPTIONS

_OF_ANY_GRAPH = ("directed", "self_weight", "reverse", "mutual", "resistance", "missing")


def reading_of(args: Namespace) -> dict[str, Any]:
    """The arguments of read_network that were given."""
    given = {name: getattr(args, f"{name}_column") for name in COLUMNS}
    if args.unweighted:
        if given["weight"] is not None:
            raise ValueError("--unweighted contradicts --weight-column")
        given["weight"] = False
    names = ("edges", "nodes", "opinions", "seed", *_OF_ANY_GRAPH, *ELECTION, *FILE_OPTIONS)
    given |= {name: getattr(args, name) for name in names}
    given["opinion_values"] = args.opinion_values and dict(args.opinion_values)
    if (ends := (args.min_resistance, args.max_resistance)) != (None, None):
        given["resistance_range"] = ends
    return {name: value for name, value in given.items() if value is not None}


def load(args: Namespace) -> Network:
    if (args.edges is None) == (args.example is None):
        raise ValueError("give either EDGES and NODES, or --example NAME")
    given = reading_of(args) | {"threads": args.threads}
    if args.example is None:
        return read_network(**given)
    columns = (*map(given.get, (*COLUMNS, *ELECTION)), *given.get("resistance_range", ()))
    if not given.keys().isdisjoint(FILE_OPTIONS) or any(isinstance(c, str) for c in columns):
        raise ValueError(
            "an example is no file: it has no format, no encoding and no columns to name"
        )
    net, opinions, seed = example(args.example), given.pop("opinions", None), given.pop("seed")
    checked_missing(args.missing, opinions)
    given.setdefault("resistance", net.resistance)
    net = Network(net.adjacency, net.opinions, nodes=net.nodes, **given)
    return net if opinions is None else with_synthetic_opinions(net, opinions, seed)
