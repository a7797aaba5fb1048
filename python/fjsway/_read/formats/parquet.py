"""Parquet, read by PyArrow."""

from dataclasses import replace

from fjsway._base.extras import require
from fjsway._base.limits import check_size
from fjsway._read.frames import frame_sheet
from fjsway._read.sheet import Content
from fjsway._read.source import check_unpacked_size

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
    check_unpacked_size(path, len(data), max(declared, meta.num_rows * meta.num_columns))
    table = file.read(use_threads=False)
    table.validate(full=True)
    sheet = frame_sheet(table, str(path))
    return request.only(replace(sheet, place=lambda row: f"{path}, row {row + 1}"))
