"""Runs the rows' scenarios, checks some against default flips, and sums them up."""

import math
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from fjsway._analyse.sweep.backends import run_batch
from fjsway._analyse.sweep.checkpoint import Checkpoint
from fjsway._base.run import Run
from fjsway._base.tuning import tuning

from .guards import Guard
from .question import Question
from .rows import Attempt, Row
from .table import described, weakest_rows

Place = tuple[int, int]  # a row, and one of its scenarios


@dataclass
class Survey:
    first: dict[str, Any]  # the table's row for the network as given
    rows: Sequence[Row]
    question: Question
    guards: Sequence[Guard]
    effort: float  # of a quick search
    executor: Any
    run: Run
    costs: dict[Place, list[float]] = field(default_factory=dict)  # under each guard
    failures: dict[int, str] = field(default_factory=dict)  # the first of each row
    excess: list[float] = field(default_factory=list)  # of quick searches over default flips
    timed_out: bool = False

    def search(self, guarding_all: bool) -> None:
        """Unless it is `guarding_all`, protection is tried only in the weakest rows, and against
        the most wrong labels, where it fails most often."""
        self._search(range(len(self.rows)), self.guards[: None if guarding_all else 1])
        if not guarding_all and len(self.guards) > 1:
            labels = [i for i, row in enumerate(self.rows) if row.assumption == "mislabelled"]
            self._search({*self._weakest(), *labels[-1:]}, self.guards)

    def _search(self, rows: Iterable[int], guards: Sequence[Guard]) -> None:
        """Every row gets its first scenario before any gets its second."""
        places = [(i, k) for i in rows for k in range(len(self.rows[i].scenarios))]
        places.sort(key=lambda place: place[1])
        for place, costs in self._tried(places, guards).items():
            if np.isnan(costs).any():
                self.failures.setdefault(place[0], "no flip was found, nor proved impossible")
            else:
                self.costs[place] = costs

    def check(self, count: int, efforts: Sequence[float]) -> None:
        """Repeats the median scenario of the weakest rows, and of others all over the table.

        So many guards as there are `efforts` get a default flip, and the rest start from those.
        """
        middles = {row: found[(len(found) - 1) // 2] for row, found in self._found().items()}
        ranked = [row for row, place in middles.items() if 0 < self.costs[place][0] < math.inf]
        ranked.sort(key=lambda row: self.costs[middles[row]])
        weakest = [row for row in self._weakest() if row in ranked]
        others = [row for row in reversed(ranked) if row not in weakest]
        spread = others[:: max(len(others) // max(count - len(weakest), 1), 1)]
        chosen = [middles[row] for row in (*weakest, *spread)][:count]
        for place, costs in self._tried(chosen, self.guards, efforts).items():
            costs = costs[: len(self.costs[place])]  # the time limit may have left it unguarded
            pairs = zip(self.costs[place], costs, strict=True)
            self.excess.append(max((a / b - 1 for a, b in pairs if 0 < b < math.inf), default=0))
            self.costs[place] = np.fmin(self.costs[place], costs).tolist()

    def table(self) -> list[dict[str, Any]]:
        return [self.first, *self._figures().values()]

    def _weakest(self) -> list[int]:
        table = self._figures()
        weakest = weakest_rows([self.first, *table.values()])
        return [i for chosen in weakest for i, row in table.items() if row is chosen]

    def _figures(self) -> dict[int, dict[str, Any]]:
        return {
            i: figures(self.rows[i].assumption, self.rows[i].level, [self.costs[p] for p in found])
            for i, found in self._found().items()
        }

    def omissions(self) -> list[str]:
        names = [described(row.assumption, row.level) for row in self.rows]
        notes = [
            f"A scenario of {names[i]} is left out: {why}." for i, why in self.failures.items()
        ]
        tried = {*self._found(), *self.failures}
        if late := [name for i, name in enumerate(names) if i not in tried]:
            notes.append(f"The time limit left no scenario for: {'; '.join(late)}.")
        return notes

    def _found(self) -> dict[int, list[Place]]:
        """For each row that has any, the scenarios with costs, the cheapest first."""
        places = sorted(self.costs, key=lambda place: (place[0], self.costs[place]))
        return {row: list(found) for row, found in groupby(places, key=lambda place: place[0])}

    def _tried(
        self, places: list[Place], guards: Sequence[Guard], afresh: Sequence[float] = ()
    ) -> dict[Place, list[float]]:
        pairs = [self.rows[row].scenarios[number] for row, number in places]
        names = {net: str(i) for i, net in enumerate(dict.fromkeys(net for net, _ in pairs))}
        # A quick search makes poor use of threads, so small networks take one each.
        room = int(tuning.concurrent_work / max((net._work for net in names), default=1))
        workers = max(min(self.run.threads, room, len(places)), 1)
        jobs = [
            Attempt(
                names[net],
                None,
                {"place": place},
                recipe=recipe,
                question=self.question,
                guards=guards,
                effort=self.effort,
                afresh=afresh,
                threads=self.run.threads // workers if self.executor is None else 1,
                deadline=time.time() + self.run.seconds_left(),
            )
            for place, (net, recipe) in zip(places, pairs, strict=True)
        ]
        own = self.executor is None and workers > 1
        with ThreadPoolExecutor(workers) if own else nullcontext(self.executor) as executor:
            networks = {name: net for net, name in names.items()}
            records = run_batch(jobs, networks, executor, Checkpoint(), self.run)
        found = {}
        for place, record in zip(places, records, strict=True):
            if record["error"]:
                self.failures.setdefault(place[0], record["error"])
            elif record["costs"] is None:
                self.timed_out = True
            else:
                found[place] = record["costs"]
        return found


def figures(assumption: str, level: Any, costs: Sequence[Sequence[float]]) -> dict[str, Any]:
    """A row of the table. Of two middle scenarios, the median is the cheaper."""
    columns = [
        [int(cost) if math.isfinite(cost) else cost for cost in sorted(column)]
        for column in zip(*costs, strict=False)  # a guard counts only if every scenario has it
    ]
    cost, *guarded = (column[(len(costs) - 1) // 2] for column in columns)
    defended, by_degree = guarded or (None, None)
    return {
        "assumption": assumption,
        "level": level,
        "cost": cost,
        "low": columns[0][0],
        "high": columns[0][-1],
        "defended": defended,
        "by_degree": by_degree,
        "scenarios": len(costs),
    }
