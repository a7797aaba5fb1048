"""Seeded synthetic networks: those of the paper's appendices, and large power-law graphs.

Each function returns a `Network` with resistance 0.5. `opinions` is ``"normal"``, ``"lognormal"``
or ``"bimodal"``, drawn with the given `mean` and a standard deviation of 0.1. Use
`Network.replace` for other opinions or resistances.
"""

from fjsway._base import pickles as _pickles

from ._families import *  # noqa: F403
from ._families import __all__ as __all__

_pickles.publish(__name__)
