"""Numba kernels. Importing this package loads Numba, so do it only where a kernel is needed."""

from .huber import huber_estimate as huber_estimate
from .projection import project as project
from .projection import project_l2 as project_l2
from .steps import momentum_step as momentum_step
from .steps import shares_near as shares_near
from .steps import sigmoid_slopes as sigmoid_slopes
