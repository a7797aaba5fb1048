"""How few people's susceptibility to persuasion must change before the majority flips?"""

from . import generators
from ._core import ConvergenceError
from ._defence import Defence, harden
from ._dynamics import equilibrium, trajectory
from ._examples import example
from ._inputs.errors import InputWarning
from ._io.network import read_network
from ._network import Network
from ._optimum import Optimum, unbudgeted_optimum
from ._report import Audit, audit
from ._result import Result, Step, read_result
from ._robustness import Robustness, robustness
from ._sensitivity import gradient, influence
from ._sway import flip, shift
from ._sweep import sweep
from ._sweep.table import Runs

__version__ = "0.1.0"

__all__ = [
    "Audit",
    "ConvergenceError",
    "Defence",
    "InputWarning",
    "Network",
    "Optimum",
    "Result",
    "Robustness",
    "Runs",
    "Step",
    "audit",
    "equilibrium",
    "example",
    "flip",
    "generators",
    "gradient",
    "harden",
    "influence",
    "read_network",
    "read_result",
    "robustness",
    "shift",
    "sweep",
    "trajectory",
    "unbudgeted_optimum",
]
