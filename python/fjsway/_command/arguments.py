"""The command's flags."""

import argparse
import math
from contextlib import suppress
from typing import Any, NoReturn

from fjsway._base.version import VERSION
from fjsway._base.words import is_number
from fjsway._model.goal import OBJECTIVES
from fjsway._model.synthetic import SYNTHETIC
from fjsway._model.votes import DEFAULT_THRESHOLD
from fjsway._solve.methods.table import METHODS
from fjsway._solve.stooges import KINDS
from fjsway.generators._examples import EXAMPLES

COLUMNS = ("source", "target", "weight", "id", "opinion", "voters", "protected", "costs")
ELECTION = {
    "turnout": "the weight of each vote (default 1)",
    "districts": "each voter's district",
    "seats": "the seats of each node's district (default 1)",
}
FILE_OPTIONS = ("encoding", "format", "header", "node_header", "label", "opinion_values")
METHOD_OPTIONS: dict[str, tuple[Any, str]] = {
    "effort": (float, "of search, as a multiple of the default work"),
    "phi": (float, "laziness of lazy-greedy, from 0 to 1 (default 0.8)"),
    "c": (float, "Huber's constant (default: by the paper's heuristic)"),
    "tau": (float, "steepness of the sigmoid (default 25, on opinions from 0 to 1)"),
    "optimizer": (str, "of the continuous methods: momentum (default) or adam"),
    "steps": (int, "of the continuous methods, for each budget (default 100)"),
    "step_size": (float, "of the continuous methods"),
    "memory_limit": (float, "of tree, in bytes (default 2 GiB)"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"fjsway: error: {message} (see {self.prog} --help)\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="fjsway",
        description="How few people's susceptibility must change before the majority flips?",
        epilog="Try: fjsway flip --example karate",
    )
    parser.add_argument("--version", action="version", version=f"fjsway {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, out: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose)
        _add_network(sub)
        _add_common(sub, out)
        return sub

    changes = "write the changed nodes as CSV, or the whole result if FILE ends in .json"
    command("equilibrium", "where opinions settle", "write every node's opinion as CSV")
    flip = command("flip", "find a cheap way to flip the vote", changes)
    _add_goal(flip, "auto")
    _add_method(flip)
    purpose = "then raise the proved minimum, with the same --effort and half of --time-limit"
    flip.add_argument("--prove", action="store_true", help=purpose)
    shift = command("shift", "move the median or an objective as far as a budget allows", changes)
    shift.add_argument("--budget", type=float, required=True, help="in the norm; may be inf")
    _add_goal(shift, "up")
    _add_method(shift)

    compare = command("compare", "run several methods side by side", "write the table as CSV")
    _add_goal(compare, None)
    add = compare.add_argument
    add("--budget", type=float, help="compare shifts with this budget, instead of flips")
    add("--methods", type=_names, **_LIST, help="default: all that suit")
    add("--norm", type=_norm, help="0, 1, 2 or inf (default: 0 with a budget, else the method's)")
    add("--seeds", type=int, nargs="+", help="run each method with each of these")

    bench = command(
        "bench",
        "time fjsway beside SciPy, on your network or on generated ones",
        "write CSV; or by FILE's ending .json, or a scaling plot as .png, .svg or .pdf",
    )
    add = bench.add_argument
    add("--sizes", type=_sizes, **_LIST, metavar="N", help="nodes of generated graphs, such as 1e6")
    add("--methods", type=_names, **_LIST, help="default: auto, and a few more")
    add("--budget", type=float, help="time shifts with this budget, instead of flips")
    add("--direction", choices=("up", "down", "auto"))
    add("--time-limit", type=float, metavar="SECONDS", help="for each job (default 60)")

    for add in (compare.add_argument, bench.add_argument):
        add("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on")
        add("--checkpoint", metavar="FILE", help="keep finished runs here, and resume from it")

    names = ", ".join(OBJECTIVES)
    for add in (shift.add_argument, compare.add_argument):
        add("--objective", metavar="NAME", help=f"of a shift: {names} (default: median)")

    add = command(
        "rewire", "change edges to move an objective or flip the vote", "write the edges as CSV"
    ).add_argument
    add("--budget", type=float, help="edges (default: the fewest found that flip the vote)")
    add("--objective", metavar="NAME", help=f"with a budget: {names} (default: polarization)")
    add("--direction", choices=("up", "down", "auto"), help="default: down, or for a flip auto")
    add("--quantile", type=float, default=0.5, help="instead of the median")
    add("--action", choices=("add", "remove"), default="add")
    add("--candidates", metavar="FILE", help="an edge list to choose from (default: all pairs)")
    add("--weight", type=float, default=1.0, help="of each new edge (default 1)")
    add("--time-limit", type=float, metavar="SECONDS")

    harden = command("harden", "choose whom to protect", "write the protected nodes as CSV")
    _add_goal(harden, "auto")
    aim = harden.add_mutually_exclusive_group(required=True)
    aim.add_argument("--budget", type=int, help="nodes to protect")
    aim.add_argument("--target", type=float, help="the cost that a flip should have at least")

    doubt = command(
        "assumptions",
        "what a flip costs if the inputs are wrong",
        "write the table as CSV; or by FILE's ending, a plot as .png, .svg or .pdf",
    )
    _add_goal(doubt, "auto")
    add = doubt.add_argument
    add("--protect", type=int, metavar="K", help="also test a defence of so many nodes")
    add("--scenarios", type=int, metavar="N", help="in each random row (default: up to 9)")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on")

    audit = command("audit", "write a report", "the HTML page (default report.html)")
    _add_goal(audit, "auto")
    audit.add_argument("--protect", "--budget", type=int, default=10, help="nodes to protect (10)")
    purpose = "the names of the sides below and above the threshold"
    audit.add_argument("--sides", nargs=2, metavar=("BELOW", "ABOVE"), help=purpose)
    audit.add_argument("--groups", metavar="COLUMN", help="of NODES, with each node's community")
    audit.set_defaults(out="report.html")
    for searching in (harden, doubt, audit):
        searching.add_argument("--effort", type=float, help=METHOD_OPTIONS["effort"][1])
    return parser


class _Flatten(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        setattr(namespace, self.dest, [name for names in values for name in names])


_LIST: dict[str, Any] = {"nargs": "+", "action": _Flatten}  # apart by spaces, commas or both


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _sizes(text: str) -> list[float]:
    with suppress(ValueError):
        if "000" not in _names(text):  # 1,000 would be two sizes
            return list(map(float, _names(text)))
    raise argparse.ArgumentTypeError(f"write a size as 100000 or 1e5, not {text!r}")


def _norm(text: str) -> float:
    norms = {"0": 0, "1": 1, "2": 2, "inf": math.inf, "infinity": math.inf}
    if (name := text.strip().lower()) not in norms:
        raise argparse.ArgumentTypeError(f"choose 0, 1, 2 or inf, not {text!r}")
    return norms[name]


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _word_value(text: str) -> tuple[str, float]:
    word, _, number = text.rpartition("=")
    if "=" not in text or not is_number(number) or "," in number:
        raise argparse.ArgumentTypeError(f"write a word and its number as left=0, not {text!r}")
    return word, float(number)


def _add_network(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("network").add_argument
    add("edges", nargs="?", metavar="EDGES", help="source,target[,weight]; the source listens")
    add("nodes", nargs="?", metavar="NODES", help="id,opinion[,resistance,voter,protected,cost]")
    add("--example", choices=EXAMPLES, metavar="NAME", help=f"one of {', '.join(EXAMPLES)}")
    add("--opinions", choices=SYNTHETIC, help="make the opinions up; NODES is then not needed")
    purpose = "for opinions that are words, as in left=0 right=1"
    add("--opinion-values", type=_word_value, nargs="+", metavar="WORD=NUMBER", help=purpose)
    purpose = "for nodes without an opinion: neighbours, drop, or a number (default: an error)"
    add("--missing", type=_number_or_word, metavar="HOW", help=purpose)
    add("--directed", action="store_true", default=None, help="edges have a direction")
    add("--undirected", action="store_false", dest="directed", default=None, help="they have none")
    add("--reverse", action="store_true", default=None, help="the source influences the target")
    add("--mutual", choices=("same", "add"), help="an edge listed both ways (default: same)")
    add("--unweighted", action="store_true", help="ignore weights")
    add("--self-weight", type=float, metavar="W", help="add to every self-loop")
    add("--resistance", type=_number_or_word, help="a number (default 0.5), 'classic', or a column")
    for end, way in (("min", "lowest"), ("max", "highest")):
        purpose = f"the {way} that a stooge may take: a number or a column"
        add(f"--{end}-resistance", type=_number_or_word, metavar="VALUE", help=purpose)
    for name, purpose in ELECTION.items():
        add(f"--{name}", metavar="COLUMN", help=f"of NODES, with {purpose}")
    add("--encoding", help="of text files (default: detected)")
    add("--format", help="edgelist, matrix, adjlist, or a file format (default: detected)")
    for flag, table in (("--header", "edges"), ("--node-header", "nodes")):
        add(flag, action=argparse.BooleanOptionalAction, help=f"the {table}' first row is a header")
    add("--label", metavar="NAME", help="the attribute that names a graph file's nodes")
    named = parser.add_argument_group("columns with other names")
    for column in COLUMNS:
        named.add_argument(f"--{column}-column", metavar="NAME")


def _add_common(parser: argparse.ArgumentParser, out: str) -> None:
    add = parser.add_argument
    add("--threshold", type=float, default=DEFAULT_THRESHOLD, help="divides the vote (default 0.5)")
    add("--solver", choices=("auto", "lu", "iterative"), default="auto")
    add("--seed", type=int, default=0, help="of --opinions, and of the methods")
    add("--threads", type=int, help="default: every core available, up to OMP_NUM_THREADS")
    add("--json", action="store_true", help="print JSON instead of the summary")
    add("--out", metavar="FILE", help=out)


def _add_goal(parser: argparse.ArgumentParser, direction: str | None) -> None:
    add = parser.add_argument
    add("--direction", choices=("up", "down", "auto"), default=direction)
    add("--quantile", type=float, default=0.5, help="instead of the median")
    add("--stooge", choices=KINDS, help="what a stooge changes (default: resistance)")
    add("--extreme", type=float, help="the opinion that a stooge takes (default: 1 up, 0 down)")
    add("--time-limit", type=float, metavar="SECONDS")


def _add_method(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("method").add_argument
    add("--method", choices=("auto", *METHODS), default="auto")
    add("--norm", type=_norm, help="0 counts stooges; 1, 2 and inf measure the changes")
    for name, (kind, purpose) in METHOD_OPTIONS.items():
        add(f"--{name.replace('_', '-')}", type=kind, help=purpose)
