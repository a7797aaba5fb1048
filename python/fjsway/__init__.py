"""How few people's susceptibility to persuasion must change before the majority flips?"""

from . import generators
from ._core import ConvergenceError
from ._dynamics import equilibrium, trajectory
from ._examples import example
from ._inputs.errors import InputWarning
from ._io.network import read_network
from ._network import Network
from ._optimum import Optimum, unbudgeted_optimum
from ._result import Result, Step, read_result
from ._sway import flip, shift
from ._sweep import sweep
from ._sweep.table import Runs

__version__ = "0.1.0"

__all__ = [
    "ConvergenceError",
    "InputWarning",
    "Network",
    "Optimum",
    "Result",
    "Runs",
    "Step",
    "equilibrium",
    "example",
    "flip",
    "generators",
    "read_network",
    "read_result",
    "shift",
    "sweep",
    "trajectory",
    "unbudgeted_optimum",
]
