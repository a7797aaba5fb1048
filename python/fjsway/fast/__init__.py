"""The paper's algorithms on plain arrays, run by the compiled core.

`fjsway.reference` has the same functions in readable SciPy. `W` is dense or sparse, and its rows
are scaled to sum to 1; `alpha` holds the resistances, as a vector or a diagonal matrix, and `s` the
innate opinions. Every optimiser raises the median, and returns new resistances.
"""

from fjsway._base import pickles as _pickles

from ._equilibrium import equilibrium
from ._methods import lazy_greedy, projected_huber, sigmoid_ascent, tree_dp
from ._system import System

__all__ = ["System", "equilibrium", "lazy_greedy", "projected_huber", "sigmoid_ascent", "tree_dp"]

_pickles.publish(__name__)
