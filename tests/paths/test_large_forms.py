"""What the search, Huber and harden do on large networks, tried on tiny ones by brute force."""

import math

import numpy as np
import pytest

import fjsway
from fjsway import generators
from tests import oracle
from tests.paths.table import COLUMNS, SHARED, SOLVES, taking


def test_a_search_of_one_attempt():
    above = []
    for net, goal in oracle.small_cases(80):
        optimum = oracle.cheapest_flip(net, **goal)
        result = fjsway.flip(net, method="search", effort=1e-9, exhaustive=False, **goal)
        oracle.check_result(net, result)
        assert result.status != "not-found" and result.lower_bound <= optimum
        if optimum < math.inf:
            above.append(result.cost - optimum)
    assert min(above) == 0 and np.mean(np.array(above) > 0) < 0.15


def test_steered_huber_finds_a_flip_wherever_one_exists():
    shortcuts = []
    for net, goal in oracle.small_cases(40):
        net = net.replace(costs=1)
        with taking(large_work=0):
            result = fjsway.flip(net, method="huber", norm=0, steps=20, **goal)
        optimum = oracle.cheapest_flip(net, **goal)
        oracle.check_result(net, result)
        assert (result.status == "impossible") == (optimum == math.inf)
        assert result.status != "flipped" or result.lower_bound <= optimum <= result.cost
        shortcuts.append(result.shortcut)
    assert shortcuts.count("steered") > 5


def test_a_ranked_defence_reports_the_true_cost():
    gained = 0
    for net, threshold, cheapest in oracle.tiny_defences(12):
        with taking(large_work=0):
            defence = fjsway.harden(net, 2, threshold=threshold, effort=0.02)
            fewest = fjsway.harden(net, target=cheapest([]) + 1, threshold=threshold, effort=0.02)
        oracle.check_result(defence.network, defence.after)
        assert defence.history[-1][1] == cheapest(defence.protected)
        assert cheapest(fewest.protected) >= cheapest([]) + 1
        if defence.protected:
            assert defence.shortcut == "ranked" and "ranked" in defence.summary()
        gained += cheapest(defence.protected) > cheapest([])
    assert gained > 6
    assert fjsway.harden(net, 1, threshold=threshold, effort=0.02).shortcut is None


JOBS = {
    "equilibrium": lambda net, **kw: [fjsway.equilibrium(net.replace(resistance=0.01), **kw)],
    "search": lambda net, **kw: figures(fjsway.flip(net, effort=0.01, **kw)),
    "huber": lambda net, **kw: figures(fjsway.shift(net, 5, "huber", steps=10, **kw)),
    "degree": lambda net, **kw: figures(fjsway.shift(net, 20, "degree", **kw)),
    "drift": lambda net, **kw: figures(fjsway.shift(net, 0.1, norm=math.inf, **kw)),
    "greedy": lambda net, **kw: figures(fjsway.shift(net, 8, "greedy", **kw)),
    "lazy": lambda net, **kw: figures(fjsway.shift(net, 40, "lazy-greedy", **kw)),
    "screened": lambda net, **kw: figures(fjsway.shift(net, 40, "lazy-greedy", screen=True, **kw)),
}
SETTINGS = [
    *((job, SOLVES[path][0]) for job in list(JOBS)[:5] for path in ("rows", "large")),
    ("equilibrium", SOLVES["cholesky"][0]),
    *(
        (job, COLUMNS[f"{way}, none kept"][0] | {"column_bytes": 8 * 200 * kept})
        for job in list(JOBS)[5:]
        for way in ("lu", "blocks")
        for kept in (0, 50)
    ),
]


def figures(result):
    return result.stooges, result.opinions, result.history, [result.lower_bound or 0]


@pytest.mark.parametrize(("job", "settings"), SETTINGS)
def test_threads_run_and_change_no_bit(job, settings):
    with taking(**SHARED | settings):
        net = generators.power_law(200, weighted=True, mean=0.48)
        with taking(must_not=["threads"]):
            one = JOBS[job](net, threads=1)
        with taking(["threads"]):
            assert all(map(np.array_equal, one, JOBS[job](net, threads=3)))
