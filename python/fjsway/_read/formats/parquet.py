"""Parquet, read by PyArrow."""

from dataclasses import replace
from typing import Any

import numpy as np

from fjsway._base.extras import require
from fjsway._base.limits import check_size
from fjsway._read.frames import frame_grid, frame_sheet
from fjsway._read.grids import find_matrix
from fjsway._read.sheet import Content
from fjsway._read.source import check_unpacked_size

from .array_file import grid_content
from .request import Request


def recognise(request: Request) -> bool:
    return request.data.startswith(b"PAR1") and b"\0" in request.data[-8:]


def read(request: Request) -> Content:
    path, data = request.path, request.data
    parquet = require("pyarrow.parquet", "tables", "reading Parquet")
    # From a copy in Arrow's own memory: its threads must not need the interpreter to free it.
    stream = require("pyarrow", "tables", "reading Parquet").BufferOutputStream()
    stream.write(data)
    file = parquet.ParquetFile(stream.getvalue())
    meta = file.metadata
    check_size(0, meta.num_rows)
    declared = sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
    check_unpacked_size(
        path, request.source.packed, max(declared, meta.num_rows * meta.num_columns)
    )
    table = file.read(use_threads=False)
    table.validate(full=True)
    columns, index = _with_index(table)
    sheet = replace(frame_sheet(columns, path), place=lambda row: f"{path}, row {row + 1}")
    if len(columns) < table.num_columns:
        raise ValueError(f"{path}: two columns have the same name")
    if request.edges and request.shape != "edgelist" and not request.edges.is_header(list(columns)):
        grid = frame_grid(columns, path)
        if matrix := grid and find_matrix(grid, request.known, request.shape == "matrix"):
            return grid_content(path, matrix)
    return request.only(replace(sheet, index=index))


def _with_index(table: Any) -> tuple[dict[str, Any], int | None]:
    """The columns, with pandas' index first. It keeps consecutive ids in its metadata alone."""
    columns = {name: table.column(i) for i, name in enumerate(table.column_names)}
    stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    if len(stored) != 1:
        return columns, None
    if isinstance(name := stored[0], str):
        return ({name: columns[name]} | columns, 0) if name in columns else (columns, None)
    index, name = range(name["start"], name["stop"], name["step"]), name["name"]
    if len(index) != table.num_rows or name in columns:
        return columns, None
    if name is None and index == range(len(index)) and len(columns) != 2:
        return columns, None
    return {"index" if name is None else str(name): np.array(index)} | columns, 0
