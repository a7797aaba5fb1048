"""An adjacency matrix from a file, as a sheet of its entries."""

from dataclasses import replace
from typing import Any

from fjsway._base.types import FilePath
from fjsway._read.frames import frame_sheet
from fjsway._read.matrix import matrix_entries, matrix_size
from fjsway._read.sheet import Content


def matrix_content(
    path: FilePath, matrix: Any, first: int = 0, directed: bool | None = None
) -> Content:
    """`first` is the number that the format gives to the first row."""
    size, entries = matrix_size(matrix), matrix_entries(matrix).tocoo()
    columns = {"source": entries.row, "target": entries.col, "weight": entries.data}
    sheet = replace(
        frame_sheet(columns, str(path)),
        place=lambda i: f"{path}, row {entries.row[i] + first}, column {entries.col[i] + first}",
        all_columns_meant=False,
        directed=directed,
    )
    return Content(sheet, rows=size)
