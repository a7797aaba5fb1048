"""The paper's algorithms in plain sparse SciPy, sharing only the checks of input with the rest.

The functions are those of `fjsway.fast`. They are here to be read, and to test and time it.
"""

from fjsway._base import pickles as _pickles

from ._greedy import lazy_greedy
from ._huber import projected_huber
from ._model import equilibrium
from ._sigmoid import sigmoid_ascent
from ._system import System
from ._tree import tree_dp

__all__ = ["System", "equilibrium", "lazy_greedy", "projected_huber", "sigmoid_ascent", "tree_dp"]


_pickles.publish(__name__)
