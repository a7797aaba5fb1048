"""Projected gradient ascent: the loop of Algorithms 1 and 3, in plain NumPy."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fjsway._base.types import Floats
from fjsway._solve.problem import Problem

# For residuals: of each opinion relative to the largest, and of the adjoint relative to its size.
FORWARD_TOLERANCE = 1e-6
ADJOINT_TOLERANCE = 1e-3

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
        return self._solver.equilibrium(resistance, FORWARD_TOLERANCE, self._problem.run)

    def gradient(self, slope: Floats) -> Floats:
        gradient = self._solver.gradient(slope, ADJOINT_TOLERANCE, self._problem.run)
        gradient[self._protected] = 0
        return gradient

    def project(self, point: Floats, budget: float) -> Floats:
        centre, (low, high) = self._problem.net.resistance, self.ends
        if self._problem.norm == np.inf:
            return np.clip(np.clip(point, centre - budget, centre + budget), low, high)
        return self._project(point, centre, float(budget), low, high)


class Momentum:
    """Heavy-ball steps, scaled as a whole, so that the projection still sees who matters most."""

    step_size = 1.0

    def __init__(self, low: Floats, high: Floats) -> None:
        self._velocity, self._low, self._high = np.zeros(len(low)), low, high

    def direction(self, gradient: Floats, resistance: Floats) -> Floats:
        velocity = self._velocity
        velocity *= 0.7
        velocity += gradient
        # Hubs that already press against an end would otherwise set the pace for everyone.
        size = np.abs(velocity)
        floor = 1e-6 * size.max()
        size[resistance == np.where(velocity > 0, self._high, self._low)] = floor
        return velocity * (1 / max(size.max(), 1e-300))


class Adam:
    """As in the paper, with β₁ = 0.9 and β₂ = 0.999."""

    step_size = 0.2

    def __init__(self, low: Floats, high: Floats) -> None:
        self._mean, self._square, self._steps = np.zeros(len(low)), np.zeros(len(low)), 0

    def direction(self, gradient: Floats, resistance: Floats) -> Floats:
        self._steps += 1
        self._mean += 0.1 * (gradient - self._mean)
        self._square += 0.001 * (gradient**2 - self._square)
        spread = np.sqrt(self._square / (1 - 0.999**self._steps))
        return self._mean / (1 - 0.9**self._steps) / (spread + 1e-8 * (spread.max() or 1))


OPTIMIZERS: dict[str, type[Momentum] | type[Adam]] = {"momentum": Momentum, "adam": Adam}


@dataclass(frozen=True)
class Ascent:
    engine: Engine
    slope: Slope
    optimizer: str = "momentum"
    steps: int = 100
    step_size: float | None = None

    def iterates(self, start: Floats, budget: float) -> Iterator[tuple[Floats, Floats]]:
        """Resistances within the budget, each with its opinions."""
        optimizer = OPTIMIZERS[self.optimizer](*self.engine.ends)
        step_size = self.step_size or optimizer.step_size
        resistance = self.engine.project(start, budget)
        for step in range(self.steps):
            opinions = self.engine.opinions(resistance)
            yield resistance, opinions
            point = optimizer.direction(self.engine.gradient(self.slope(opinions)), resistance)
            point *= step_size * (1 - step / self.steps)
            point += resistance
            resistance = self.engine.project(point, budget)
        yield resistance, self.engine.opinions(resistance)
