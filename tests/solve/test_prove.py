"""prove, and each of its ceilings, against every intervention. FJSWAY_PROOFS sets the rounds."""

import json
import math
import os
import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import fjsway
from bench.tuned import tuned
from fjsway import _core, generators
from fjsway._base.run import Run, stopping_when
from fjsway._command.main import main
from fjsway._solve import sway
from fjsway._solve.stooges import KINDS, Stooge
from tests import exact, oracle

ROUNDS = int(os.environ.get("FJSWAY_PROOFS", 700))


@pytest.fixture
def without_trying_sets(monkeypatch):
    """Which would settle every small network, and leave the bounds untested."""
    monkeypatch.setattr(_core.tuning, "exhaustive_work", 0)


def small_network(seed):
    rng = np.random.default_rng([seed, 2])
    net = oracle.random_network(seed, 7, 3, roles=seed % 2)
    if seed % 3 == 0:
        net = oracle.smooth_network(seed, 7, seed % 2).replace(**oracle.random_roles(rng, 7))
    net = oracle.with_ranges(net, seed) if seed % 5 < 2 else net
    direction, quantile = rng.choice(["up", "down"]), rng.choice([0.5, 0.5, 0.3, 0.8])
    return net, direction, quantile, rng


def plain_method(stooge):
    return "degree" if stooge == "resistance" else "lazy-greedy"


def from_others(W):
    others = W - np.diag(W.diagonal())
    return others / np.maximum(others.sum(axis=1, keepdims=True), 1e-300)


def ceilings(net, direction, budget, stooge="resistance"):
    problem = sway.pose(net, Run(), None, 0.5, direction, stooge=Stooge(stooge))
    return problem.sign, problem.bounds.budgeted_means(budget, Run())


@pytest.mark.parametrize("stooge", KINDS)
def test_no_intervention_within_a_budget_passes_any_ceiling(stooge):
    lowered = 0
    for seed in range(ROUNDS):
        net, direction, _, _ = small_network(seed)
        _, costs, x = oracle.interventions(net, stooge, [float(direction == "up")])
        others = from_others(oracle.dense_w(net))
        hearing = others.any(axis=1)
        for budget in (1, 2, 4):
            sign, most = ceilings(net, direction, budget, stooge)
            heard = sign * x @ others.T
            assert np.all((heard[costs <= budget].max(axis=0) <= most + 1e-12)[hearing]), seed
            lowered += np.any((most < heard.max(axis=0) - 1e-3)[hearing])
    assert lowered > ROUNDS / 2


@pytest.mark.parametrize("stooge", KINDS)
def test_no_flip_is_cheaper_than_the_bound(without_trying_sets, stooge):
    met = tried = 0
    for seed in range(ROUNDS):
        net, direction, quantile, rng = small_network(seed)
        _, costs, x = oracle.interventions(net, stooge, [float(direction == "up")])
        # A threshold that some intervention only just passes.
        threshold = np.quantile(x[rng.integers(len(x))][net.voters], quantile)
        threshold -= 1e-7 if direction == "up" else -1e-7
        goal = {"threshold": threshold, "direction": direction, "quantile": quantile}
        least = min(costs[oracle.is_flip(net, x, **goal)], default=math.inf)
        found = fjsway.flip(net, method=plain_method(stooge), stooge=stooge, **goal)
        proved = fjsway.prove(net, found, effort=0.05)
        assert found.lower_bound <= proved.lower_bound <= least, seed
        assert not proved.optimal or proved.status == "impossible" or proved.cost == least, seed
        tried += 1 < least < math.inf
        met += 1 < least == proved.lower_bound < math.inf
    assert met > 0.7 * tried > ROUNDS / 20


def test_ill_conditioned_networks_against_exact_fractions(without_trying_sets):
    checked = 0
    for seed in range(ROUNDS // 3):
        net, direction = exact.harsh_network(seed, 7, free=4), ("up", "down")[seed // 4 % 2]
        W, nodes = exact.listening(net), range(len(net))
        outcomes = [(cost, x) for _, cost, x in exact.interventions(net)]
        threshold = float(sorted(outcomes[seed % len(outcomes)][1])[len(net) // 2])
        threshold -= 2e-9 if direction == "up" else -2e-9
        try:
            limits = {budget: ceilings(net, direction, budget) for budget in (1, 2)}
            found = fjsway.flip(net, threshold, "degree", direction=direction)
            proved = fjsway.prove(net, found, effort=0.05)
        except fjsway.ConvergenceError:
            continue
        for cost, x in outcomes:
            if exact.votes(net, x, threshold, direction) >= found.votes_needed:
                assert proved.lower_bound <= cost, seed
            sign, most = limits.get(max(cost, 1), (0, None))
            for u in (u for u in nodes if sign and W[u][u] < 1):
                heard = sum(W[u][v] * x[v] for v in nodes if v != u) / (1 - W[u][u])
                assert sign * heard <= Fraction(most[u]), seed
        checked += 1
    assert checked > ROUNDS / 4


@pytest.mark.parametrize("stooge", KINDS)
def test_hierarchies_whose_optimum_is_known(without_trying_sets, stooge):
    for seed, family in enumerate([generators.org_chart, generators.random_hierarchy] * 2):
        net = family(300, mean=0.485, seed=seed)
        net = net.replace(costs=1 + np.arange(300) % (1 + seed))
        threshold = np.median(fjsway.equilibrium(net)) + 0.012
        best = fjsway.flip(net, threshold, method="tree", stooge=stooge)
        problem = sway.pose(net, Run(), None, threshold, stooge=Stooge(stooge))
        bound = problem.bounds.prove(0, 2 * best.cost, 0.1, Run())
        assert best.optimal and problem.lower_bound() <= bound <= best.cost
        other = fjsway.flip(net, threshold, plain_method(stooge), stooge=stooge)
        assert fjsway.prove(net, other).lower_bound == best.cost


@pytest.mark.parametrize("name", ["beefban-f", "russia-r"])
def test_real_networks_get_half_of_the_answer_and_their_flips_stay_below_the_ceilings(name):
    net = oracle.real(name)
    found = fjsway.flip(net)
    assert "--prove" in found.summary()
    assert found.cost / 2 < fjsway.prove(net, found).lower_bound < found.cost
    others = from_others(oracle.dense_w(net))
    for result in (found, fjsway.shift(net, found.cost // 2, objective="mean")):
        assert np.all(others @ result.opinions <= ceilings(net, "up", result.cost)[1])


def test_the_result_is_the_same_flip_at_any_thread_count(tmp_path):
    net = generators.preferential_attachment(400, seed=1)
    found = fjsway.flip(net, effort=0.1)
    proved, *others = (fjsway.prove(net, found, 0.05, threads=threads) for threads in (1, 2, 3))
    assert {other.lower_bound for other in others} == {proved.lower_bound}
    assert fjsway.flip(net, effort=2).lower_bound < proved.lower_bound <= found.cost
    assert (proved.stooges, proved.method, proved.timed_out) == (found.stooges, "search", False)
    found.to_json(tmp_path / "r.json")
    stored = fjsway.read_result(tmp_path / "r.json")
    again = fjsway.prove(pickle.loads(pickle.dumps(net)), stored, 0.05)
    assert again.lower_bound == proved.lower_bound


def test_a_small_flip_by_another_method_is_proved_optimal():
    net = fjsway.example("karate")
    found = replace(fjsway.flip(net), lower_bound=1, optimal=False)
    assert fjsway.prove(net, found).optimal
    assert fjsway.prove(net, fjsway.flip(net, method="random")).lower_bound == found.cost


def test_it_returns_what_it_has_at_the_time_limit_and_can_be_stopped():
    net = generators.grid(30)
    found = fjsway.flip(net, effort=0.1)
    late = fjsway.prove(net, found, time_limit=0)
    assert late.timed_out and found.lower_bound <= late.lower_bound <= found.cost
    calls = iter(range(10**6))
    # Only the core asks so often, and without a pause it does so on a machine of any speed.
    stopping = stopping_when(lambda: next(calls) > 300)
    with tuned(callback_seconds=0), stopping, pytest.raises(InterruptedError):
        fjsway.prove(net, found, effort=1e6)


def test_what_it_does_not_apply_to():
    net = generators.grid(6)
    found = fjsway.flip(net, method="degree")
    with pytest.raises(ValueError, match="does not apply to a shift"):
        fjsway.prove(net, fjsway.shift(net, 2))
    with pytest.raises(ValueError, match="does not apply to norm=inf"):
        fjsway.prove(net, fjsway.flip(net, norm=math.inf))
    with pytest.raises(TypeError, match="Result"):
        fjsway.prove(net, 3)
    spare = [node for node in net.nodes if node not in found.stooges][:1]
    for other in (
        generators.grid(7),
        net.replace(opinions=net.opinions[::-1]),
        net.replace(resistance=0.4),
        net.replace(protected=spare),
        net.replace(costs=dict.fromkeys(spare, 2)),
        net.replace(resistance_range=(dict.fromkeys(spare, 0.1), 1)),
        net.replace(voters=np.arange(36) > 0),
        fjsway.Network(net.adjacency, net.opinions, self_weight=3),
    ):
        with pytest.raises(ValueError, match="belongs to another network"):
            fjsway.prove(other, found)


def test_a_defence_is_proved_on_its_own_network():
    net = generators.grid(12)
    defence = fjsway.harden(net, 3, effort=0.2)
    proved = fjsway.prove(defence.network, defence.after, 0.1)
    assert defence.after.lower_bound <= proved.lower_bound <= defence.after.cost
    with pytest.raises(ValueError, match="a defence's `network`"):
        fjsway.prove(net, defence.after)


def test_the_command_and_the_audit(capsys):
    bounds = []
    for flags in ([], ["--prove"]):
        assert main(["flip", "--example", "grid", "--json", *flags]) == 0
        bounds.append(json.loads(capsys.readouterr().out)["lower_bound"])
    assert bounds[0] < bounds[1] <= 31
    assert main(["flip", "--example", "grid", "--prove", "--method", "huber"]) == 1
    assert "does not apply to norm=1" in capsys.readouterr().err
    report = fjsway.audit(fjsway.example("grid"), 2)
    plain = fjsway.flip(report.defence.network)
    assert report.flip.lower_bound == report.defence.before.lower_bound > bounds[0]
    assert report.defence.after.lower_bound > plain.lower_bound
    assert f"no fewer than {report.defence.after.lower_bound}" in report.summary()
