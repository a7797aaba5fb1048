"""A record as the state of a pickled network, in the layout that has been released."""

from copy import copy
from typing import Any

import numpy as np
import scipy.sparse as sp

from fjsway._base.pickles import check_version, versioned
from fjsway._read.structure import Structure
from fjsway._record import Record

from .building import by_role, record_of

_ELECTION = "turnout", "no_turnout", "districts", "seats"


def state_of(record: Record) -> dict[str, Any]:
    """An array that has no place in a tuple goes by the name of its field."""
    edges, arrays = record.edges, record.arrays()
    state = {
        "csr": (edges.adjacency.data, edges.adjacency.indices, edges.adjacency.indptr),
        "nodes": record.nodes,
        "directed": edges.directed,
        "notes": record.notes,
        "values": (arrays.pop("opinions"), arrays.pop("resistance"), edges.self_weight),
        "roles": (arrays.pop("voters"), arrays.pop("protected"), arrays.pop("costs")),
        "range": record.range and (arrays.pop("min_resistance"), arrays.pop("max_resistance")),
        "classic": record.classic,
    }
    return versioned(state | arrays | ({"seats": record.seats} if record.seats else {}))


def restored(state: dict[str, Any]) -> Record:
    check_version("a network", state["version"])
    matrix = sp.csr_array(state["csr"], shape=(len(state["nodes"]),) * 2)
    structure = Structure(matrix, state["nodes"], state["directed"], state["notes"])
    names = "opinions", "resistance", "self_weight", "voters", "protected", "costs"
    state = state | dict(zip(names, (*state["values"], *state["roles"]), strict=True))
    election = {name: copy(state.pop(name, None)) for name in _ELECTION}
    # No argument reaches here, and those who unpickle are mostly workers that share a machine.
    record = record_of(
        structure, by_role(state.get("range"), **state), state["self_weight"], threads=1
    )
    unscored = np.array(state.get("unscored", record.unscored))
    return record.with_values(classic=state.get("classic", False), unscored=unscored, **election)
