"""Which method honours which norm, stooge and objective. A refusal names one that does."""

import math
from numbers import Real
from typing import Any

import numpy as np

from fjsway._model.goal import Goal
from fjsway._model.network import Network
from fjsway._solve.stooges import Stooge

from .table import DEFAULT, METHODS, Method

_NORMS = (0, 1, 2, math.inf)


def honours(method: Method, norm: float | None, stooge: Stooge, goal: Goal) -> bool:
    """A norm of None is any."""
    return (
        (norm is None or norm in method.by_norm)
        and (method.any_stooge or not stooge.changes_opinion)
        and not method.unmet(goal)
    )


def checked_norm(net: Network, method: str, norm: Any, stooge: Stooge, goal: Goal) -> float:
    """The norm, which is by default the method's own, if the whole combination can be honoured."""
    row = METHODS[DEFAULT if method == "auto" else method]
    if norm is None:
        norm = next(iter(row.by_norm))
    norm = math.inf if isinstance(norm, str) and norm == "inf" else norm
    if isinstance(norm, bool) or not isinstance(norm, Real | np.ndarray) or norm not in _NORMS:
        raise ValueError(f"norm must be 0, 1, 2 or math.inf, not {norm!r}")
    norm = _NORMS[_NORMS.index(norm)]

    if not honours(row, norm, stooge, goal):
        fault = f"cannot honour stooge={stooge.kind!r}"
        if norm not in row.by_norm:
            whole = "chooses whole stooges, and " if list(row.by_norm) == [0] else ""
            fault = f"{whole}cannot honour norm={norm}"
        elif row.any_stooge or not stooge.changes_opinion:
            fault = f"cannot honour {row.unmet(goal)}"
        wanted = 0 if stooge.changes_opinion else norm
        able = [name for name, other in METHODS.items() if honours(other, wanted, stooge, goal)]
        raise ValueError(f"method {method!r} {fault}; use {' or '.join(map(repr, able))}")
    if norm and stooge.changes_opinion:
        raise ValueError(
            f"norm={norm} measures changes of resistance; use norm=0 with stooge={stooge.kind!r}"
        )
    if norm and np.any(net.costs != 1):
        raise ValueError(
            f"costs are prices of whole stooges, which norm={norm} cannot honour; use norm=0"
        )
    if stooge.changes_opinion and goal.form.centre is goal.net.opinions:
        raise ValueError(
            f"{goal.name} is measured from the innate opinions, which such stooges change; "
            "use stooge='resistance', or the objective 'mse'"
        )
    return norm
