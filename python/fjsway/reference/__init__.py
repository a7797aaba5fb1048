"""The paper's algorithms in plain sparse SciPy, with none of fjsway's compiled code.

The functions are those of `fjsway.fast`. They are here to be read, and to test and time it.
"""

from ._continuous import projected_huber, sigmoid_ascent
from ._greedy import lazy_greedy
from ._model import equilibrium
from ._tree import tree_dp

__all__ = ["equilibrium", "lazy_greedy", "projected_huber", "sigmoid_ascent", "tree_dp"]
