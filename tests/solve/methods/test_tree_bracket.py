"""The price on votes against the unpruned program, and what becomes of an open bracket."""

import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import fjsway
from fjsway import _core, generators
from fjsway._base.run import Run, stopping_when
from fjsway._base.tuning import tuning
from fjsway._solve.methods.tree import bracket, prices, program
from fjsway._solve.stooges import Stooge
from fjsway._solve.sway import pose
from tests import oracle


def awkward_hierarchy(seed, n=120):
    """From a path to a bush, with weights, self-loops, roles and ranges; and what to ask of it."""
    rng = np.random.default_rng(seed)
    children = np.arange(1, n)
    parents = children - 1 - rng.integers(np.minimum(children, rng.choice([1, 3, n])))
    weights = rng.uniform(0.2, 3, n - 1) if rng.random() < 0.5 else np.ones(n - 1)
    A = sp.coo_array((weights, (parents, children)), (n, n))
    A = A + sp.diags_array(rng.random(n) * (rng.random(n) < 0.1))
    alpha = rng.random(n) * rng.choice([0.2, 1]) if rng.random() < 0.6 else np.full(n, 0.5)
    s = rng.normal(0.46, 0.1, n).clip(0, 1) if rng.random() < 0.7 else 1.0 * (rng.random(n) < 0.35)
    roles = oracle.random_roles(rng, n)
    roles["costs"] = rng.integers(1, rng.choice([2, 5, 30]), n) * rng.choice([1, 1, 7])
    if rng.random() < 0.4:
        roles["resistance_range"] = alpha / 4, (1 + alpha) / 2
    direction, kind = rng.choice(["up", "down"]), rng.choice(["resistance", "opinion", "both"])
    net = fjsway.Network(A, s if direction == "up" else 1 - s, alpha, **roles)
    return net, {"direction": str(direction), "stooge": str(kind)}


def posed(net, direction="up", stooge="resistance"):
    return pose(net, Run(), None, direction=direction, stooge=Stooge.checked(stooge, None))


def unlimited():
    return _core.Allowance(program.MEMORY_LIMIT, math.inf)


def laid_out(problem):
    needed, cutoff = problem.electorate.needed, problem.electorate.cutoff
    return _core.Layout(_core.Hierarchy(problem.task), needed, cutoff, cutoff)


def unpruned_cost(problem):
    """So loose a bound on the profit drops no cell."""
    layout = laid_out(problem)
    scope = layout.dearest, bracket.EXACT, None, 0
    plan = layout.cheapest((1, 1), 2**50, *scope, unlimited(), problem.run)
    return math.inf if plan is None else plan.cost


@pytest.mark.parametrize("widths", [tuning.front_widths, (2,), ()])
def test_the_bracket_closes_on_the_unpruned_optimum(monkeypatch, widths):
    """Narrow fronts, or none, leave the work to the pruned program."""
    monkeypatch.setattr(tuning, "front_widths", widths)
    for seed in range(40):
        net, settings = awkward_hierarchy(seed)
        result = fjsway.flip(net, method="tree", **settings)
        cost = unpruned_cost(posed(net, **settings))
        assert (result.lower_bound, result.optimal) == (cost, True), seed
        assert cost == math.inf or (result.cost == cost and result.votes >= result.votes_needed)


@pytest.mark.parametrize("widths", [tuning.front_widths, (2,)])
def test_a_shift_is_the_same_with_a_price_as_without(monkeypatch, widths):
    for seed in range(25):
        net, settings = awkward_hierarchy(seed, 60)
        budget, quantile = int(net.costs.mean() * (1 + seed % 9)), (0.5, 0.31)[seed % 2]
        results = []
        for tried in (widths, ()):
            monkeypatch.setattr(tuning, "front_widths", tried)
            results.append(fjsway.shift(net, budget, "tree", quantile=quantile, **settings))
        assert results[0].optimal and results[0].cost <= budget, seed
        assert results[0].value == pytest.approx(results[1].value, abs=1e-9), seed


def test_a_large_shift_ends_where_flips_pass_its_budget():
    net = generators.random_hierarchy(20_001, mean=0.485)
    result = fjsway.shift(net, 200)
    assert (result.method, result.optimal) == ("tree", True)
    under, over = (fjsway.flip(net, threshold=result.median + d).cost for d in (-1e-8, 1e-8))
    assert under <= 200 < over


def test_every_price_and_width_gives_a_bound_and_wide_fronts_attain_it():
    for seed in range(30):
        net, settings = awkward_hierarchy(seed, 40)
        problem = posed(net, **settings)
        layout, cost = laid_out(problem), unpruned_cost(problem)
        tools = unlimited(), problem.run
        for vote, unit in [(1, 7), (2, 3), (1, 1), (40, 3)]:
            plan = layout.profitable_plan((vote, unit), 4096, *tools)
            *thinned, exact = (layout.profit_bound((vote, unit), w, *tools) for w in (1, 3, 4096))
            assert min(thinned) >= exact == vote * plan.votes - unit * plan.cost, seed
            assert vote * problem.electorate.needed - exact <= unit * cost, seed


def test_a_vote_that_rounding_could_decide_neither_raises_the_bound_nor_makes_the_flip():
    bar = 0.5 + 1e-9
    # Node 1 as a stooge leaves the voter on the bar. Node 2 lifts it well above.
    net = fjsway.Network(
        [(0, 1), (0, 2), (1, 3), (2, 4)],
        dict(enumerate([bar, bar, 0.9, 0.1, 2 * bar - 0.9])),
        directed=True,
        voters=[0],
        protected=[0],
        costs=dict(enumerate([1, 1, 5, 1, 1])),
    )
    result = fjsway.flip(net, method="tree")
    assert (result.status, result.cost, result.lower_bound) == ("flipped", 5, 1)
    assert not result.optimal


@pytest.mark.parametrize(
    "family", [generators.org_chart, generators.random_hierarchy, generators.deep_hierarchy]
)
def test_a_large_hierarchy_is_solved_alike_at_any_thread_count(family):
    net = family(10_000, mean=0.485)
    one, two = (fjsway.flip(net, threads=threads) for threads in (1, 2))
    assert (one.method, one.optimal, one.lower_bound) == ("tree", True, one.cost)
    assert one.stooges == two.stooges


def stop_after_pricing(monkeypatch, widths):
    def refuse(*_):
        raise _core.TooLarge

    monkeypatch.setattr(tuning, "front_widths", widths)
    monkeypatch.setattr(bracket.Bracket, "_cheapest", refuse)


def test_a_narrow_bracket_skips_the_search(monkeypatch):
    net = generators.deep_hierarchy(10_000, mean=0.485)
    least = fjsway.flip(net).cost
    stop_after_pricing(monkeypatch, (6,))
    result = fjsway.flip(net)
    assert (result.method, result.status, result.optimal) == ("tree", "flipped", False)
    assert result.lower_bound <= least <= result.cost <= 1.01 * result.lower_bound


def test_the_bound_of_a_wide_bracket_survives_the_search(monkeypatch):
    net = generators.deep_hierarchy(300, mean=0.485)
    least = fjsway.flip(net).cost
    stop_after_pricing(monkeypatch, (3,))
    proved = program.attempt(posed(net), 1).lower_bound
    result = fjsway.flip(net, effort=0.01, exhaustive=False)
    assert (result.method, result.status) == ("search", "flipped")
    assert least / 2 < proved <= result.lower_bound <= least <= result.cost


@pytest.mark.parametrize("method", ["auto", "tree"])
def test_without_time_there_is_still_a_flip_and_a_true_bound(method):
    net = generators.random_hierarchy(3000, mean=0.485)
    result = fjsway.flip(net, method=method, time_limit=0)
    assert (result.status, result.timed_out, result.optimal) == ("flipped", True, False)
    assert result.lower_bound <= fjsway.flip(net).cost <= result.cost


def test_an_interruption_between_passes_is_not_swallowed(monkeypatch):
    plans = []
    monkeypatch.setattr(bracket.Bracket, "_offer", lambda _, plan: plans.append(plan))
    with stopping_when(lambda: len(plans) == 2), pytest.raises(InterruptedError):
        fjsway.flip(generators.random_hierarchy(1000, mean=0.485))


def test_the_simplest_fraction_has_the_smallest_denominator():
    assert prices.simplest(Fraction(3, 5), Fraction(7, 10)) == Fraction(2, 3)
    assert prices.simplest(Fraction(3, 2), Fraction(2)) == 2
    assert prices.simplest(Fraction(5, 7), Fraction(5, 7)) == Fraction(5, 7)
