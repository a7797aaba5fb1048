"""Rerun the paper's experiments and draw them: python -m bench.paper [--quick] [--out FOLDER]"""

import argparse
from contextlib import ExitStack
from pathlib import Path

from ..datasets import TOPICS, available, topic_graphs
from .experiments import EXPERIMENTS
from .study import Study


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.paper", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="tiny inputs: checks that all runs")
    parser.add_argument("--out", type=Path, default=Path("docs/figures"), help="for the pictures")
    parser.add_argument("--checkpoint", help="keep finished runs in this file, and resume from it")
    parser.add_argument("--scheduler", help="the address of a Dask cluster to run on")
    names = [experiment.__name__ for experiment in EXPERIMENTS]
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    real = all(map(available, TOPICS))
    if not real:
        print("The topic graphs are absent (set FJSWAY_DATA), so the karate club stands in.")
    with ExitStack() as stack:
        executor = None
        if args.scheduler:
            from distributed import Client

            executor = stack.enter_context(Client(args.scheduler))
        graphs = topic_graphs(args.quick or not real)
        study = Study(graphs, 1 if args.quick else 10, args.out, executor, args.checkpoint)
        for experiment in (e for e in EXPERIMENTS if e.__name__ in args.only):
            print(f"\n## {experiment.__doc__}\n", flush=True)
            experiment(study)


main()
