"""Goals and the count of votes, against NumPy and the definitions."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway._model.goal import OBJECTIVES, Flip, goal_of
from fjsway._model.votes import Electorate
from tests import oracle


@pytest.mark.parametrize("tenths", [1, 3, 5, 9])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_flip_is_met_just_when_its_level_is_enough(tenths, sign):
    rng, outcomes = np.random.default_rng(tenths), set()
    share = Fraction(10 - tenths if sign > 0 else tenths, 10)
    for n in range(2, 40):
        x = rng.choice([0, 0.5, 1], n, p=rng.dirichlet([0.5] * 3))
        voters = np.append(True, rng.random(n - 1) < 0.8)
        net = fjsway.Network(sp.eye_array(n), x, voters=voters)
        goal = Flip(Electorate(net, 0.5, tenths / 10), x).toward(sign)
        won = int(np.sum(sign * (x[voters] - 0.5) > 0)) > share * int(voters.sum())
        assert goal.met(sign * x) == (goal.level(sign * x) > goal.enough) == won
        assert sign * goal.value(sign * x) == pytest.approx(np.quantile(x[voters], tenths / 10))
        outcomes.add(won)
    assert outcomes == {False, True}


@pytest.mark.parametrize("name", OBJECTIVES)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_shift_has_the_mirrored_value_and_its_slope(name, sign):
    for seed in range(10):
        net = oracle.random_network(seed, roles=True)
        x, way = np.random.default_rng(seed).normal(size=(2, len(net)))
        goal = goal_of(name, Electorate(net), x).toward(sign)
        assert goal.value(sign * x) == pytest.approx(sign * oracle.measure(name, net, x))
        ahead, behind = (oracle.measure(name, net, x + step * way) for step in (1e-5, -1e-5))
        assert goal.slope(sign * x) @ way == pytest.approx((ahead - behind) / 2e-5, 1e-6, 1e-6)
        assert not goal.met(np.full(len(net), 1e9))
