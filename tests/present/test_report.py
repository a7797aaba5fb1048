"""The report and the plots."""

import re
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure

import fjsway
from fjsway import plots
from fjsway._command.main import main
from fjsway._present import audit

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
    assert len(page.sources) == 5
    assert all(source.startswith("data:image/png") for source in page.sources)
    order = ("Changing 2 people flips", "17 above 0.5 and 17 below", "proved to be the minimum")
    order += (
        "before and after",
        "against the budget",
        "matter most",
        "protection buys",
        "Assumptions",
    )
    assert re.search(".*".join(order), page.text, re.DOTALL)


def test_notebooks_get_escaped_html(hostile):
    runs = fjsway.sweep({SCRIPT: hostile.network, "b": hostile.network}, "degree")
    for shown in (hostile, hostile.flip, hostile.defence, runs):
        assert "script" not in Page(shown._repr_html_()).tags
        assert "alert" in shown._repr_html_()


def test_a_large_network_leaves_out_the_slow_parts_and_says_so(monkeypatch):
    monkeypatch.setattr(audit, "_COMPARED_NODES", 10)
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
