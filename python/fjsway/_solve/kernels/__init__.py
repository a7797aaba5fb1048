"""Numba kernels. Importing this package loads Numba, so do it only where a kernel is needed."""

from .huber import huber_estimate
from .projection import project, project_l2

__all__ = ["huber_estimate", "project", "project_l2"]
