"""Projected gradient ascent: the loop of Algorithms 1 and 3."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fjsway._base.tuning import tuning
from fjsway._base.types import Floats
from fjsway._solve.problem import Problem

Slope: TypeAlias = Callable[[Floats], Floats]  # ∂f/∂x at the opinions x


class Engine:
    """Warm-started solves in the core, and the projection in Numba."""

    def __init__(self, problem: Problem) -> None:
        from fjsway._solve.kernels import project, project_l2

        self._project = project_l2 if problem.norm == 2 else project
        self._problem, self._solver = problem, problem.solver()
        self.ends = problem.net.resistance_range
        self._solver.restart_roughly(problem.before)
        self._protected = np.flatnonzero(problem.net.protected)

    def opinions(self, resistance: Floats) -> Floats:
        return self._solver.equilibrium(resistance, tuning.forward_tolerance, self._problem.run)

    def gradient(self, slope: Floats) -> Floats:
        gradient = self._solver.gradient(slope, tuning.adjoint_tolerance, self._problem.run)
        if self._protected.size:
            gradient[self._protected] = 0
        return gradient

    def project(self, point: Floats, budget: float) -> Floats:
        centre, (low, high) = self._problem.net.resistance, self.ends
        if self._problem.norm == math.inf:
            return np.clip(np.clip(point, centre - budget, centre + budget), low, high)
        return self._project(point, centre, float(budget), low, high)


class Momentum:
    """Heavy-ball steps, scaled as a whole, so that the projection still sees who matters most."""

    step_size = 1.0

    def __init__(self, low: Floats, high: Floats) -> None:
        from fjsway._solve.kernels import momentum_step

        self._velocity, self._ends, self._step = np.zeros(len(low)), (low, high), momentum_step

    def step(self, gradient: Floats, resistance: Floats, length: float) -> Floats:
        return self._step(self._velocity, gradient, resistance, *self._ends, length)


class Adam:
    """As in the paper, with β₁ = 0.9 and β₂ = 0.999."""

    step_size = 0.2

    def __init__(self, low: Floats, high: Floats) -> None:
        self._mean, self._square, self._steps = np.zeros(len(low)), np.zeros(len(low)), 0

    def step(self, gradient: Floats, resistance: Floats, length: float) -> Floats:
        self._steps += 1
        self._mean += 0.1 * (gradient - self._mean)
        self._square += 0.001 * (gradient**2 - self._square)
        spread = np.sqrt(self._square / (1 - 0.999**self._steps))
        mean = self._mean / (1 - 0.9**self._steps)
        return resistance + length * (mean / (spread + 1e-8 * (spread.max() or 1)))


OPTIMIZERS: dict[str, type[Momentum] | type[Adam]] = {"momentum": Momentum, "adam": Adam}


@dataclass(frozen=True)
class Ascent:
    engine: Engine
    slope: Slope
    optimizer: str = "momentum"
    steps: int = 100
    step_size: float | None = None

    @property
    def length(self) -> float:
        """Of the first step."""
        return self.step_size or OPTIMIZERS[self.optimizer].step_size

    def iterates(
        self, start: Floats, budget: Callable[[], float]
    ) -> Iterator[tuple[Floats, Floats]]:
        """Resistances within the budget, which may change between steps, each with its opinions."""
        engine, length = self.engine, self.length
        optimizer = OPTIMIZERS[self.optimizer](*engine.ends)
        resistance = engine.project(start, budget())
        for step in range(self.steps):
            opinions = engine.opinions(resistance)
            yield resistance, opinions
            gradient = engine.gradient(self.slope(opinions))
            point = optimizer.step(gradient, resistance, length * (1 - step / self.steps))
            resistance = engine.project(point, budget())
        yield resistance, engine.opinions(resistance)
