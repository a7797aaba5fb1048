"""Parquet, read by PyArrow. A column is decoded only when it is used."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from fjsway._base.extras import require
from fjsway._base.limits import CELL_BYTES, REPEATS, check_size, check_unpacked_size
from fjsway._read.frames import cells_of, frame_grid
from fjsway._read.sheet import Content, Sheet, as_list

from .array_file import grid_content
from .request import Request

_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"
_SMALL_BATCH, _LARGE_BATCH = 32, 4096  # rows; fewer are slow, and more come of repeated texts


def recognise(request: Request) -> bool:
    return request.source.head.startswith(b"PAR1") and b"\0" in request.source.data[-8:]


def read(request: Request) -> Content:
    path, packed = request.path, request.source.packed
    parts = [_Part(request, part) for part in request.source.parts or [None]]
    rows = sum(part.rows for part in parts)
    check_size(0, rows)
    partitioned = any(part.given != parts[0].given for part in parts)
    labels = [label for part in parts if (label := part.index_name(len(parts) == 1)) is not None]
    names = list(dict.fromkeys(chain(labels[:1], *([*p.types, *p.given] for p in parts))))

    def column(name: str) -> Any:
        pieces = [piece for part in parts for piece in part.pieces(name)]
        if pieces and all(isinstance(piece, np.ndarray) for piece in pieces):
            return np.concatenate(pieces)
        return list(chain.from_iterable(map(as_list, pieces)))

    def pick(roles: dict[str, int]) -> dict[str, Any]:
        if partitioned and not request.edges and "id" not in roles:
            raise ValueError(
                f"{path}: the rows have no ids, and partitioning has changed their order; "
                "write the ids as a column, as by pandas' reset_index()"
            )
        REPEATS.check(path, rows * len(roles) * CELL_BYTES, packed)
        return {role: column(names[i]) for role, i in roles.items()}

    index, place = 0 if labels else None, lambda i: f"{path}, row {i + 1}"
    sheet = Sheet(names, len(names), name=path, pick=pick, place=place, index=index)
    square = abs(rows - len(names)) <= 1 and request.shape != "edgelist"
    grid = None
    if square and request.edges and not request.edges.is_header(names):
        REPEATS.check(path, rows * len(names) * CELL_BYTES, packed)
        grid = frame_grid({name: column(name) for name in names}, path)
    return grid_content(request, grid) or request.only(sheet)


class _Part:
    def __init__(self, request: Request, part: Path | None) -> None:
        arrow = require("pyarrow", "tables", "reading Parquet")
        parquet = require("pyarrow.parquet", "tables", "reading Parquet")
        # From a copy in Arrow's own memory: its threads must not need the interpreter to free it.
        stream = arrow.BufferOutputStream()
        stream.write(part.read_bytes() if part else request.source.data)
        self._file = parquet.ParquetFile(stream.getvalue())
        meta, packed = self._file.metadata, request.source.packed
        sizes = [meta.row_group(i).total_byte_size for i in range(meta.num_row_groups)]
        check_unpacked_size(request.path, packed, sum(sizes))
        # No text is longer than its group of rows, so a batch of this many stays within the limit.
        room = max(REPEATS.free // 4, REPEATS.ratio * packed)  # Arrow's buffers grow by doubling
        self._batch, self._size = max(room // max([1, *sizes]), _SMALL_BATCH), 0
        self._schema, self.rows = self._file.schema_arrow, meta.num_rows
        self._source, self._types = request.source, arrow.types
        self.types = {field.name: field.type for field in self._schema}
        if len(self.types) < len(self._schema):
            raise ValueError(f"{request.path}: two columns have the same name")
        # The columns that are not stored: a folder such as year=2020 gives one, and an index may.
        folders = part.relative_to(request.path).parts[:-1] if part else ()
        self.given: dict[str, Any] = dict(unquote(f).split("=", 1) for f in folders if "=" in f)

    def index_name(self, whole: bool) -> str | None:
        """That of pandas' index. It keeps consecutive ids in its metadata alone."""
        stored = (self._schema.pandas_metadata or {}).get("index_columns", [])
        if len(stored) != 1:
            return None
        if isinstance(name := stored[0], str):
            return name if name in self.types else None
        ids, name = range(name["start"], name["stop"], name["step"]), name["name"]
        if len(ids) != self.rows or name in self.types:
            return None
        if name is None and (not whole or (ids == range(len(ids)) and len(self.types) != 2)):
            return None
        self.given[name := "index" if name is None else str(name)] = ids
        return name

    def pieces(self, name: str) -> Iterator[Any]:
        if isinstance(value := self.given.get(name), range):
            yield np.arange(value.start, value.stop, value.step)
        elif value is not None or name not in self.types:
            yield [None if value == _HIVE_NULL else value] * self.rows
        else:
            yield from self._decoded(name)

    def _decoded(self, name: str) -> Iterator[Any]:
        coded = self._types.is_dictionary(self.types[name])
        plain = self._types.is_primitive(self.types[name])
        rows = max(self.rows if coded or plain else min(self._batch, self.rows), 1)
        for batch in self._file.iter_batches(rows, columns=[name], use_threads=False):
            (cells := batch[name]).validate(full=True)
            self._size += cells.nbytes
            REPEATS.check(self._source.name, self._size, self._source.packed)
            if coded or (len(cells) > _LARGE_BATCH and cells.type in ("string", "large_string")):
                cells = cells.dictionary_encode()  # so that each text is decoded once
                texts = [*cells.dictionary.to_pylist(), None]  # the last stands for a missing one
                yield [texts[code] for code in cells.indices.cast("int32").fill_null(-1).to_numpy()]
            else:
                yield cells_of(cells) if plain else cells.to_pylist()
