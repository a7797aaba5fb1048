"""What a shift raises, if that is no quantile. Like its problem, it is turned upward."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from fjsway import _core
from fjsway._arguments.arrays import objective_name
from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.types import Floats
from fjsway._model.measures import QUADRATICS, Quadratic
from fjsway._model.network import Network


class Objective(Protocol):
    @property
    def name(self) -> str: ...

    def value(self, opinions: Floats) -> float: ...

    def slope(self, opinions: Floats) -> Floats: ...

    def scale(self, opinions: Floats) -> float:
        """By about how much it could change if every opinion changed by its own size."""

    def compiled(self, net: Network) -> _core.Objective: ...


@dataclass(frozen=True)
class Named:
    """sign·f(mirror·x) for one of the measures."""

    name: str
    form: Quadratic
    sign: int
    mirror: int

    def value(self, opinions: Floats) -> float:
        return self.sign * self.form.value(self.mirror * opinions)

    def slope(self, opinions: Floats) -> Floats:
        return self.sign * self.mirror * self.form.slope(self.mirror * opinions)

    def scale(self, opinions: Floats) -> float:
        innate = self.form.net.opinions
        curvature = np.abs(self._terms()[2]).sum() + np.abs(self._terms()[4]).sum()
        with np.errstate(over="ignore"):
            change = np.abs(self.slope(opinions)).sum() + np.ptp(innate) * curvature
            size = float(np.abs(innate).max() * change)
        if not size < 1e300:
            raise ValueError(f"the {self.name} of these opinions overflows; scale them down")
        return max(size, 1e-290)

    def give_to(self, task: _core.Task, scale: float) -> None:
        task.set_objective(self.compiled(self.form.net), scale)

    def compiled(self, net: Network) -> _core.Objective:
        centre, linear, square, share, _ = self._terms()
        pooled, edges = self.sign * self.form.pooled, self.sign * self.form.edges
        return _core.Quadratic(net._graph, centre, linear, square, share, pooled, edges)

    def _terms(self) -> list[Floats]:
        form, rows = self.form, self.form.net._adjacency
        strength = form.edges * (rows.sum(axis=1) - rows.diagonal()) if form.edges else 0.0
        terms = (
            self.mirror * form.centre,
            self.sign * self.mirror * form.linear,
            self.sign * form.square,
            form.share,
            self.sign * strength,
        )
        return [np.broadcast_to(term, len(form.net)) for term in terms]


@dataclass(frozen=True)
class Custom:
    """sign·f(sign·x) for a function of the user's, whose every answer is checked."""

    function: Callable[[Floats], Any]
    nodes: NodeValues
    sign: int
    name: str = "custom"

    def __call__(self, opinions: Floats) -> tuple[float, Floats]:
        answer = self.function(self.sign * opinions)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise ValueError("an objective must return its value and its slope by the opinions")
        value = checks.number("the objective's value", answer[0])
        return self.sign * value, self.nodes.numbers("slope", answer[1], 0)

    def value(self, opinions: Floats) -> float:
        return self(opinions)[0]

    def slope(self, opinions: Floats) -> Floats:
        return self(opinions)[1]

    def scale(self, opinions: Floats) -> float:
        value, slope = self(opinions)
        return max(float(np.abs(slope).sum() * np.abs(opinions).max()), 1e-3 * abs(value), 1e-290)

    def compiled(self, net: Network) -> _core.Objective:
        return _core.Objective(net._graph, self)


def objective_of(given: Any, net: Network, before: Floats, sign: int) -> Objective | None:
    """None for the median, which stands for any quantile. `before` is not mirrored."""
    if callable(given):
        return Custom(given, NodeValues(net.nodes), sign)
    name = objective_name(given)
    return None if name == "median" else Named(name, QUADRATICS[name](net, before), sign, sign)
