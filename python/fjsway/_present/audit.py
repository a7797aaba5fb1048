"""audit: everything that an analyst wants to know about one network."""

from dataclasses import dataclass
from html import escape
from typing import Any

from fjsway._analyse.defence.harden import harden
from fjsway._analyse.robustness import robustness
from fjsway._base import checks
from fjsway._base.extras import require
from fjsway._base.types import FilePath
from fjsway._base.write import atomic
from fjsway._model.network import Network, require_network
from fjsway._model.votes import DEFAULT_THRESHOLD, warn_of_scale
from fjsway._results.summary import flip_price
from fjsway._solve import sway

from .findings import Findings
from .words import verdict_lines

# Past these sizes a part would take minutes.
_GREEDY_NODES = 4000
_COMPARED_NODES, _COMPARED_ENTRIES = 20_000, 500_000
_PAPER_METHODS = ("greedy", "lazy-greedy", "huber", "sigmoid", "degree", "random")


@dataclass(frozen=True, eq=False, kw_only=True)
class Audit(Findings):
    """The findings behind a report.

    Attributes
    ----------
    flip
        The cheapest flip found.
    comparisons
        What the paper's methods find, counted in stooges.
    defence, robustness
        None where there is no flip, or the network is too large.
    omissions
        What was left out, and why.
    """

    def summary(self) -> str:
        """The verdict in plain words."""
        return "\n".join(verdict_lines(self))

    def html(self) -> str:
        """One self-contained page."""
        from .page import page

        return page(self)

    def to_html(self, path: FilePath) -> None:
        """Write the page, atomically."""
        content = self.html().encode("utf-8", "replace")
        with atomic(path) as stream:
            stream.write(content)

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        frame = 'style="width:100%;height:40em;border:0" sandbox'
        return f'<iframe {frame} srcdoc="{escape(self.html())}"></iframe>'


def audit(
    net: Network,
    protect: int = 10,
    *,
    title: str = "Audit of a network",
    threshold: float = DEFAULT_THRESHOLD,
    direction: str = "auto",
    quantile: float = 0.5,
    seed: int = 0,
    effort: float = 1.0,
    time_limit: float | None = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: bool | None = None,
) -> Audit:
    """Find the cheapest flip, compare the paper's methods, and defend with `protect` nodes.

    `time_limit` applies to each part by itself. The other parameters are those of `flip`.
    It needs the extra ``plot``.
    """
    require_network(net)
    protect = checks.whole("protect", protect)
    require("matplotlib", "plot", "an audit")
    warn_of_scale(net, threshold)
    shared: dict[str, Any] = {"seed": seed, "threads": threads, "progress": progress}
    goal: dict[str, Any] = shared | {"direction": direction, "quantile": quantile, "solver": solver}
    goal |= {"threshold": checks.number("threshold", threshold), "time_limit": time_limit}

    flip = sway.flip(net, effort=effort, **goal)
    comparisons, omissions, defence, stability = [], [], None, None
    if flip.status != "flipped":
        pass
    elif len(net) > _COMPARED_NODES or net._adjacency.nnz > _COMPARED_ENTRIES:
        omissions.append(
            "The paper's methods, the defence and the test with noise are left out, because they "
            "are slow on a network of this size. Run fjsway compare and fjsway harden for them."
        )
    else:
        methods = _PAPER_METHODS[len(net) > _GREEDY_NODES :]
        if "greedy" not in methods:
            omissions.append("Full greedy is left out, because it is slow at this size.")
        comparisons = [sway.flip(net, method=method, norm=0, **goal) for method in methods]
        defence = harden(net, protect, effort=effort, **goal) if protect else None
        found = [flip, *comparisons, *([defence.before] if defence else [])]
        flip = min(found, key=flip_price)
        noise = 0.05 * float(net.opinions.max() - net.opinions.min())
        stability = robustness(net, flip, opinion_noise=noise, effort=0.3 * effort, **shared)
    return Audit(
        title=title,
        network=net,
        flip=flip,
        comparisons=tuple(comparisons),
        defence=defence,
        robustness=stability,
        omissions=tuple(omissions),
    )
