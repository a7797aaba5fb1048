"""What Algorithms 1 and 3 share: the step along a gradient, and the projection after it."""

import numpy as np
from scipy.optimize import brentq

from fjsway._base import checks
from fjsway._base.types import Floats

# For residuals: of the opinions relative to the largest, and of the adjoint relative to its size.
FORWARD, ADJOINT = 1e-6, 1e-3


class Optimizer:
    """Heavy-ball momentum or the paper's Adam, with a step size η that falls linearly to 0."""

    def __init__(
        self, optimizer: str = "momentum", steps: int = 100, step_size: float | None = None
    ) -> None:
        self._adam = checks.choice("optimizer", optimizer, ("momentum", "adam")) == "adam"
        self.steps = checks.whole("steps", steps, 1)
        self._eta = 0.2 if self._adam else 1.0
        if step_size is not None:
            self._eta = checks.number("step_size", step_size, 0, 1e6, strict=True)
        self._taken, self._mean, self._square = 0, np.zeros(1), np.zeros(1)

    def step(self, alpha: Floats, gradient: Floats) -> Floats:
        eta = self._eta * (1 - self._taken / self.steps)
        self._taken += 1
        if self._adam:
            self._mean = 0.9 * self._mean + 0.1 * gradient
            self._square = 0.999 * self._square + 0.001 * gradient**2
            spread = np.sqrt(self._square / (1 - 0.999**self._taken))
            mean = self._mean / (1 - 0.9**self._taken)
            return alpha + eta * mean / (spread + 1e-8 * (spread.max() or 1))
        velocity = self._mean = 0.7 * self._mean + gradient
        # The pace is set by the nodes that do not already press against 0 or 1.
        size = np.abs(velocity)
        pace = max(size[alpha != (velocity > 0)].max(initial=1e-6 * size.max()), 1e-300)
        return alpha + eta / pace * velocity


def project(point: Floats, centre: Floats, k: float) -> Floats:
    """Onto the ℓ1 ball and the box: a soft threshold, clipped to the room that each node has."""
    size, room = np.abs(point - centre), np.where(point > centre, 1 - centre, centre)

    def excess(level: float) -> float:
        return float(np.clip(size - level, 0, room).sum()) - k

    level = brentq(excess, 0, size.max(), xtol=1e-15, maxiter=500) if excess(0) > 0 else 0
    return centre + np.sign(point - centre) * np.clip(size - level, 0, room)
