"""Numba kernels. Importing this package loads Numba, so do it only where a kernel is needed."""

from .huber import huber_estimate
from .projection import project, project_l2
from .steps import momentum_step, shares_near, sigmoid_slopes

__all__ = [
    "huber_estimate",
    "momentum_step",
    "project",
    "project_l2",
    "shares_near",
    "sigmoid_slopes",
]
