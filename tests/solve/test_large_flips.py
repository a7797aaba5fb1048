"""The shortcuts by which a flip of a large network saves solves."""

import numpy as np
import pytest

import fjsway
from bench.tuned import tuned
from fjsway import generators
from tests import oracle


@pytest.mark.parametrize("method", ["degree", "random"])
def test_secants_end_on_a_flip_that_needs_its_last_stooge(method):
    net = generators.power_law(800)
    with tuned(large_work=0):
        found = fjsway.flip(net, method=method)
    fewer = found.resistance.copy()
    fewer[found.stooges[-1]] = 0.5
    flips = [
        oracle.is_flip(net, oracle.solve(oracle.dense_w(net), alpha, net.opinions))
        for alpha in (found.resistance, fewer)
    ]
    assert flips == [True, False]
    assert found.cost == pytest.approx(fjsway.flip(net, method=method).cost, rel=0.03)


def test_without_the_exact_ceiling_every_statement_still_holds():
    seen = set()
    for net, goal in oracle.small_cases(60):
        least = oracle.cheapest_flip(net, **goal)
        with tuned(hasty_work=0, ceiling_products=0):
            found = fjsway.flip(net, **goal)
        assert found.status == {0: "already", np.inf: "impossible"}.get(least, "flipped")
        assert found.lower_bound <= least and (found.cost >= least or least == np.inf)
        seen.add((found.status, found.ceiling is None))
    assert {("flipped", True), ("impossible", False)} <= seen
