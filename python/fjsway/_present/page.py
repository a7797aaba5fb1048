"""The report as one HTML page, with its pictures inside it."""

import base64
import io
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from html import escape
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fjsway import plots
from fjsway._analyse.defence.outcome import Defence, shortcut_note
from fjsway._analyse.uncertainty.outcome import same_stooges
from fjsway._analyse.uncertainty.table import cells, cost_text
from fjsway._base.html import table, tag
from fjsway._base.version import VERSION
from fjsway._base.words import counted
from fjsway._model.measures import measures
from fjsway._results.figures import is_plain, stooge_positions
from fjsway._results.html import before_and_after, district_table, stooge_table
from fjsway._results.result import Result
from fjsway._results.summary import IF_EXACT, amount, ceiling_text, method_name, statistic_name

from .findings import Findings
from .words import allowed, changed, limits, protection, side, unprotected, verdict_lines, way

_DRAWN_NODES, _DRAWN_EDGES = 2500, 30_000
_SHOWN, _LISTED = 12, 5000  # stooges
_GROUPS = 30  # the largest; the rest share a row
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
@media (max-width: 30em) { table { font-size: .8em; } th, td { padding: .2em .3em; } }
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


def _stooges(flip: Result) -> str:
    if flip.stooge == "resistance":
        return "A stooge is a person whose resistance to persuasion has been changed."
    return f"Stooges are people whose {changed(flip)} have been changed."


def _opinions(audit: Findings) -> Iterator[str]:
    flip, net = audit.flip, audit.network
    yield tag("h2", "Opinions and their measures" + (", before and after" if flip.l0 else ""))
    yield _picture("A histogram of the opinions", lambda ax: plots.opinions(flip, ax))
    if flip.l0:
        yield before_and_after(flip)
    elif flip.ceiling is not None:
        name = statistic_name(flip)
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
    yield tag("p", _MEASURES + ("" if is_plain(flip) else " All count each voter once."))


def _row(result: Result) -> tuple[str, str, str]:
    name = method_name(result) + (" (cut short by the time limit)" if result.timed_out else "")
    if result.status != "flipped":
        return name, "no flip found", ""
    return name, f"{result.l0:,}", f"{result.cost:,}"


def _methods(audit: Findings) -> Iterator[str]:
    if audit.flip.status != "flipped":
        return
    flip, name = audit.flip, statistic_name(audit.flip)
    others = [r for r in audit.comparisons if r is not flip and r.direction == flip.direction]
    results = [flip, *others]
    yield tag("h2", f"Methods compared: the {name} against the budget")
    text = _stooges(flip)
    if others:
        text += " The other lines are published methods"
        text += ", and simple rules of thumb." if flip.stooge == "resistance" else "."
    if is_plain(flip) and (flip.voter_count % 2 == 0 or flip.quantile != 0.5):
        text += f" The {name} can pass the dashed line before the vote is won."
    yield tag("p", text)
    yield _picture("A curve for each method", lambda ax: plots.budget_curves(results, ax))
    priced = 3 if flip.priced else 2
    yield table(("method", "stooges", "cost")[:priced], *(_row(r)[:priced] for r in results))


def _districts(audit: Findings) -> Iterator[str]:
    if not (flip := audit.flip).districts:
        return
    yield tag("h2", "The districts")
    text = (
        f"A district's margin is the share of its votes {side(audit, flip.direction)}, less that "
        "of all its others. With a margin above 0, that side takes all its seats."
    )
    if flip.l0:
        text += " Influence crosses borders, so a district can turn without a stooge of its own."
    yield tag("p", text)
    yield _picture("The margin of each district", partial(plots.districts, flip), 3.8)
    yield district_table(flip, _LISTED)


def _assumptions(audit: Findings) -> Iterator[str]:
    if (rows := audit.assumptions) is None:
        return
    unit = "the cost of the stooges" if rows.priced else "the stooges"
    yield tag("h2", "Assumptions: what if the inputs are wrong?")
    text = (
        f"{_stooges(audit.flip)} Each row changes one assumption, and counts {unit} that a flip "
        f"{way(audit, audit.flip)} then takes. Random errors are drawn several times: the cost is "
        "their median, between the lowest and the highest. A cost of 0 means that this side has "
        "won already."
    )
    if any(row["high"] == math.inf for row in rows):
        text += f" A flip is called impossible {IF_EXACT} in all else."
    yield tag("p", text)
    height = 1.2 + 0.27 * len(rows)
    yield _picture("The cost under each assumption", partial(plots.assumptions, rows), height)
    yield table(*cells(rows, "cost", "low", "high"))
    yield tag("p", " ".join(rows.notes))
    if audit.robustness:
        yield tag("p", " ".join(same_stooges(audit.robustness)))


def _protection(audit: Findings) -> Iterator[str]:
    defence = audit.defence
    if audit.flip.status == "impossible":
        yield tag("h2", "What protection buys")
        count = int(audit.network.protected.sum())
        given = f"with the {counted(count, 'node')} already" if count else "even with no one"
        aim = way(audit, audit.flip, audit.other_way)
        yield tag("p", f"Nothing more, {IF_EXACT}: no flip {aim} exists {given} protected.")
    elif defence and defence.protected:
        yield tag("h2", "What protection buys")
        text = f"The {changed(audit.flip)} of protected people cannot be changed."
        yield tag("p", " ".join([text, *protection(audit), *shortcut_note(defence)]))
        heading = f"cheapest flip found, {way(audit, defence.after, defence.other_after)}"
        yield table(("also protect", heading), *_steps(defence))

        if tried := [row for row in audit.assumptions or () if row["defended"] is not None]:
            yield tag(
                "p",
                "Beside no protection, and beside protecting as many of the best connected people, "
                f"the defence does as follows {IF_EXACT}, under the weakest assumptions, and "
                "with wrong labels.",
            )
            yield table(*cells(tried, "cost", "defended", "by_degree"))

        def draw(ax: Any) -> None:
            plots.protection(defence, ax).set_ylabel("cheapest flip found")

        yield _picture("Cost against protected nodes", draw, 2.8)


def _steps(defence: Defence) -> Iterator[tuple[str, str]]:
    """A row for each cost that was searched for, with the nodes protected since the last."""
    costs, start = dict(defence.history), 0
    for count in sorted({*costs, len(defence.protected)} - {0}):
        cost = costs.get(count, math.nan)
        figure = f"none exists, {IF_EXACT}" if cost == math.inf else cost_text(cost)
        yield ", ".join(map(str, defence.protected[start:count])), figure
        start = count


def _people(audit: Findings) -> Iterator[str]:
    flip, net = audit.flip, audit.network
    roles: dict[int, list[str]] = {}
    for rank, node in enumerate(stooge_positions(flip)[:_SHOWN], 1):
        roles[node] = [f"stooge {rank}"]
    if audit.defence:
        for node in np.flatnonzero(audit.defence.network.protected & ~net.protected)[:_LISTED]:
            roles.setdefault(int(node), []).append("to protect")
    yield tag("h2", "The people who matter most")
    if roles:
        text = "The first stooges of the cheapest flip found, in the order that its method gives"
        yield tag("p", f"{text}{', and the people to protect' if audit.defence else ''}:")
        yield table(*_listed(audit, roles))
    if flip.l0:
        every = tag("summary", f"What the flip does to {counted(min(flip.l0, _LISTED), 'stooge')}")
        yield f"<details>{every}{stooge_table(flip, last=_LISTED)}</details>"
    if flip.l0 > _LISTED:
        yield tag("p", f"Another {flip.l0 - _LISTED:,} are not listed.")
    upper = audit.sides[1] if audit.sides else "the upper side"
    yield tag(
        "p",
        "As the network stands, a small change of resistance moves a smoothed count of the "
        f"{'seats' if flip.districts else 'votes'} most at these people. A bar to the right means "
        f"that more resistance helps {upper}.",
    )
    yield _picture("Bars of influence", lambda ax: plots.influence(net, flip.threshold, ax=ax))


def _listed(audit: Findings, roles: dict[int, list[str]]) -> Iterator[list[object]]:
    net, groups, listeners = audit.network, audit.groups, audit.network._graph.listeners()
    yield ["person", "role", *(["group"] if groups else []), "listeners", "innate opinion"]
    for node, role in roles.items():
        group = [_group_name(groups[node])] if groups else []
        opinion = f"{net.opinions[node]:.3g}{' (no score)' if net.unscored[node] else ''}"
        yield [net.nodes[node], ", ".join(role), *group, f"{listeners[node]:,}", opinion]


def _group_name(group: object) -> object:
    return "(no group)" if group is None else group


def _groups(audit: Findings) -> Iterator[str]:
    if not (rows := audit.by_group):
        return
    titles = {"nodes": "people", "voters": "voters", "votes_before": "votes now"}
    titles |= {"votes": "votes after", "stooges": "stooges", "protected": "protected"}
    keys = [key for key in titles if key != "voters" or not audit.network.voters.all()]
    if rest := rows[_GROUPS:]:
        sums = {key: sum(row[key] for row in rest) for key in keys}
        rows = [*rows[:_GROUPS], {"group": f"({counted(len(rest), 'other group')})", **sums}]
    yield tag("h2", "By group")
    weighed = "" if audit.flip.total_turnout is None else ", by turnout"
    place = side(audit, audit.flip.direction)
    yield tag("p", f"Votes are those {place}{weighed}, now and after the flip.")
    yield table(
        ("group", *map(titles.get, keys)),
        *([_group_name(row["group"]), *(amount(row[key]) for key in keys)] for row in rows),
    )


def _drawing(audit: Findings) -> Iterator[str]:
    flip, net = audit.flip, audit.network
    yield tag("h2", "The network")
    if len(net) > _DRAWN_NODES or net.edge_count > _DRAWN_EDGES:
        yield tag("p", "The network is too large for a drawing to show anything.")
    else:
        yield tag("p", f"Colours give each node's side{' after the flip' if flip.l0 else ''}.")
        yield _picture("A drawing of the network", lambda ax: plots.network(net, flip, ax), 5.6)


def _limits(audit: Findings) -> Iterator[str]:
    yield tag("h2", "Limits")
    yield f"<ul>{''.join(tag('li', line) for line in limits(audit))}</ul>"


_SECTIONS = (
    *(_districts, _assumptions, _protection, _people, _groups),
    *(_drawing, _limits, _opinions, _methods),
)


def page(audit: Findings) -> str:
    (headline, *verdict), details = verdict_lines(audit)
    if audit.sides:
        below, above = audit.sides
        key = f"An opinion above {audit.flip.threshold:g} is a vote for {above}"
        details.insert(0, f"{key}, and one below it a vote for {below}.")
    parts = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{tag('title', audit.title)}<style>{_STYLE}</style></head><body>",
        f"<header>{tag('h1', audit.title)}{tag('p', audit.network.summary())}</header>",
        f'<section class="verdict">{tag("h2", headline)}',
        *(tag("p", line) for line in verdict),
        "</section>",
        *(tag("p", line) for line in (*details, *audit.omissions)),
        *(part for section in _SECTIONS for part in section(audit)),
        tag("footer", f"Made by fjsway {VERSION}."),
        "</body></html>",
    ]
    return "\n".join(parts)
