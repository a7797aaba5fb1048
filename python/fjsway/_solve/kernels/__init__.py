"""Numba kernels. Importing this package loads Numba, so do it only where a kernel is needed."""

from .huber import huber_estimate
from .projection import project

__all__ = ["huber_estimate", "project"]
