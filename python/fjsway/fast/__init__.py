"""The paper's algorithms on plain arrays, run by the compiled core.

`fjsway.reference` has the same functions in readable SciPy. `W` is dense or sparse, and its rows
are scaled to sum to 1; `alpha` holds the resistances and `s` the innate opinions. Every optimiser
raises the median, and returns new resistances.
"""

from fjsway._base import pickles as _pickles

from ._methods import equilibrium, lazy_greedy, projected_huber, sigmoid_ascent, tree_dp

__all__ = ["equilibrium", "lazy_greedy", "projected_huber", "sigmoid_ascent", "tree_dp"]

_pickles.publish(__name__)
