"""The largest graph that the core can number, and how much a file may grow as it is read."""

from typing import NamedTuple

MAX_NODES = 500_000_000
MAX_ENTRIES = 2**31 - 1  # of the adjacency: the core's indices have 32 bits
MAX_BYTES = 16 << 30  # of a file, unpacked
MAX_LINE = 64 << 20  # bytes; a row of a matrix or of an adjacency list may be long
MAX_CELL = 1 << 20  # bytes
CELL_BYTES = 8  # what a decoded cell takes, apart from its text


class Limit(NamedTuple):
    """A size may reach `free` in any file, and otherwise `ratio` times what the file holds."""

    free: int
    ratio: int
    fault: str
    cure: str

    def most(self, held: int) -> int:
        return max(self.free, self.ratio * held)

    def check(self, where: str, size: int, held: int = 0) -> None:
        if size > (most := self.most(held)):
            fault = self.fault.format(f"{size:,}")
            raise ValueError(f"{where}: {fault}, where the limit is {most:,}; {self.cure}")


# Real edge lists compress about 4 to 10 times.
UNPACKED = Limit(64 << 20, 200, "unpacks to over 200 times its size, {} bytes", "unpack it first")
# A dense matrix of half this width is already past MAX_BYTES.
COLUMNS = Limit(
    1 << 18, 0, "{} columns", "drop unused ones, or for neighbours say format='adjlist'"
)
# Blanks take memory though no file stores them. What is held is the cells that are filled.
BLANKS = Limit(1 << 25, 200, "{} cells, nearly all blank", "remove unused keys and far cells")
REPEATS = Limit(256 << 20, 200, "repeated values expand to {} bytes", "shorten them, or write CSV")
# A node of a graph file takes ten times the memory of a matrix's row.
ROWS = Limit(10**7, 2, "declares a size that the file does not hold, {} nodes", "correct the size")
VERTICES = ROWS._replace(free=1 << 20)


def check_size(nodes: int, entries: int) -> None:
    """Refuse a graph by its declared size, before anything is allocated for it."""
    if nodes > MAX_NODES:
        raise ValueError(f"the graph has {nodes:,} nodes, and the limit is {MAX_NODES:,}")
    if entries > MAX_ENTRIES:
        raise ValueError(
            f"the adjacency has {entries:,} entries, and the limit is {MAX_ENTRIES:,} "
            "(an undirected edge counts twice)"
        )


def check_unpacked_size(path: str, packed: int, unpacked: int) -> None:
    if unpacked > MAX_BYTES:
        raise ValueError(f"{path}: more than the limit of {MAX_BYTES >> 30} GiB")
    UNPACKED.check(path, unpacked, packed)
