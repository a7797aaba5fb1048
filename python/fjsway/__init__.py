"""How few people's susceptibility to persuasion must change before the majority flips?"""

import importlib as _importlib
import types as _types
import typing as _typing

from . import generators
from ._analyse.bench.bench import bench
from ._analyse.bench.table import Benchmark
from ._analyse.defence.harden import harden
from ._analyse.defence.outcome import Defence
from ._analyse.sensitivity import gradient, influence
from ._analyse.sweep.sweep import sweep
from ._analyse.sweep.table import Runs
from ._analyse.uncertainty.assumptions import assumptions
from ._analyse.uncertainty.outcome import Robustness
from ._analyse.uncertainty.robustness import robustness
from ._analyse.uncertainty.table import Assumptions
from ._base import pickles as _pickles
from ._base.version import VERSION as __version__  # noqa: F401
from ._base.warning import InputWarning
from ._core import ConvergenceError
from ._model.dynamics import equilibrium, innate, trajectory
from ._model.loading import read_network
from ._model.measures import Measures, measures
from ._model.network import Network
from ._model.scenarios import Scenarios, scenarios
from ._present.audit import Audit, audit
from ._results.figures import Step
from ._results.result import Result, read_result
from ._results.rewiring import Rewiring
from ._rewire.rewire import rewire
from ._solve.bounds import Optimum, unbudgeted_optimum
from ._solve.prove import prove
from ._solve.sway import flip, shift
from .generators._examples import example

__all__ = [
    "Assumptions",
    "Audit",
    "Benchmark",
    "ConvergenceError",
    "Defence",
    "InputWarning",
    "Measures",
    "Network",
    "Optimum",
    "Result",
    "Rewiring",
    "Robustness",
    "Runs",
    "Scenarios",
    "Step",
    "assumptions",
    "audit",
    "bench",
    "equilibrium",
    "example",
    "flip",
    "generators",
    "gradient",
    "harden",
    "influence",
    "innate",
    "measures",
    "prove",
    "read_network",
    "read_result",
    "rewire",
    "robustness",
    "scenarios",
    "shift",
    "sweep",
    "trajectory",
    "unbudgeted_optimum",
]

_LOADED_ON_USE = ("fast", "plots", "reference")

if _typing.TYPE_CHECKING:
    from . import fast as fast
    from . import plots as plots
    from . import reference as reference
else:

    def __getattr__(name: str) -> _types.ModuleType:
        if name not in _LOADED_ON_USE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _importlib.import_module(f"{__name__}.{name}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LOADED_ON_USE})


_pickles.publish(__name__)
_pickles.keep_old_paths(__name__)
