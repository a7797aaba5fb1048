"""A result as a table, and back onto a graph."""

from typing import Any

import numpy as np

from fjsway._base.extras import require
from fjsway._base.types import FilePath
from fjsway._base.words import first_few
from fjsway._base.write import write_csv

from .figures import Figures, stooge_mask


def _columns(result: Figures) -> dict[str, Any]:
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


def to_csv(result: Figures, path: FilePath, all_nodes: bool) -> None:
    if not all_nodes:
        return write_csv(path, *changes(result))
    columns = _columns(result)
    rows = zip(result.nodes, *(column.tolist() for column in columns.values()), strict=True)
    write_csv(path, ["id", *columns], rows)


def to_dataframe(result: Figures) -> Any:
    pandas = require("pandas", "tables", "to_dataframe")
    index = pandas.Index(result.nodes, name="id", tupleize_cols=False)
    return pandas.DataFrame(_columns(result), index=index, copy=True)


def to_networkx(result: Figures, graph: Any, prefix: str) -> Any:
    if absent := [label for label in result.nodes if label not in graph]:
        raise ValueError(f"these nodes are not in the graph: {first_few(absent, len(absent))}")
    for name, column in _columns(result).items():
        for label, value in zip(result.nodes, column.tolist(), strict=True):
            graph.nodes[label][prefix + name] = value
    return graph
