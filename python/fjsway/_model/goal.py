"""What an intervention is for: to flip the vote, or to raise a quantile or an objective."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from fjsway import _core
from fjsway._arguments.arrays import objective_name
from fjsway._arguments.by_node import NodeValues
from fjsway._base import checks
from fjsway._base.tuning import tuning
from fjsway._base.types import Floats

from .measures import QUADRATICS, Quadratic
from .network import Network
from .votes import Electorate

OBJECTIVES = ("median", *QUADRATICS)


@dataclass(frozen=True, eq=False)
class Goal:
    """To raise the voters' median, or another quantile. The subclasses are the other goals.

    It is always upward: going down, the opinions that it is given and its values are mirrored.
    """

    electorate: Electorate
    near: Floats  # opinions like those that it will be given, but never mirrored
    sign: int = 1  # −1 if mirrored
    name: str = "median"

    is_flip: ClassVar[bool] = False
    by_votes: ClassVar[bool] = True

    @property
    def net(self) -> Network:
        """Only its edges, opinions and voters belong to the goal."""
        return self.electorate.net

    def toward(self, sign: int) -> Self:
        """The same goal, upward for 1 and downward for −1."""
        if sign == self.sign:
            return self
        return replace(self, sign=sign, electorate=self.electorate.mirrored())

    @property
    def monotone(self) -> bool:
        """Whether no rise of an opinion can do harm, so that the ceiling bounds the goal."""
        return self.by_votes

    @cached_property
    def form(self) -> Quadratic:
        """The measure that it is, not mirrored. If it is none, one that is 0 everywhere."""
        return Quadratic(self.net)

    @property
    def enough(self) -> float:
        """The level past which it is met. A shift can always go on."""
        return math.inf

    def met(self, opinions: Floats) -> bool:
        return self.is_flip and self.electorate.wins(opinions)

    def value(self, opinions: Floats) -> float:
        """What a result reports."""
        return self.electorate.median(opinions)

    def level(self, opinions: Floats) -> float:
        """What a method raises."""
        return self.value(opinions)

    def may_pass(self, opinions: Floats, floor: float) -> bool:
        """False only if the level is not above `floor`. It is quicker to tell than the level."""
        return not self.by_votes or self.electorate.may_pass(opinions, floor)

    def slope(self, opinions: Floats) -> Floats:
        """Of the value, by each opinion."""
        return self.electorate.median_slope(opinions)

    def smooth_slope(self, opinions: Floats) -> Floats:
        """The same, or of the votes near the deciding opinion, in no particular unit."""
        if not self.by_votes:
            return self.slope(opinions)
        width = tuning.effect_width * (float(self.net.opinions.std()) or 1.0)
        return self.electorate.smoothed_slope(opinions, width)

    def scale(self, opinion_scale: float) -> float:
        """By about how much the value could change if every opinion changed by its own size."""
        return opinion_scale

    def compiled(self, scale: float = 0) -> _core.Goal:
        if self.is_flip:
            return _core.Goal.flip(self.electorate.compiled)
        return _core.Goal.shift(self.electorate.compiled, self._objective(), scale)

    def _objective(self) -> _core.Objective | None:
        return None


class Flip(Goal):
    """To win the vote. Its level is the deciding opinion."""

    is_flip = True

    @property
    def enough(self) -> float:
        return self.electorate.cutoff

    def level(self, opinions: Floats) -> float:
        return self.electorate.deciding(opinions)


class Measure(Goal):
    """To raise sign·f(sign·x) for one of the measures."""

    by_votes = False

    @cached_property
    def form(self) -> Quadratic:
        return QUADRATICS[self.name](self.net, self.near)

    @cached_property
    def _upward(self) -> _core.Quadratic:
        return self.form.compiled(self.sign)

    @property
    def monotone(self) -> bool:
        return self._upward.monotone

    def value(self, opinions: Floats) -> float:
        return self._upward.value(opinions)

    def slope(self, opinions: Floats) -> Floats:
        return self._upward.slope(opinions)

    def scale(self, opinion_scale: float) -> float:
        innate, slope = self.net.opinions, self.slope(self.sign * self.near)
        with np.errstate(over="ignore"):
            change = np.abs(slope).sum() + np.ptp(innate) * self.form.curvature()
            size = float(np.abs(innate).max() * change)
        if not size < 1e300:
            raise ValueError(f"the {self.name} of these opinions overflows; scale them down")
        return max(size, 1e-290)

    def _objective(self) -> _core.Objective:
        return self._upward


@dataclass(frozen=True, eq=False, kw_only=True)
class Custom(Goal):
    """To raise sign·f(sign·x) for a function of the user's, whose every answer is checked."""

    function: Callable[[Floats], Any]

    by_votes = False

    @cached_property
    def _nodes(self) -> NodeValues:
        return NodeValues(self.net.nodes)

    def _ask(self, opinions: Floats) -> tuple[float, Floats]:
        answer = self.function(self.sign * opinions)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise ValueError("an objective must return its value and its slope by the opinions")
        value = checks.number("the objective's value", answer[0])
        return self.sign * value, self._nodes.numbers("slope", answer[1], 0)

    def value(self, opinions: Floats) -> float:
        return self._ask(opinions)[0]

    def slope(self, opinions: Floats) -> Floats:
        return self._ask(opinions)[1]

    def scale(self, opinion_scale: float) -> float:
        value, slope = self._ask(self.sign * self.near)
        return max(float(np.abs(slope).sum() * np.abs(self.near).max()), 1e-3 * abs(value), 1e-290)

    def _objective(self) -> _core.Objective:
        return _core.Objective(self.net._graph, self._ask)


def goal_of(objective: Any, electorate: Electorate, near: Floats | None = None) -> Goal:
    """The upward shift of an objective, which is a name or a function."""
    near = electorate.net.opinions if near is None else near
    if callable(objective):
        return Custom(electorate, near, name="custom", function=objective)
    name = objective_name(objective, OBJECTIVES)
    return (Measure if name in QUADRATICS else Goal)(electorate, near, name=name)
