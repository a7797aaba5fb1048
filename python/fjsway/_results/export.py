"""A result as tables: of every node, and of the stooges."""

from typing import Any

import numpy as np

from .figures import Figures, stooge_mask


def node_columns(result: Figures) -> dict[str, Any]:
    return {
        "stooge": stooge_mask(result),
        "resistance_before": result.resistance_before,
        "resistance": result.resistance,
        "innate": result.innate,
        "opinion_before": result.opinions_before,
        "opinion": result.opinions,
    }


def stooge_positions(result: Figures) -> list[int]:
    changed = np.flatnonzero(stooge_mask(result)).tolist()
    position = {result.nodes[node]: node for node in changed}
    return [position[label] for label in result.stooges]


def changes(result: Figures) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The header and a row for each stooge, with its new innate opinion if any has one."""
    columns = {"resistance": result.resistance}
    if np.any(result.innate != result.innate_before):
        columns["opinion"] = result.innate
    values = [column[stooge_positions(result)].tolist() for column in columns.values()]
    return ["id", *columns], list(zip(result.stooges, *values, strict=True))
