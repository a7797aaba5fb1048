"""What Algorithms 1 and 3 share: steps along a gradient, and the projection after each."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from fjsway._base import checks
from fjsway._base.types import Floats

from ._model import Model

# For residuals: of the opinions relative to the largest, and of the adjoint relative to its size.
FORWARD, ADJOINT = 1e-6, 1e-3


def ascend(
    model: Model,
    slope: Callable[[Floats], Floats],
    k: float,
    /,
    optimizer: str = "momentum",
    steps: int = 100,
    step_size: float | None = None,
) -> Floats:
    """The resistances with the highest median that an ascent meets. `slope` gives ∂f/∂x.

    It moves by heavy-ball momentum or the paper's Adam, with a step size η that falls to 0.
    """
    adam = checks.choice("optimizer", optimizer, ("momentum", "adam")) == "adam"
    steps, k = checks.whole("steps", steps, 1), checks.number("the budget k", k, 0)
    step_size = (0.2 if adam else 1.0) if step_size is None else step_size
    step_size = checks.number("step_size", step_size, 0, 1e6, strict=True)

    a, x, z = model.alpha.copy(), model.opinions(model.alpha, model.s, FORWARD), 0 * model.s
    best, best_median = a, np.median(x)
    mean = square = velocity = np.zeros(1)
    for t in range(1, steps + 1):
        z = model.adjoint(a, slope(x), z, ADJOINT)
        gradient, eta = (model.s - model.W @ x) * z, step_size * (1 - (t - 1) / steps)
        if adam:
            mean, square = 0.9 * mean + 0.1 * gradient, 0.999 * square + 0.001 * gradient**2
            spread = np.sqrt(square / (1 - 0.999**t))
            step = eta * (mean / (1 - 0.9**t)) / (spread + 1e-8 * (spread.max() or 1))
        else:
            velocity = 0.7 * velocity + gradient
            # The pace is set by the nodes that do not already press against 0 or 1.
            size = np.abs(velocity)
            pace = max(size[a != (velocity > 0)].max(initial=1e-6 * size.max()), 1e-300)
            step = eta / pace * velocity
        a = project(a + step, model.alpha, k)
        x = model.opinions(a, x, FORWARD)
        if (median := np.median(x)) > best_median:
            best, best_median = a, median
    return best


def project(point: Floats, centre: Floats, k: float) -> Floats:
    """Onto the ℓ1 ball and the box: a soft threshold, clipped to the room that each node has."""
    size, room = np.abs(point - centre), np.where(point > centre, 1 - centre, centre)

    def excess(level: float) -> float:
        return float(np.clip(size - level, 0, room).sum()) - k

    level = brentq(excess, 0, size.max(), xtol=1e-15, maxiter=500) if excess(0) > 0 else 0
    return centre + np.sign(point - centre) * np.clip(size - level, 0, room)
