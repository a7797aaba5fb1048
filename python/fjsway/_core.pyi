from collections.abc import Callable
from typing import Any, ClassVar, Final, TypeAlias

from ._base.run import Run
from ._base.types import Floats, Ints, Mask

class ConvergenceError(ValueError): ...

tuning: Any

def paths_taken() -> set[str]: ...

class SolverKind:
    name: str
    __members__: ClassVar[dict[str, SolverKind]]

class Graph:
    def __init__(
        self,
        start: Ints,
        column: Ints,
        weight: Floats,
        self_weight: float,
        mirrored: bool,
        run: Run,
        /,
    ) -> None: ...
    undirected: Final[bool]
    balanced: Final[bool]
    product_work: Final[float]
    def listeners(self) -> Ints: ...

def equilibria(
    matrix: list[Any],
    self_weight: float,
    resistance: Floats,
    innate: Floats,
    start: Floats,
    tolerance: float,
    run: Run,
    /,
) -> Floats | None: ...
def trajectory(
    graph: Graph, resistance: Floats, innate: Floats, start: Floats, steps: int, run: Run, /
) -> Floats: ...
def tidy_copy(matrix: list[Any], run: Run, /) -> tuple[Floats, Ints, Ints] | None: ...
def entries(start: Ints, column: Ints, weight: Floats, u: Ints, v: Ints, /) -> Floats: ...
def entry_slopes(
    start: Ints,
    column: Ints,
    gain: Floats,
    loss: Floats,
    x: Floats,
    direct: float,
    both: bool,
    run: Run,
    /,
) -> Floats: ...
def split_line(line: str, separator: str, /) -> tuple[list[str], bool]: ...
def number_ids(columns: list[Ints], run: Run, /) -> tuple[list[Ints], Ints]: ...
def find_names(names: list[str], labels: list[str], /) -> Ints: ...
def recode(codes: Ints, table: Ints, run: Run, /) -> Ints: ...  # in place, if they have 32 bits
def merge_edges(
    size: int,
    sources: Ints,
    targets: Ints,
    weights: Floats | None,
    one_way: bool,
    adding: bool,
    counting: bool,
    run: Run,
    /,
) -> tuple[tuple[Floats, Ints, Ints], int, int, tuple[Any, ...]]: ...

class Scanner:
    def __init__(
        self,
        separator: str,
        kinds: str,  # a letter for each column: - unused, i integers, n numbers, t text
        dictionaries: list[int],
        skipped: int,
        header: list[str],
        remarks: bool,
        ragged: bool,
        named: set[tuple[str, str]],
        longest_cell: int,
        /,
    ) -> None: ...
    def feed(self, text: bytes, run: Run, share: float, last: bool) -> int: ...
    def take(self, column: int, /) -> Any: ...
    def take_names(self, dictionary: int, /) -> list[str]: ...
    def line_of(self, row: int, /) -> int: ...
    fault: Final[tuple[Any, ...]]
    passed: Final[tuple[int, int, set[tuple[str, str]]]]

_Edits: TypeAlias = list[tuple[int, float, float, tuple[int, float] | None]]
_Links: TypeAlias = tuple[Ints, Ints, Floats]  # listeners, speakers and their new weights

class Updater:
    def __init__(
        self,
        graph: Graph,
        innate: Floats,
        resistance: Floats,
        follows: Mask,
        kind: SolverKind,
        guess: Floats | None,
        run: Run,
        /,
    ) -> None: ...
    changes: Final[int]
    def opinions(self) -> Floats: ...
    def innate(self) -> Floats: ...
    def resistance(self) -> Floats: ...
    def follows(self) -> Any: ...
    def setting(self, node: int, /) -> tuple[float, float]: ...
    def fix_resistance(self, node: int, /) -> None: ...
    def edits_for(self, u: int, v: int, weight: float, both: bool, /) -> _Edits: ...
    def edited_weights(self) -> dict[tuple[int, int], float]: ...
    def preview(self, edits: _Edits, run: Run, /) -> Floats | None: ...
    def preview_each(
        self, nodes: Ints, resistance: Floats, innate: Floats, run: Run, /
    ) -> tuple[Floats, Mask]: ...
    def keep(self, edits: _Edits, run: Run, /) -> bool: ...
    def stale(self) -> bool: ...
    def singular(self) -> Any: ...
    def solver(self) -> Solver: ...
    def solve(self, values: Floats, transposed: bool, run: Run, /) -> None: ...
    def columns(self, nodes: list[int], own_entry: bool, run: Run, /) -> Floats: ...
    def gains(
        self,
        goal: Goal,
        sign: int,
        changeable: Mask,
        ranges: _Ranges,
        kind: SolverKind,
        run: Run,
        /,
    ) -> tuple[Floats, Floats]: ...

def edge_gains(
    updater: Updater, goal: Goal, sign: int, links: _Links, both: bool, run: Run, /
) -> Floats: ...

class LocalUpdater:
    def __init__(
        self,
        updater: Updater,
        goal: Goal,
        both: bool,
        cutting: bool,
        width: float,
        tolerance: float,
        run: Run,
        /,
    ) -> None: ...
    def partners(
        self, node: int, listeners: bool, weight: float, count: int, run: Run
    ) -> list[int]: ...
    def estimates(self, links: _Links, run: Run, /) -> Floats: ...
    def choose(
        self, links: _Links, count: int, floor: float, trials: int, run: Run, /
    ) -> list[tuple[int, float]]: ...

class Solver:
    def __init__(self, graph: Graph, innate: Floats, kind: SolverKind, /) -> None: ...
    def equilibrium(self, resistance: Floats, tolerance: float, run: Run, /) -> Floats: ...
    def guess(self, opinions: Floats, /) -> None: ...
    def set_innate(self, innate: Floats, /) -> None: ...
    def restart_roughly(self, opinions: Floats, /) -> None: ...
    def guess_adjoint(self, adjoint: Floats, /) -> None: ...
    def adjoint(self, slope: Floats, tolerance: float, run: Run, /) -> Floats: ...
    def innate_gradient(self, q: Floats, tolerance: float, run: Run, /) -> Floats: ...
    def singular(self) -> list[int]: ...
    def gradient(self, q: Floats, tolerance: float, run: Run, /) -> Floats: ...
    products: Final[float]

_Term: TypeAlias = Floats | float  # for each node, or for all
_Ranges: TypeAlias = tuple[Floats, Floats] | None

class Objective:
    def __init__(
        self, graph: Graph, function: Callable[[Floats], tuple[float, Floats]], /
    ) -> None: ...
    monotone: Final[bool]

class Quadratic(Objective):
    def __init__(
        self,
        graph: Graph,
        centre: _Term,
        linear: _Term,
        square: _Term,
        share: _Term,
        pooled: float,
        edges: float,
        /,
    ) -> None: ...
    def value(self, x: Floats, /) -> float: ...
    def slope(self, x: Floats, /) -> Floats: ...

class Electorate:
    def __init__(
        self,
        graph: Graph,
        votes: Floats | Mask,
        district: Ints | None,
        quotas: list[float],
        seats: list[int],
        seats_needed: int,
        cutoff: float,
        quantile: float,
        interpolates: bool,
        /,
    ) -> None: ...
    def deciding(self, graph: Graph, x: Floats, /) -> float: ...
    def slope(self, graph: Graph, x: Floats, level: float, width: float, /) -> Floats: ...

class Goal:
    @staticmethod
    def flip(electorate: Electorate, /) -> Goal: ...
    @staticmethod
    def shift(electorate: Electorate, objective: Objective | None, scale: float, /) -> Goal: ...

class Task:
    def __init__(
        self,
        graph: Graph,
        innate: Floats,
        resistance: Floats,
        changeable: Mask,
        goal: Goal,
        solver: SolverKind,
        ranges: _Ranges,
        cost: Ints,
        budget: int,
        /,
    ) -> None: ...
    error: Final[float]
    def set_stooge(self, kind: StoogeKind, bottom: float, top: float, /) -> None: ...

_Changes: TypeAlias = list[tuple[int, int]]  # nodes with their roles

class SearchParameters:
    def __getattr__(self, name: str) -> Any: ...

class TaskBounds:
    def __init__(self, task: Task, before: Floats, most_products: float, run: Run, /) -> None: ...
    exact: Final[bool]
    def ceiling(self) -> Floats: ...
    def ceiling_roles(self) -> Ints | None: ...
    def within(
        self, drift: float, tolerance: float, guess: Floats, run: Run, /
    ) -> tuple[Floats, Ints | None]: ...
    def lower_bound(self, norm: int, run: Run, /) -> float: ...
    def prove(self, proved: int, cost: int, effort: float, run: Run, /) -> int: ...
    def budgeted_means(self, budget: float, run: Run, /) -> Floats: ...
    def repair(
        self, jobs: list[tuple[_Changes, list[int]]], parameters: SearchParameters, run: Run, /
    ) -> list[tuple[_Changes, bool]]: ...
    def search(
        self,
        *,
        seed: int,
        effort: float,
        use_all_time: bool = False,
        exhaustive: bool,
        prove: bool = False,
        starts: list[_Changes],
        parameters: SearchParameters,
        run: Run,
    ) -> tuple[_Changes, Floats, int, bool, bool]: ...

class TooLarge(Exception): ...
class OutOfTime(Exception): ...

class StoogeKind:
    __members__: ClassVar[dict[str, StoogeKind]]

class Allowance:
    work: float
    def __init__(self, memory: int, work: float, /) -> None: ...

class Hierarchy:
    def __init__(self, task: Task, /) -> None: ...

class Plan:
    cost: Final[int]
    votes: Final[int]
    wins: Final[bool]

class Layout:
    def __init__(self, hierarchy: Hierarchy, needed: int, high: float, low: float, /) -> None: ...
    needed: Final[int]
    unit: Final[int]
    dearest: Final[int]
    error: Final[float]
    def ceiling(self) -> Floats: ...
    def idle(self) -> Plan: ...
    def utmost(self) -> Plan: ...
    def recounted(self, plan: Plan, /) -> Plan: ...
    def profitable_plan(
        self, price: tuple[int, int], width: int, allowance: Allowance, run: Run, /
    ) -> Plan: ...
    def profit_bound(
        self, price: tuple[int, int], width: int, allowance: Allowance, run: Run, /
    ) -> int: ...
    def splice(self, under: Plan, over: Plan, allowance: Allowance, run: Run, /) -> Plan: ...
    def cheapest(
        self,
        price: tuple[int, int],
        profit_bound: int,
        cap: int,
        max_swing: int,
        guide: Plan | None,
        rows: int,
        allowance: Allowance,
        run: Run,
        /,
    ) -> Plan | None: ...
    def changes(self, plan: Plan, /) -> _Changes: ...

def greedy(
    task: Task, before: Floats, laziness: float | None, screen: int | None, run: Run, /
) -> tuple[_Changes, list[float]]: ...
