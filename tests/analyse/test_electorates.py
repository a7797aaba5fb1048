"""What is built on flip honours turnout and districts."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.special import expit

import fjsway
from fjsway import plots
from tests import oracle
from tests.results.counts import count, election, flips


def cheapest(found, protected=()):
    return min((len(nodes) for nodes in found if nodes.isdisjoint(protected)), default=math.inf)


def open_elections(seeds):
    """Those that some stooges can flip up, with the threshold and every flip."""
    for net in map(election, range(seeds)):
        threshold = np.median(oracle.opinions(net)) + 0.02
        if 0 < cheapest(found := flips(net, threshold, "up")) < math.inf:
            yield net, threshold, found


@pytest.mark.parametrize("by", ["resistance", "opinion"])
@pytest.mark.parametrize("seed", range(12))
def test_influence_is_the_slope_of_the_smoothed_count(seed, by):
    net = election(seed, 5 if seed > 5 else 20)
    W, weights = oracle.dense_w(net), net.turnout * net.voters

    def smoothed(step):
        alpha = net.resistance + step * (by == "resistance")
        x = oracle.solve(W, alpha, net.opinions + step * (by == "opinion"))
        votes, total = weights * expit(25 * (x - 0.45)), 0
        for label, seats in (net.seats or {}).items():
            inside = [district == label for district in net.districts]
            if cast := weights[inside].sum():
                total += seats * expit(25 * (votes[inside].sum() / cast - 0.5))
        return total if net.seats else votes.sum()

    expected = [(smoothed(step) - smoothed(-step)) / 2e-6 for step in 1e-6 * np.eye(len(net))]
    assert fjsway.influence(net, 0.45, by=by) == pytest.approx(expected, rel=1e-5, abs=1e-7)


def test_a_defence_is_the_best_by_brute_force():
    cases = list(open_elections(24))
    assert len(cases) > 6
    for net, threshold, found in cases:
        defence = fjsway.harden(net, 1, threshold=threshold, direction="up")
        cost = math.inf if defence.after.status == "impossible" else defence.after.cost
        assert defence.before.cost == cheapest(found)
        assert cost == cheapest(found, defence.protected)
        assert cost == max(cheapest(found, {node}) for node in range(len(net)))


def test_robustness_and_assumptions_count_each_scenario_by_its_electorate():
    outcomes = set()
    for net, threshold, _ in open_elections(12):
        result = fjsway.flip(net, threshold, direction="up")
        worlds = list(fjsway.scenarios(net, 3, opinion_noise=0.04, lost_edges=0.1))
        counts = [
            count(world, oracle.opinions(world, result.resistance), threshold) for world in worlds
        ]
        costs = [cheapest(flips(world, threshold, "up")) for world in worlds]
        check, wins = fjsway.robustness(net, result, scenarios=worlds), [c["wins"] for c in counts]
        assert (check.holds, check.costs.tolist()) == (np.mean(wins), costs)
        assert (check.swing >= 1).tolist() == wins
        assert check.votes.tolist() == [c["votes"] for c in counts]
        assert check.seats is None or check.seats.tolist() == [c["seats"] for c in counts]
        assert ("swing in seats" in str(check)) == bool(net.seats and not all(wins))
        outcomes |= {(bool(net.seats), win) for win in wins}

        goal = {"threshold": threshold, "direction": "up", "count": 1}
        row = fjsway.assumptions(net, rows={"mine": worlds}, **goal)[-1]
        assert [row["low"], row["cost"], row["high"]] == sorted(costs)
    assert len(outcomes) == 4


def test_a_tie_of_fractional_weights_falls_short():
    net = fjsway.Network(np.eye(3), [1, 0, 0], protected=[2], turnout=[1.5, 0.5, 1.5])
    result, tied = fjsway.flip(net, stooge="opinion"), net.replace(turnout=[1.5, 0.5, 2])
    check = fjsway.robustness(net, result, scenarios=[tied])
    assert check.holds == 0 and "a median of 99% of the swing in votes" in str(check)


def test_a_sweep_keeps_seats_in_its_rows_and_its_checkpoint(tmp_path):
    networks = {"plain": fjsway.example(), "seats": election(2, 20)}
    first, again = (fjsway.sweep(networks, checkpoint=tmp_path / "c.jsonl") for _ in range(2))
    assert first == again
    assert [row["seats"] for row in first] == [None, fjsway.flip(networks["seats"]).seats]


@pytest.mark.parametrize(("seed", "last"), [(0, "sigmoid"), (2, "lazy-greedy")])
def test_bench_leaves_out_rivals_and_methods_that_count_otherwise(seed, last):
    rows = fjsway.bench(election(seed, 20).replace(voters=np.ones(20, bool)), budget=1)[2:]
    assert rows[-1]["job"].endswith(last)
    assert {(row["baseline"], row["agrees"]) for row in rows} == {(None, True)}


def test_the_report_shows_the_districts_that_turn():
    labels = [("<b>", "$x_", "c")[node % 3] for node in range(34)]
    net = fjsway.example().replace(districts=labels, turnout=np.arange(1, 35) / 4)
    report = fjsway.audit(net, 1, threshold=0.65, groups=labels, effort=0.1)
    flip, page = report.flip, report.html()
    was, now = (count(net, oracle.opinions(net, alpha), 0.65) for alpha in (None, flip.resistance))
    turned = [k for k in net.seats if was["margins"][k] <= 0 < now["margins"][k]]
    assert turned and f"which leaves {now['seats']} of 3 seats" in report.summary()
    assert f"The seats now: {was['seats']} above 0.65" in report.summary()
    for label in turned:
        assert f"<td>1</td><td>{was['margins'][label]:+.2%}</td>" in page
    assert 'alt="The margin of each district"' in page and "<b>" not in page
    assert {result.method for result in report.comparisons}.isdisjoint(("huber", "sigmoid"))
    assert sum(row["votes"] for row in report.by_group) == now["votes"]

    ax = plots.districts(flip, Figure().subplots())
    order = [label.get_text() for label in ax.get_xticklabels()]
    drawn = {c.get_label(): c.get_offsets()[:, 1].tolist() for c in ax.collections}
    assert drawn["before"] == pytest.approx(sorted(was["margins"].values()))
    assert drawn["after"] == pytest.approx([now["margins"][k] for k in order])
    assert len(drawn["turned"]) == len(turned)
    with pytest.raises(ValueError, match="no districts"):
        plots.districts(fjsway.flip(fjsway.example()))
