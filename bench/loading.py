"""Reading files beside PyArrow and SciPy, and building a Network beside plain row scaling."""

import gzip
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp
from pyarrow import compute, csv

import fjsway
from fjsway._analyse.bench.baselines import listening
from fjsway._analyse.bench.clock import duration, peak_megabytes, timed

from .measure import Row, in_new_process, speed_up
from .scale import job_row

# With the speed that each should have beside the rival.
KINDS = {"integer ids": 2, "weights": 2, "sparse ids": 2, "SNAP": 2, "text ids": 1}
_MOST_MEMORY = 2.5  # times the finished network's


def write(folder: Path, kind: str, n: int) -> tuple[Path, Path | None]:
    """A power-law graph, each edge once and in random order. SNAP's files come without nodes."""
    rng, net = np.random.default_rng(0), fjsway.generators.power_law(n)
    upper = sp.triu(net.adjacency, format="coo")
    ends = rng.permuted(np.stack([upper.row, upper.col]), axis=0)[:, rng.permutation(upper.nnz)]
    ids = pa.array(rng.choice(10**15, n, replace=False) if kind == "sparse ids" else np.arange(n))
    if kind == "text ids":
        ids = compute.binary_join_element_wise("user", ids.cast(pa.string()), "_")
    edges = {"source": ids.take(ends[0]), "target": ids.take(ends[1])}
    edges |= {"weight": rng.uniform(0.1, 5, upper.nnz)} if kind == "weights" else {}
    for name, table in (("edges", edges), ("nodes", {"id": ids, "opinion": net.opinions})):
        top, mark = ",".join(table), ","
        if kind == "SNAP":
            top, mark = f"# Undirected graph\n# Nodes: {n}\n# FromNodeId\tToNodeId", "\t"
        with open(folder / name, "wb") as file:
            file.write(f"{top}\n".encode())
            options = csv.WriteOptions(include_header=False, delimiter=mark, quoting_style="none")
            csv.write_csv(pa.table(table), file, options)
    return folder / "edges", None if kind == "SNAP" else folder / "nodes"


def ours(edges: Path | str, nodes: Path | str | None) -> fjsway.Network:
    return fjsway.read_network(edges, nodes, opinions=None if nodes else "uniform")


def rival(edges: Path, nodes: Path | None, kind: str) -> tuple[Any, Any]:
    """W and the opinions. It knows the layout, and checks nothing."""
    coded = kind in ("sparse ids", "text ids")
    types = csv.ConvertOptions(
        column_types={} if coded else dict.fromkeys(("source", "target"), pa.int32())
    )
    if nodes is None:
        top = csv.ReadOptions(skip_rows=3, column_names=["source", "target"])
        table, opinions = csv.read_csv(edges, top, csv.ParseOptions(delimiter="\t"), types), None
    else:
        table, people = csv.read_csv(edges, convert_options=types), csv.read_csv(nodes)
        opinions = people["opinion"].to_numpy()
    if coded:
        chunks = people["id"].chunks + table["source"].chunks + table["target"].chunks
        codes = [chunk.indices for chunk in pa.chunked_array(chunks).dictionary_encode().chunks]
        u, v = np.concatenate(codes)[len(people) :].reshape(2, -1)
    else:
        u, v = table["source"].to_numpy(), table["target"].to_numpy()
    n = int(max(u.max(), v.max())) + 1 if opinions is None else len(opinions)
    weights = table["weight"].to_numpy() if kind == "weights" else np.ones(len(u))
    A = sp.csr_array((weights, (u, v)), shape=(n, n))
    return listening(A + A.T), opinions


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def memory(edges: str, nodes: str | None) -> str:
    """The peak of reading, and the memory that dropping the network then frees."""
    before = resident_megabytes()
    seconds, net = timed(partial(ours, edges, nodes))
    peak, held = peak_megabytes() - before, resident_megabytes()
    del net
    return f"{seconds} {peak} {held - resident_megabytes()}"


def _memory_row(job: str, edges: Path, nodes: Path | None) -> Row:
    work = f"bench.loading.memory({str(edges)!r}, {nodes and str(nodes)!r})"
    seconds, peak, network = map(float, in_new_process("import bench.loading", work)[2].split())
    share = peak / max(network, 1)
    ours = f"{duration(seconds)}, {peak:,.0f} MB"
    return Row(job, ours, "", f"{share:.1f}× the network", f"{_MOST_MEMORY}×", share < _MOST_MEMORY)


def rows(quick: bool) -> Iterator[Row]:
    n, measurable = 2000 if quick else 1_000_000, Path("/proc/self/statm").exists()
    with TemporaryDirectory() as folder:
        for kind, target in KINDS.items():
            files = write(Path(folder), kind, n)
            times = []
            for _ in range(5):  # by turns, since the machine drifts
                seconds, net = timed(partial(ours, *files))
                other, (W, _) = timed(partial(rival, *files, kind))
                assert W.nnz - np.count_nonzero(W.diagonal()) == 2 * net.edge_count
                times.append((seconds, other))
                del net, W
            job = f"read {5 * n:,} edges, {kind}"
            yield speed_up(job, *np.min(times, axis=0), target, "PyArrow")
            if measurable:
                yield _memory_row(f"{job}, in a new process", *files)
        for size in (n, 10 * n) if measurable else ():
            edges, nodes = write(Path(folder), "integer ids", size)
            with open(edges, "rb") as plain, gzip.open(f"{edges}.gz", "wb", 1) as packed:
                shutil.copyfileobj(plain, packed)
            if size > n:
                yield _memory_row(f"read {5 * size:,} edges", edges, nodes)
            yield _memory_row(f"read {5 * size:,} edges, gzipped", Path(f"{edges}.gz"), nodes)
    yield from (job_row(job) for job in fjsway.bench(sizes=n, methods=[]) if job["job"] == "build")
