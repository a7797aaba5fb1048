"""Small networks that need no files."""

from collections.abc import Callable
from functools import partial

from fjsway._base import checks
from fjsway._model.network import Network

from . import _families as generators

# The friendships that Zachary (1977) recorded, with members numbered from 0, and the side that
# each took when the club split.
_LATER_FRIENDS = {
    0: (1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 17, 19, 21, 31),
    1: (2, 3, 7, 13, 17, 19, 21, 30),
    2: (3, 7, 8, 9, 13, 27, 28, 32),
    3: (7, 12, 13),
    4: (6, 10),
    5: (6, 10, 16),
    6: (16,),
    8: (30, 32, 33),
    9: (33,),
    13: (33,),
    14: (32, 33),
    15: (32, 33),
    18: (32, 33),
    19: (33,),
    20: (32, 33),
    22: (32, 33),
    23: (25, 27, 29, 32, 33),
    24: (25, 27, 31),
    25: (31,),
    26: (29, 33),
    27: (33,),
    28: (31, 33),
    29: (32, 33),
    30: (32, 33),
    31: (32, 33),
    32: (33,),
}
_FOLLOWED_MR_HI = (0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 16, 17, 19, 21)


def _karate() -> Network:
    edges = [(u, v) for u, friends in _LATER_FRIENDS.items() for v in friends]
    return Network(edges, [float(u in _FOLLOWED_MR_HI) for u in range(34)])


EXAMPLES: dict[str, Callable[[], Network]] = {
    "karate": _karate,
    "grid": generators.grid,
    "star": generators.star,
    "gnp": generators.gnp,
    "random-tree": generators.random_tree,
    "preferential-attachment": generators.preferential_attachment,
    "communities": generators.communities,
    "org-chart": partial(generators.org_chart, mean=0.485),
    "random-hierarchy": partial(generators.random_hierarchy, mean=0.485),
    "deep-hierarchy": partial(generators.deep_hierarchy, mean=0.485),
    "power-law": generators.power_law,
    "trap": generators.trap,
    "set-cover": partial(generators.set_cover, [{1, 2, 3}, {1, 4}, {3, 4}, {4, 5}], 2),
}


def example(name: str = "karate") -> Network:
    """A built-in network.

    ``"karate"`` is Zachary's club, with opinion 1 for Mr. Hi's side. The others are named after
    the functions of `fjsway.generators`, with hyphens for underscores.
    """
    return EXAMPLES[checks.choice("example", name, EXAMPLES)]()
