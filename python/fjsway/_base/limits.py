"""The largest graph that the core can number."""

MAX_NODES = 500_000_000
MAX_ENTRIES = 2**31 - 1  # of the adjacency: the core's indices have 32 bits


def check_size(nodes: int, entries: int) -> None:
    """Refuse a graph by its declared size, before anything is allocated for it."""
    if nodes > MAX_NODES:
        raise ValueError(f"the graph has {nodes:,} nodes, and the limit is {MAX_NODES:,}")
    if entries > MAX_ENTRIES:
        raise ValueError(
            f"the adjacency has {entries:,} entries, and the limit is {MAX_ENTRIES:,} "
            "(an undirected edge counts twice)"
        )
