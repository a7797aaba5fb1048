"""Parquet, read by PyArrow."""

from dataclasses import replace
from typing import Any
from urllib.parse import unquote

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
    return request.source.head.startswith(b"PAR1") and b"\0" in request.data[-8:]


def read(request: Request) -> Content:
    path, source = request.path, request.source
    arrow = require("pyarrow", "tables", "reading Parquet")
    parquet = require("pyarrow.parquet", "tables", "reading Parquet")
    tables, cells, index = [], 0, None
    for part in source.parts or [None]:
        # From a copy in Arrow's own memory: its threads must not need the interpreter to free it.
        stream = arrow.BufferOutputStream()
        stream.write(part.read_bytes() if part else source.data)
        file = parquet.ParquetFile(stream.getvalue())
        meta = file.metadata
        check_size(0, meta.num_rows)
        declared = sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
        cells += max(declared, meta.num_rows * meta.num_columns)
        check_unpacked_size(path, source.packed, cells)
        table = file.read(use_threads=False)
        table.validate(full=True)
        if len(set(table.column_names)) < table.num_columns:
            raise ValueError(f"{path}: two columns have the same name")
        columns, labelled = _with_index(table, whole=len(source.parts) < 2)
        # A folder such as year=2020 gives its parts a column.
        for folder in part.relative_to(path).parts[:-1] if part else ():
            name, found, value = unquote(folder).partition("=")
            columns |= {name: arrow.repeat(value, len(table))} if found else {}
        tables.append(arrow.table(columns))
        index = labelled if index is None else index
    table = arrow.concat_tables(tables, promote_options="permissive")
    columns = dict(zip(table.column_names, table.columns, strict=True))
    sheet = replace(frame_sheet(columns, path), place=lambda row: f"{path}, row {row + 1}")
    if request.edges and request.shape != "edgelist" and not request.edges.is_header(list(columns)):
        grid = frame_grid(columns, path)
        if matrix := grid and find_matrix(grid, request.known, request.shape == "matrix"):
            return grid_content(path, matrix)
    return request.only(replace(sheet, index=index))


def _with_index(table: Any, whole: bool) -> tuple[dict[str, Any], int | None]:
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
    if name is None and (not whole or (index == range(len(index)) and len(columns) != 2)):
        return columns, None
    return {"index" if name is None else str(name): np.array(index)} | columns, 0
