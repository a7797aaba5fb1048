"""Print the benchmark table: python -m bench [--quick] [SECTION ...]"""

import argparse
from importlib import import_module

from fjsway._analyse.bench.clock import machine

from .measure import HEADER

SECTIONS = (
    *("drop_in", "dense", "system", "equilibrium", "stiff", "greedy", "continuous"),
    *("tree", "search", "seeds", "proofs", "questions", "defence", "assumptions", "loading"),
    *("scale", "shifts", "links", "elections", "rivals", "huge", "cliffs", "parameters"),
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--quick", action="store_true", help="tiny inputs: checks that all runs")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no section {unknown.pop()!r}")
    print(machine())
    if args.quick:
        print("Quick mode: the inputs are tiny, so the targets do not apply.")
    for section in args.sections or SECTIONS:
        print(f"\n## {section}\n\n{HEADER}")
        try:
            for row in import_module(f".{section}", __package__).rows(args.quick):
                print(row, flush=True)
        except FileNotFoundError as missing:
            print(f"\nSkipped: {missing}")


main()
