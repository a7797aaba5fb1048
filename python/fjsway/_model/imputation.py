"""Random opinions for unscored nodes, by predictive mean matching.

A mean of the neighbours hides the dissenters inside each camp, who are the cheapest votes. So an
unscored node copies the true opinion of a scored node whose neighbours suggest the same as its own.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from fjsway._base.run import Run
from fjsway._base.types import Floats, Ints

from .network import Network
from .unscored import harmonic_fill

_FOLDS = 10  # the scored nodes are guessed with one of so many parts left out at a time
_DONORS = 10  # the nearest, of which one is copied
_GRID = 2**30  # guesses are rounded to so many steps, so that the solver's error breaks no tie


@dataclass(frozen=True)
class Donors:
    opinions: Floats  # of the scored nodes, in the order of their guesses
    guesses: Ints  # of those
    wanted: Ints  # the guesses of the unscored nodes

    def draw(self, rng: np.random.Generator) -> Floats:
        """An opinion for each unscored node."""
        guesses, wanted = self.guesses, self.wanted
        count = min(_DONORS, len(guesses))
        first = np.searchsorted(guesses[:-count] + guesses[count:], 2 * wanted)
        distance = np.abs(guesses[first + rng.integers(count, size=len(wanted))] - wanted)
        # Any donor at that same distance, on either side, could have had the place.
        lower, upper = (np.searchsorted(guesses, wanted + way * distance) for way in (-1, 1))
        below = np.searchsorted(guesses, wanted - distance, "right") - lower
        above = np.searchsorted(guesses, wanted + distance, "right") - upper
        pick = rng.integers(below + above)
        return self.opinions[np.where(pick < below, lower + pick, upper + pick - below)]


_found: WeakKeyDictionary[Network, Donors] = WeakKeyDictionary()  # each takes eleven solves


def donors_of(net: Network, run: Run) -> Donors:
    if net in _found:
        return _found[net]

    def guessed(hidden: Ints) -> Floats:
        unknown = net.unscored.copy()
        unknown[hidden] = True
        return harmonic_fill(net._record.edges, net.opinions, unknown, run)

    scored = np.random.default_rng(0).permutation(np.flatnonzero(~net.unscored))
    guesses = np.zeros(len(net))
    if len(scored) > _DONORS:  # otherwise all are among the nearest
        guesses = guessed(scored[:0])
        for fold in np.array_split(scored, _FOLDS):
            guesses[fold] = guessed(fold)[fold]
    span = np.ptp(net.opinions[scored]) or 1
    steps = np.rint((guesses - guesses.min()) / span * _GRID).astype(np.int64)
    scored = scored[np.argsort(steps[scored], kind="stable")]
    return _found.setdefault(net, Donors(net.opinions[scored], steps[scored], steps[net.unscored]))
