"""Large tables with text ids, through PyArrow's reader where it is installed."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from fjsway._base.cores import default_threads
from fjsway._read.sheet import Coded

_ID_ROLES = ("source", "target", "id")


def arrow_columns(
    data: bytes,
    separator: str,
    header: Sequence[str],
    width: int,
    roles: dict[str, int],
    expected: list[Any],
) -> dict[str, Any] | None:
    """The columns of text without quotation marks or comments, or None if a cell needs care.

    Edges that name only `expected` ids are coded by that very list.
    """
    try:
        import pyarrow as pa
        from pyarrow import compute, csv
    except ImportError:
        return None

    kinds = {
        str(i): pa.string() if role in _ID_ROLES else pa.float64() for role, i in roles.items()
    }
    # From a copy in Arrow's own memory: its threads must not need the interpreter to free it.
    stream = pa.BufferOutputStream()
    stream.write(data)
    try:
        table = csv.read_csv(
            stream.getvalue(),
            csv.ReadOptions(column_names=list(map(str, range(width))), block_size=1 << 24),
            csv.ParseOptions(delimiter=separator, quote_char=False),
            csv.ConvertOptions(column_types=kinds, include_columns=list(kinds), null_values=[]),
        )
    except pa.ArrowException:
        return None
    columns = {role: table[str(column)] for role, column in roles.items()}
    found = {role: cells.to_numpy() for role, cells in columns.items() if role not in _ID_ROLES}
    if any(np.isnan(values).any() for values in found.values()):
        return None  # Arrow has more ways to write it than Python
    ids = [columns[role] for role in _ID_ROLES if role in roles]
    if "source" in roles and expected and (codes := _among(ids, expected)):
        names, texts = pa.array(expected), expected
    else:
        joined = pa.chunked_array([chunk for column in ids for chunk in column.chunks])
        coded = joined.dictionary_encode().chunks if "source" in roles else []
        names = coded[-1].dictionary if coded else joined
        texts = np.asarray(names, object).tolist()
        codes = np.split(np.concatenate([c.indices.to_numpy() for c in coded]), 2) if coded else []
    odd = compute.or_(
        compute.match_substring_regex(names, r"^$|^[\s#%]|\s$"),
        compute.is_in(names, pa.array(list(header), pa.string())),
    )
    if compute.any(odd).as_py():
        return None
    if "source" not in roles:
        return found | {"id": texts}
    return found | {"source": Coded(codes[0], texts), "target": Coded(codes[1], texts)}


def _among(columns: list[Any], expected: list[Any]) -> list[Any]:
    """The position of every cell among the expected ids, if all are there."""
    import pyarrow as pa
    from pyarrow import compute

    try:
        ids = pa.array(expected, pa.string())
    except (pa.ArrowException, UnicodeError):
        return []
    with ThreadPoolExecutor(min(len(columns), default_threads())) as pool:
        found = list(pool.map(lambda cells: compute.index_in(cells, ids), columns))
    return [] if any(codes.null_count for codes in found) else [c.to_numpy() for c in found]
