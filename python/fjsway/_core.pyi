from typing import ClassVar

from ._base.run import Run
from ._base.types import Floats, Ints, Mask

class ConvergenceError(ValueError): ...

class SolverKind:
    __members__: ClassVar[dict[str, SolverKind]]

class Graph:
    def __init__(
        self, start: Ints, column: Ints, weight: Floats, self_weight: float, run: Run, /
    ) -> None: ...
    @property
    def symmetric(self) -> bool: ...

class Solver:
    def __init__(self, graph: Graph, innate: Floats, kind: SolverKind, /) -> None: ...
    def equilibrium(self, resistance: Floats, tolerance: float, run: Run, /) -> Floats: ...
    def restart_roughly(self, opinions: Floats, /) -> None: ...
    def innate_gradient(self, q: Floats, tolerance: float, run: Run, /) -> Floats: ...
    def adrift(self) -> list[int]: ...
    def gradient(self, q: Floats, tolerance: float, run: Run, /) -> Floats: ...
    @property
    def products(self) -> float: ...
    @property
    def factorised(self) -> bool: ...

class Task:
    def __init__(
        self,
        graph: Graph,
        innate: Floats,
        resistance: Floats,
        voter: Mask,
        changeable: Mask,
        cost: Ints,
        quantile: float,
        bar: float,
        needed: int,
        is_flip: bool,
        budget: int,
        solver: SolverKind,
        /,
    ) -> None: ...

class Limits:
    def __init__(self, task: Task, before: Floats, run: Run, /) -> None: ...
    @property
    def exact(self) -> bool: ...
    def ceiling(self) -> Floats: ...
    def ceiling_resistance(self) -> Floats | None: ...
    def lower_bound(self, norm: int, rounds: int, run: Run, /) -> float: ...
    def repair(
        self, jobs: list[tuple[list[tuple[int, float]], list[int]]], run: Run, /
    ) -> list[list[tuple[int, float]] | None]: ...
    def search(
        self,
        seed: int,
        effort: float,
        use_all_time: bool,
        exhaustive: bool,
        starts: list[Floats],
        run: Run,
        /,
    ) -> tuple[Floats, int, bool]: ...

class TooLarge(Exception): ...
class OutOfTime(Exception): ...

class StoogeKind:
    __members__: ClassVar[dict[str, StoogeKind]]

class Hierarchy:
    def __init__(self, task: Task, kind: StoogeKind, extreme: float, /) -> None: ...
    def cheapest(
        self,
        needed: int,
        low: float,
        high: float,
        cap: int,
        max_swing: int,
        memory: int,
        work: float,
        run: Run,
        /,
    ) -> tuple[list[tuple[int, float]] | None, float]: ...
    def ceiling(self) -> Floats: ...

def greedy(
    task: Task, laziness: float | None, screen: bool, run: Run, /
) -> tuple[list[tuple[int, float]], list[float]]: ...
def gains_after(
    task: Task, changes: list[tuple[int, float]], nodes: list[int], run: Run, /
) -> list[tuple[float, float]]: ...
