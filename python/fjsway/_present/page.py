"""The report as one HTML page, with its pictures inside it."""

import base64
import io
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import asdict
from html import escape
from typing import Any

from matplotlib.figure import Figure

from fjsway import plots
from fjsway._analyse.defence.outcome import Defence
from fjsway._base.html import paragraphs, table, tag
from fjsway._base.version import VERSION
from fjsway._base.words import counted
from fjsway._model.measures import measures
from fjsway._results.html import before_and_after, stooge_table
from fjsway._results.result import Result
from fjsway._results.summary import ceiling_text, method_name, statistic_name, ways

from .findings import Findings
from .words import allowed, assumptions, changed, unprotected, verdict_lines

_DRAWN_NODES, _DRAWN_EDGES = 2500, 30_000
_SHOWN, _LISTED = 12, 5000  # stooges
_MEASURES = (
    "Polarization is the variance of the voters' opinions, and mse their mean squared distance "
    "from the mean innate opinion. Disagreement adds up the squared differences along the edges, "
    "conflict those from the innate opinions as given, and controversy the squared opinions."
)
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 48em; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h1 { font-size: 1.1em; font-weight: 500; color: #555; margin-bottom: 0; }
h2 { font-size: 1.25em; margin-top: 2em; border-bottom: 1px solid #ddd; }
.verdict { background: #eef5fa; border-left: 5px solid #0072b2; padding: .2em 1.2em; }
.verdict h2 { font-size: 1.7em; margin: .6em 0 .4em; border: 0; line-height: 1.2; }
img { max-width: 100%; display: block; margin: 1em 0; }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums;
        display: block; overflow-x: auto; overflow-wrap: normal; }
th, td { padding: .2em .9em; text-align: right; border-bottom: 1px solid #e4e4e4; }
th:first-child, td:first-child { text-align: left; padding-left: 0; }
@media (max-width: 30em) { table { font-size: .85em; } th, td { padding: .2em .45em; } }
header p, footer { color: #555; } header p { margin-top: 0; } footer { margin: 3em 0; }
"""


def _picture(description: str, draw: Callable[[Any], Any], height: float = 3.3) -> str:
    figure, stream = Figure((7.6, height), layout="constrained"), io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the tables show such labels
        draw(figure.subplots())
        figure.savefig(stream, format="png", dpi=150, metadata={"Software": None})
    data = base64.b64encode(stream.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{data}">'


def _opinions(audit: Findings) -> Iterator[str]:
    flip, net = audit.flip, audit.network
    yield tag("h2", "Opinions before and after" if flip.l0 else "Opinions")
    yield _picture("A histogram of the opinions", lambda ax: plots.opinions(flip, ax))
    if flip.l0:
        yield before_and_after(flip)
    elif flip.ceiling is not None:
        name = statistic_name(flip.quantile)
        limit = f"the {name} {flip.direction} past {ceiling_text(flip, 3)}"
        what = f"{unprotected(net)}{changed(flip)}{allowed(net)}"
        yield tag("p", f"No change of {what} can move {limit}.")

    states = {"before": flip.opinions_before, "after": flip.opinions}
    states = states if flip.l0 else {"now": flip.opinions}
    columns = [asdict(measures(net, opinions)) for opinions in states.values()]
    yield table(
        ("measure", *states),
        *((name, *(f"{column[name]:.6g}" for column in columns)) for name in columns[0]),
    )
    yield tag("p", _MEASURES)


def _row(result: Result) -> tuple[str, str, str]:
    name = method_name(result) + " (cut short by the time limit)" * result.timed_out
    if result.status != "flipped":
        return name, "no flip found", ""
    return name, f"{result.l0:,}", f"{result.cost:,}"


def _methods(audit: Findings) -> Iterator[str]:
    if audit.flip.status != "flipped":
        return
    flip, name = audit.flip, statistic_name(audit.flip.quantile)
    others = [r for r in audit.comparisons if r is not flip and r.direction == flip.direction]
    results = [flip, *others]
    yield tag("h2", f"The {name} against the budget")
    text = "A stooge is a person whose resistance to persuasion has been changed."
    if flip.stooge != "resistance":
        text = f"Stooges are people whose {changed(flip)} have been changed."
    if others:
        text += " The other lines are published methods"
        text += ", and simple rules of thumb." if flip.stooge == "resistance" else "."
    if flip.voter_count % 2 == 0 or flip.quantile != 0.5:
        text += f" The {name} can pass the dashed line before the vote is won."
    yield tag("p", text)
    yield _picture("A curve for each method", lambda ax: plots.budget_curves(results, ax))
    priced = 3 if flip.priced else 2
    yield table(("method", "stooges", "cost")[:priced], *(_row(r)[:priced] for r in results))
    if audit.robustness:
        yield tag("h2", "If the data are a little off")
        yield paragraphs(audit.robustness.summary())


def _nodes(audit: Findings) -> Iterator[str]:
    flip, net = audit.flip, audit.network
    yield tag("h2", "The nodes that matter most")
    yield tag(
        "p",
        "As the network stands, a small change of resistance moves a smoothed count of the votes "
        "most at these nodes. A bar to the right means that more resistance helps the upper side.",
    )
    yield _picture("Bars of influence", lambda ax: plots.influence(net, flip.threshold, ax=ax))
    if flip.l0:
        yield tag(
            "p", "The stooges of the cheapest flip found, in the order that its method gives:"
        )
        yield stooge_table(flip, last=_SHOWN)
    if flip.l0 > _SHOWN:
        more = tag("summary", f"The next {min(flip.l0, _LISTED) - _SHOWN:,}")
        yield f"<details>{more}{stooge_table(flip, _SHOWN, _LISTED)}</details>"
    if flip.l0 > _LISTED:
        yield tag("p", f"Another {flip.l0 - _LISTED:,} are not listed.")

    yield tag("h2", "The network")
    if len(net) > _DRAWN_NODES or net.edge_count > _DRAWN_EDGES:
        yield tag("p", "The network is too large for a drawing to show anything.")
    else:
        yield tag("p", f"Colours give each node's side{' after the flip' * (flip.l0 > 0)}.")
        yield _picture("A drawing of the network", lambda ax: plots.network(net, flip, ax), 5.6)


def _protection(audit: Findings) -> Iterator[str]:
    defence = audit.defence
    if audit.flip.status == "impossible":
        yield tag("h2", "What protection buys")
        count = int(audit.network.protected.sum())
        given = f"with the {counted(count, 'node')} already" if count else "even with no one"
        way = ways(audit.flip, audit.other_way)
        yield tag("p", f"Nothing more: no flip {way} exists {given} protected.")
    elif defence:
        yield tag("h2", "What protection buys")
        yield tag("p", f"The {changed(audit.flip)} of protected people cannot be changed.")
        yield paragraphs(defence.summary())
        yield _picture(
            "Cost against protected nodes", lambda ax: plots.protection(defence, ax), 2.8
        )
        if defence.protected:
            heading = f"cheapest flip found, {ways(defence.after, defence.other_after)}"
            yield table(("also protect", heading), *_steps(defence))


def _steps(defence: Defence) -> Iterator[tuple[str, str]]:
    """A row for each cost that was searched for, with the nodes protected since the last."""
    costs, start = dict(defence.history), 0
    for count in sorted({*costs, len(defence.protected)} - {0}):
        cost = costs.get(count)
        figure = (
            "none found" if cost is None else "none exists" if cost == math.inf else f"{cost:,}"
        )
        yield ", ".join(map(str, defence.protected[start:count])), figure
        start = count


def page(audit: Findings) -> str:
    headline, *verdict = verdict_lines(audit)
    parts = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{tag('title', audit.title)}<style>{_STYLE}</style></head><body>",
        f"<header>{tag('h1', audit.title)}{tag('p', audit.network.summary())}</header>",
        f'<section class="verdict">{tag("h2", headline)}',
        *(tag("p", line) for line in verdict),
        "</section>",
        *(tag("p", line) for line in audit.omissions),
        *(
            part
            for section in (_opinions, _methods, _nodes, _protection)
            for part in section(audit)
        ),
        tag("h2", "Assumptions and limits"),
        f"<ul>{''.join(tag('li', line) for line in assumptions(audit))}</ul>",
        tag("footer", f"Made by fjsway {VERSION}."),
        "</body></html>",
    ]
    return "\n".join(parts)
