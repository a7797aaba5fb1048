"""The paper's algorithms in plain sparse SciPy, with none of fjsway's compiled code.

The functions are those of `fjsway.fast`. They are here to be read, and to test and time it.
"""

from ._greedy import lazy_greedy
from ._model import equilibrium

__all__ = ["equilibrium", "lazy_greedy"]
