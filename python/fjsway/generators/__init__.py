"""Seeded synthetic networks: those of the paper's appendices, and large power-law graphs.

Each function returns a `Network` with resistance 0.5. `opinions` is ``"normal"``, ``"lognormal"``
or ``"bimodal"``, drawn with the given `mean` and a standard deviation of 0.1. Use
`Network.replace` for other opinions or resistances.
"""

from fjsway._base import pickles as _pickles
from fjsway._model.synthetic import sample_opinions

from ._families import (
    communities,
    deep_hierarchy,
    gnp,
    grid,
    org_chart,
    power_law,
    preferential_attachment,
    random_hierarchy,
    random_tree,
    set_cover,
    star,
    trap,
)

__all__ = [
    "communities",
    "deep_hierarchy",
    "gnp",
    "grid",
    "org_chart",
    "power_law",
    "preferential_attachment",
    "random_hierarchy",
    "random_tree",
    "sample_opinions",
    "set_cover",
    "star",
    "trap",
]

_pickles.publish(__name__)
