"""Pairs of a network's nodes, read as its edges would be."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fjsway._base.types import Labels

from .files import read_structure
from .frames import column_names, unwrapped
from .notes import brief_errors
from .objects.graphs import structure_of
from .objects.libraries import reader_of
from .source import is_file
from .structure import GraphOptions, Structure


@brief_errors()
def node_pairs(given: Any, labels: Labels, directed: bool) -> Structure:
    """A graph with an edge for each pair. One that has its own nodes keeps them, in its order."""
    options = GraphOptions(directed=directed, weight=False, of_pairs=True)
    if is_file(given):
        return read_structure(given, {label: i for i, label in enumerate(labels)}, options, {})[0]
    if reader_of(given := unwrapped(given)):
        return structure_of(given, None, replace(options, directed=None))
    given = list(given) if isinstance(given, Iterator) else given
    listed = column_names(given) is None and not hasattr(given, "tocsr") and np.iterable(given)
    if type(given) is np.ndarray and given.shape[1:] == (2,) and given.dtype.kind == "i":
        given = {"source": given[:, 0], "target": given[:, 1]}
    elif listed and all(map(_is_pair, given)):  # two of them are no matrix, though they are square
        given = {"source": [row[0] for row in given], "target": [row[1] for row in given]}
    return structure_of(given, None, replace(options, nodes=labels))


def _is_pair(row: Any) -> bool:
    sequence = isinstance(row, tuple | list | np.ndarray)
    return sequence and len(row) == 2 and not isinstance(row[1], Mapping)
