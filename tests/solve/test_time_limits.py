"""Once time is up, only the solves that verify an answer remain. Work is processor time."""

import math
import subprocess
import sys
import time

import pytest

import fjsway
from fjsway import _core, generators

CALLS = {
    "search": lambda net, **limit: fjsway.flip(net, **limit),
    "l1": lambda net, **limit: fjsway.flip(net, norm=1, **limit),
    "drift": lambda net, **limit: fjsway.shift(net, 0.1, norm=math.inf, **limit),
    "huber": lambda net, **limit: fjsway.shift(net, 5, "huber", **limit),
    "polarization": lambda net, **limit: fjsway.shift(net, 5, objective="polarization", **limit),
    "harden": lambda net, **limit: fjsway.harden(net, 5, **limit),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_late_call_solves_only_for_its_first_and_last_opinions(name, monkeypatch):
    solves, solver = [], _core.Solver

    class Counted(solver):
        rough = False

        def restart_roughly(self, opinions):
            self.rough = True
            solver.restart_roughly(self, opinions)

        def equilibrium(self, *arguments):
            solves.append(not self.rough)
            return solver.equilibrium(self, *arguments)

    monkeypatch.setattr(_core, "Solver", Counted)
    monkeypatch.setattr("fjsway._base.run._GRACE_SECONDS", 0)
    CALLS[name](generators.grid(30), time_limit=0)
    assert 1 <= sum(solves) <= (3 if name == "harden" else 2)


def test_an_ordering_ends_at_the_limit():
    """To its end it takes as long as a hundred solves. Nor does it go on in the background."""
    net = generators.power_law(150_000)
    started = time.process_time()
    fjsway.equilibrium(net, threads=1)
    solved = time.process_time()
    result = fjsway.shift(net, 5, "greedy", time_limit=0.3, threads=1)
    time.sleep(0.5)
    assert time.process_time() - solved < 0.6 + 10 * (solved - started)
    assert result.timed_out and result.l0 < 5


def test_a_factorisation_is_not_waited_for():
    script = """
import fjsway, time
from fjsway._base.run import Run
from fjsway._solve import sway
from dataclasses import replace
problem = sway.pose(fjsway.generators.power_law(20_000), Run(), 5)
late = replace(problem, solver_kind=fjsway._core.SolverKind.lu, run=Run(time_limit=1))
started = time.process_time()
assert sway.solve(late, "greedy", {}).timed_out
print(time.process_time() - started)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert float(done.stdout) < 3  # the factorisation alone takes a minute
