"""The report and the plots."""

import json
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure

import fjsway
from fjsway import plots
from fjsway._base.tuning import tuning
from fjsway._command.main import main

SCRIPT = '<script>alert("$x^$")</script>'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def hostile():
    karate = fjsway.example()
    net = fjsway.Network(
        karate.adjacency, karate.opinions, nodes=[f"{SCRIPT}{i}日" for i in range(34)]
    )
    return fjsway.audit(net, 2, title=SCRIPT, effort=0.2)


def test_the_page_is_self_contained_and_labels_stay_text(hostile):
    page = Page(hostile.html())
    assert "script" not in page.tags
    assert hostile.flip.stooges[0] in page.text
    assert len(page.sources) == 6
    assert all(source.startswith("data:image/png") for source in page.sources)
    order = ("Changing 1 person flips this vote down", "17 above 0.5 and 17 below")
    order += ("proved to be the minimum", "flip up that was found changes how easily 2 of")
    order += (
        "Assumptions",
        "protection buys",
        "matter most",
        "their measures",
        "Methods compared",
    )
    assert re.search(".*".join(order), page.text, re.DOTALL)


def test_notebooks_get_escaped_html(hostile):
    runs = fjsway.sweep({SCRIPT: hostile.network, "b": hostile.network}, "degree")
    for shown in (hostile, hostile.flip, hostile.defence, runs):
        assert "script" not in Page(shown._repr_html_()).tags
        assert "alert" in shown._repr_html_()


def test_a_large_network_leaves_out_the_slow_parts_and_says_so(monkeypatch):
    monkeypatch.setattr(tuning, "audit_work", 10)
    report = fjsway.audit(fjsway.example())
    assert (report.comparisons, report.defence) == ((), None)
    assert "are left out, because they are slow" in Page(report.html()).text


@pytest.mark.parametrize(
    ("flags", "headline"),
    [
        (["--threshold", "1.5"], "cannot be flipped"),
        (["--threshold", "0.1", "--direction", "up"], "already"),
    ],
)
def test_the_command_reports_other_verdicts(tmp_path, capsys, flags, headline):
    assert main(["audit", "--example", "karate", "--out", str(tmp_path / "r.html"), *flags]) == 0
    assert headline in capsys.readouterr().out
    assert headline in Page((tmp_path / "r.html").read_text(encoding="utf-8")).text


def test_plots_draw_the_results_figures(hostile):
    flip, axes = hostile.flip, Figure().subplots(3)
    bars = plots.opinions(flip, axes[0]).containers[0]
    assert sum(bar.get_height() for bar in bars if bar.get_x() >= 0.5) == flip.votes_before
    assert np.array_equal(plots.budget_curves(flip, axes[1]).lines[0].get_xydata(), flip.history)
    assert np.array_equal(
        plots.protection(hostile.defence, axes[2]).lines[0].get_xydata(), hostile.defence.history
    )


def test_impossible_names_its_directions_and_its_cause():
    net = fjsway.example("karate")
    upward = net.replace(protected=fjsway.harden(net, 10, direction="up", effort=0.1).protected)
    assert "flips this vote down" in fjsway.audit(upward, 0, time_limit=2).summary()
    text = Page(fjsway.audit(upward, direction="up").html()).text
    assert "cannot be flipped up." in text and "whatever unprotected resistances" in text
    assert "nodes already protected" in text and "no one protected" not in text
    assert "flipped up or down." in fjsway.audit(net.replace(protected=range(34))).summary()
    assert "even with no one protected" in fjsway.audit(net, threshold=2).html()


def test_an_audit_without_time_leaves_parts_out_and_says_so():
    report = fjsway.audit(fjsway.example("grid"), time_limit=0)
    assert (report.comparisons, report.defence, report.robustness) == ((), None, None)
    text = Page(report.html()).text
    assert "cut the search for a flip up short" in text
    assert text.count("left out, because the time limit had passed") == 9


def test_the_command_names_the_report_only_once_it_exists(tmp_path, capsys, monkeypatch):
    arguments = ["audit", "--example", "karate", "--threshold", "2", "--out", str(tmp_path / "r")]
    assert main(arguments) == 0
    assert "Report: " in capsys.readouterr().out

    def full(*_):
        raise OSError("the disk is full")

    monkeypatch.setattr(fjsway.Audit, "to_html", full)
    assert main(arguments) == 1
    printed = capsys.readouterr().out
    assert "cannot be flipped" in printed and "Report: " not in printed


def test_two_ends_are_no_curve():
    result = fjsway.shift(fjsway.example("grid"), 0.1, norm=np.inf)
    assert plots.budget_curves(result, Figure().subplots()).lines[0].get_linestyle() == "None"


def test_isolated_nodes_leave_the_drawing_to_the_rest_and_a_tie_is_on_no_side():
    karate = fjsway.example()
    net = fjsway.Network(
        np.pad(karate.adjacency.toarray(), (0, 3)), [*karate.opinions, 0.5, 0.5, 0.5]
    )
    ax = plots.network(net, fjsway.shift(net, 0), Figure().subplots())
    points = {dots.get_label(): dots.get_offsets() for dots in ax.collections[1:]}
    club = np.vstack([points["above 0.5"], points["below 0.5"]])
    assert len(points["at 0.5"]) == 3
    assert np.ptp(club, axis=0).max() > 0.6 * np.ptp(np.vstack([*points.values()]), axis=0).max()


def test_the_safety_margin_is_the_least_drift_either_way(hostile):
    drifts = [fjsway.flip(hostile.network, norm=np.inf, direction=way) for way in ("up", "down")]
    least = min(drift.lower_bound for drift in drifts)
    assert hostile.safety_margin == least > 0
    said = re.search(r"safety margin is ([\d.]+):.* up or down.* up to ([\d.]+) in", str(hostile))
    assert 0.99 * least < float(said[1]) <= least <= float(said[2]) < 1.01 * least
    priced = fjsway.audit(
        hostile.network.replace(costs=range(1, 35)), 0, time_limit=1e3, threshold=2
    )
    assert priced.safety_margin == np.inf and "margin" not in priced.summary()


def test_the_page_has_the_measures_before_and_after(hostile):
    flip = hostile.flip
    assert (
        f"polarization{flip.opinions_before.var():.6g}{flip.opinions.var():.6g}"
        in Page(hostile.html()).text
    )


def test_an_audit_of_opinion_stooges_speaks_of_opinions():
    net = fjsway.example().replace(resistance_range=(0.49, 0.51))
    report = fjsway.audit(net, 1, stooge="opinion", threshold=0.8, effort=0.1)
    assert {r.method for r in report.comparisons} == {"greedy", "lazy-greedy"}
    assert report.defence.after.stooge == "opinion"
    text = Page(report.html()).text
    assert "changes the innate opinions of" in text and "changes no innate" not in text
    assert "No change of resistances alone within the resistances' ranges flips it up" in text


def test_every_row_of_the_defence_has_a_figure_and_every_node_a_row():
    report = fjsway.audit(fjsway.generators.grid(12), 5, effort=0.1)
    table = report.html().split("also protect")[1].split("</table>")[0]
    rows = re.findall(r"<td>(.*?)</td><td>(.*?)</td>", table)
    assert [int(cost) for _, cost in rows] == [cost for _, cost in report.defence.history[1:]]
    assert ", ".join(nodes for nodes, _ in rows) == ", ".join(map(str, report.defence.protected))


def test_the_verdict_gives_the_range_the_weakest_assumption_and_the_defence_there():
    report = fjsway.audit(fjsway.generators.grid(8), 3, effort=0.1)
    table, verdict = report.assumptions, Page(report.html().split("</section>")[0]).text
    costs, first = [row["cost"] for row in table], table[0]
    assert (first["cost"], first["defended"]) == (report.flip.cost, report.defence.after.cost)
    assert first["by_degree"] == report.defence.by_degree[0].cost <= first["defended"]
    assert f"ranges from {min(costs)} to {max(costs)}" in verdict
    assert re.search(rf"weakest assumption is .* takes {min(costs)} ", verdict)
    assert f"{table.weakest['defended']} with it" in verdict
    assert table.weakest["defended"] >= min(costs) and "<td>-</td>" not in report.html()


@pytest.mark.parametrize("goal", [{}, {"threshold": 2}, {"protect": 30}, {"stooge": "opinion"}])
def test_no_sentence_claims_a_proof_without_its_condition(goal):
    report = fjsway.audit(
        fjsway.example("trap" if "protect" in goal else "karate"), effort=0.1, **goal
    )
    prose = re.findall(r"<(?:p|h2|li)>(.*?)</", report.html())
    claims = [
        sentence
        for sentence in re.split(r"\.\s", "\n".join(prose))
        if re.search("proved|impossible|cannot be flipped", sentence)
    ]
    assert claims and all("if the inputs are exact" in sentence for sentence in claims), claims


def test_sides_and_groups_stay_text_and_add_up(tmp_path, capsys):
    net = fjsway.generators.grid(6)
    groups = {node: [SCRIPT, "NA", 7][node % 3] for node in range(33)}
    report = fjsway.audit(net, 2, sides=("Leave", SCRIPT), groups=groups, effort=0.1)
    page = Page(report.html())
    assert "script" not in page.tags and f"flips this vote to {SCRIPT}" in page.text
    assert "for Leave" in page.text and "(no group)" in page.text and "flip up" not in page.text
    rows = {row["group"]: row for row in report.by_group}
    for name, row in rows.items():
        members = [node for node in range(36) if groups.get(node) == name]
        assert row["nodes"] == row["voters"] == len(members)
        assert row["votes"] == np.sum(report.flip.opinions[members] > 0.5)
        assert row["votes_before"] == np.sum(report.flip.opinions_before[members] > 0.5)
        assert row["stooges"] == len(set(members) & set(report.flip.stooges))
        assert row["protected"] == len(set(members) & set(report.defence.protected))
    assert rows.keys() == {SCRIPT, "NA", 7, None}
    people = page.text.split("matter most")[1].split("What the flip does")[0]
    assert f"{report.flip.stooges[0]}stooge 1" in people

    edges, nodes = tmp_path / "e.csv", tmp_path / "n.csv"
    edges.write_text("source,target\na,b\nb,c\nc,d\nd,e\n")
    nodes.write_text("id,opinion,town\nd,0.1,Ely\nb,0.9,Rye\nc,,Rye\na,0.2,\nd,0.1,Ely\n")
    flags = ["--missing", "0.1", "--sides", "No", "Yes", "--groups", "town", "--json", "--out"]
    assert main(["audit", str(edges), str(nodes), *flags, str(tmp_path / "r.html")]) == 0
    printed = json.loads(capsys.readouterr().out)["by_group"]
    assert {row["group"]: row["nodes"] for row in printed} == {"Rye": 2, None: 2, "Ely": 1}
    dropped = fjsway.read_network(edges, nodes, missing="drop")
    assert fjsway.audit(dropped, 0, groups="town").groups == ("Ely", "Rye", None)
    with pytest.raises(ValueError, match="no group column 'city'"):
        fjsway.audit(dropped, groups="city")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"sides": "ab"}, "two different names"),
        ({"sides": ("a", "a")}, "two different names"),
        ({"groups": "town"}, "not read from files"),
        ({"groups": [1, 2]}, "groups has length 2"),
        ({"groups": {"nobody": 1}}, "not in the graph"),
    ],
)
def test_bad_sides_and_groups(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fjsway.audit(fjsway.example(), **arguments)


def test_large_costs_are_shown_to_the_last_digit():
    report = fjsway.audit(fjsway.generators.grid(8).replace(costs=1_000_003), 2, effort=0.1)
    rows = report.html().split("also protect")[1].split("</table>")[0]
    assert f"<td>{report.defence.after.cost:,}</td>" in rows
    assert "e+0" not in rows + report.assumptions.summary()
