"""Other values for fjsway's private thresholds, for tests and benchmarks."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from fjsway import _core
from fjsway._base.tuning import tuning


def holder(name: str) -> object:
    return tuning if hasattr(tuning, name) else _core.tuning


@contextmanager
def tuned(**values: object) -> Iterator[set[str]]:
    """Gives a set that, once the block has ended, names the core's paths that ran in it."""
    taken: set[str] = set()
    with ExitStack() as stack:
        for name, value in values.items():
            stack.callback(setattr, holder(name), name, getattr(holder(name), name))
            setattr(holder(name), name, value)
        _core.paths_taken()
        yield taken
        taken |= _core.paths_taken()
