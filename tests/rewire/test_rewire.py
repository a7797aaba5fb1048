"""rewire against exact greedy by dense solves."""

import itertools
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import fjsway
from bench.tuned import tuned
from fjsway import generators, plots
from fjsway._base.run import current_run, stopping_when
from fjsway._command.main import main
from fjsway._model.goal import OBJECTIVES
from fjsway._rewire.plan import Plan
from fjsway._rewire.steps import Steps
from tests import oracle
from tests.fast.test_links import edited, on, value

LOCAL = {"plan_overhead": 1, "exact_vote_nodes": 0, "exact_pair_work": 0}


def allowed(net, action):
    A, nodes = net.adjacency.toarray(), range(len(net))
    pairs = (p for p in itertools.product(nodes, nodes) if net.directed or p[0] <= p[1])
    return [
        (u, v) for u, v in pairs if (A[u, v] > 0 if action == "remove" else u != v and not A[u, v])
    ]


def exact_greedy(net, budget, name, sign, weight, pairs, classic):
    A, best, pairs = net.adjacency.toarray(), sign * value(name, net), list(pairs)
    for _ in range(min(budget, len(pairs))):
        trials = [edited(A, *pair, weight, not net.directed) for pair in pairs]
        values = [sign * value(name, on(net, B, classic)) for B in trials]
        if max(values) < best + 1e-10:
            break
        first = next(i for i, found in enumerate(values) if found > max(values) - 1e-11)
        A, best, _ = trials[first], values[first], pairs.pop(first)
    return sign * best


def check(net, plan, classic, on_the_way=1e-8):
    A = net.adjacency.toarray()
    assert [step.budget for step in plan.history] == list(range(len(plan.edges) + 1))
    assert (
        plan.history[0].value
        == plan.value_before
        == pytest.approx(value(plan.objective, net), abs=1e-9)
    )
    for (u, v), weight, step in zip(plan.edges, plan.weights, plan.history[1:], strict=True):
        assert A[u, v] == (0 if plan.action == "add" else weight)
        A = edited(A, u, v, weight * (plan.action == "add"), not net.directed)
        assert step.value == pytest.approx(
            value(plan.objective, on(net, A, classic)), abs=on_the_way
        )
    assert np.array_equal(plan.network.adjacency.toarray(), A)
    assert plan.opinions == pytest.approx(oracle.opinions(on(net, A, classic)), abs=1e-9)
    assert getattr(fjsway.measures(plan.network), plan.objective) == pytest.approx(
        plan.value, abs=1e-8
    )


@pytest.mark.parametrize("action", ["add", "remove"])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_it_is_no_worse_than_exact_greedy_on_awkward_graphs(name, action):
    for seed in range(14):
        classic, sign = seed % 3 == 0, 1 if seed % 2 else -1
        net = oracle.random_network(seed + 100 * len(name), 7, roles=True)
        net, weight = on(net, net.adjacency, classic), 1.5 * (action == "add")
        plan = fjsway.rewire(net, 3, name, "up" if sign > 0 else "down", action, weight=1.5)
        check(net, plan, classic)
        greedy = exact_greedy(net, 3, name, sign, weight, allowed(net, action), classic)
        assert sign * (plan.value - greedy) > -1e-9, seed


@pytest.mark.parametrize("action", ["add", "remove"])
@pytest.mark.parametrize("name", ["polarization", "polarization_disagreement", "mean"])
def test_local_gains_as_on_a_large_graph(name, action):
    for seed in range(4):
        classic, net = seed < 2, oracle.smooth_network(seed, 40, directed=seed % 2)
        net = on(net, net.adjacency, classic)
        pairs = [
            tuple(p)
            for p in np.random.default_rng(seed).permutation(allowed(net, action))[:70].tolist()
        ]
        with tuned(**LOCAL):
            plan = fjsway.rewire(net, 6, name, action=action, candidates=pairs)
        check(net, plan, classic)
        assert set(plan.edges) <= set(pairs)
        greedy = exact_greedy(net, 6, name, -1, action == "add", sorted(pairs), classic)
        assert plan.value_before - plan.value >= 0.999 * (plan.value_before - greedy) - 1e-12, seed


def test_it_stops_when_no_edge_helps_and_at_its_time_limit():
    net = fjsway.example("karate")
    agreed = fjsway.rewire(net.replace(opinions=np.full(34, 0.3)), 5)
    assert (agreed.edges, "No edge was found that helps" in agreed.summary()) == ((), True)
    assert 0 < len(fjsway.rewire(net, np.inf, action="remove").edges) < 78
    assert fjsway.rewire(net, 0).edges == fjsway.rewire(net, 3, candidates=[]).edges == ()
    late = fjsway.rewire(net, 5, time_limit=0)
    assert (late.timed_out, late.value) == (True, late.value_before)
    calls = iter(range(10**6))
    with stopping_when(lambda: next(calls) > 30), pytest.raises(InterruptedError):
        fjsway.rewire(net, 100)


def test_a_solve_that_time_cuts_short_leaves_the_edges_chosen_so_far(monkeypatch):
    best, rounds = Steps.extended, itertools.count()

    def overdue(steps, *step):
        if next(rounds) < 2:
            return best(steps, *step)
        steps.run.time_limit = 0
        raise fjsway.ConvergenceError("the time limit passed during a solve")

    monkeypatch.setattr(Steps, "extended", overdue)
    plan = fjsway.rewire(net := fjsway.example("karate"), 5, time_limit=60)
    assert (len(plan.edges), plan.timed_out) == (2, True)
    check(net, plan, False)


def test_a_seed_gives_one_answer_at_any_thread_count():
    net = generators.power_law(5000)
    first, second = (fjsway.rewire(net, 6, threads=threads) for threads in (1, 3))
    assert (first.edges, first.value) == (second.edges, second.value)
    assert len(first.edges) == 6 and first.value < first.value_before


LABELLED = fjsway.Network(
    [("a", "b"), ("b", "c"), ("c", "d")],
    {"a": 0, "b": 0.2, "c": 0.8, "d": 1},
    "classic",
    protected=["a"],
)


def test_what_a_rewiring_offers(tmp_path):
    plan = fjsway.rewire(LABELLED, 1, candidates=[("d", "a"), ("a", "c"), ("a", "d")], weight=2)
    assert (plan.edges, plan.weights) == ((("a", "d"),), (2,))
    assert plan.summary().startswith("Added 1 edge, to move the polarization down.")
    assert "<td>d</td>" in plan._repr_html_()
    assert (plan.network.resistance[0], plan.network.protected[0]) == (0.25, True)
    plan.to_csv(tmp_path / "plan.csv")
    assert pd.read_csv(tmp_path / "plan.csv").equals(plan.to_dataframe())
    again = pickle.loads(pickle.dumps(plan))
    assert (again.history, again.network.edge_count, plan.__getstate__()["version"]) == (
        plan.history,
        4,
        4,
    )
    for table in (tmp_path / "plan.csv", plan.to_dataframe(), np.array(plan.edges)):
        assert fjsway.rewire(LABELLED, 2, candidates=table).edges == plan.edges
    axes = plots.budget_curves([plan, fjsway.rewire(LABELLED, 2, action="remove")])
    assert (axes.get_xlabel(), axes.lines[0].get_ydata()[-1]) == ("edges", plan.value)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (
            {"candidates": [("a", "c"), ("a", "x")]},
            "row 1: these nodes are not in the network: 'x'",
        ),
        ({"candidates": [("b", "a")]}, r"\('b', 'a'\) is an edge already, so it cannot be added"),
        ({"candidates": [("a", "a")]}, "is a self-loop"),
        ({"candidates": [("a", "c")], "action": "remove"}, "is no edge, so it cannot be removed"),
        ({"candidates": ["ac"]}, "must be pairs"),
        ({"weight": 0}, "weight"),
        ({"action": "swap"}, "action"),
        ({"objective": "calm"}, "objective"),
        ({"budget": 1.5}, "budget"),
    ],
)
def test_bad_requests(options, cause):
    with pytest.raises(ValueError, match=cause):
        fjsway.rewire(LABELLED, **{"budget": 1} | options)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.txt").write_text("# wishes\n16 26\n0 33\n4 5\n")
    command = ["rewire", "--example", "karate", "--budget", "2", "--candidates", "c.txt"]
    assert main([*command, "--json", "--out", "plan.csv"]) == 0
    facts = json.loads(capsys.readouterr().out)
    plan = fjsway.rewire(fjsway.example("karate"), 2, candidates=[(16, 26), (0, 33), (4, 5)])
    assert (facts["edges"], facts["value"]) == (list(map(list, plan.edges)), plan.value)
    assert len(pd.read_csv("plan.csv")) == 2
    assert main([*command, "--action", "remove"]) == main([*command, "--out", "c.txt"]) == 1
    assert "c.txt, line 2: (16, 26) is no edge" in capsys.readouterr().err


@pytest.mark.parametrize("action", ["add", "remove"])
def test_where_budget_is_left_no_edge_helps(action):
    for seed in range(60):
        rng, name = np.random.default_rng(seed), OBJECTIVES[seed % len(OBJECTIVES)]
        A = np.triu(rng.integers(0, 4, (7, 7)), 1)
        net = fjsway.Network(A + A.T, rng.uniform(-1, 1, 7), ["classic", 0.3][seed % 2], 1)
        plan = fjsway.rewire(net, 100, name, "up", action)
        pairs, classic = allowed(plan.network, action), seed % 2 == 0
        further = exact_greedy(plan.network, 1, name, 1, action == "add", pairs, classic)
        assert further < plan.value + 1e-8, seed


def test_fresh_solves_of_many_pairs_stop_at_the_time_limit(monkeypatch):
    """Without resistance, each pair takes a solve of its own."""
    adding, solves = Plan.adding, itertools.count()

    def counted(plan, *edges):
        if next(solves) == 3:
            current_run().time_limit = -1
        return adding(plan, *edges)

    monkeypatch.setattr(Plan, "adding", counted)
    plan = fjsway.rewire(fjsway.example().replace(resistance=0), 5, "median", action="remove")
    assert plan.timed_out and next(solves) == 4
