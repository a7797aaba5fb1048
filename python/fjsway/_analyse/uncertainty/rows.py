"""The assumptions that are tried, and the job that tries one in one scenario."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from fjsway._analyse.sweep.job import Job, Record, failure
from fjsway._base.run import Run
from fjsway._base.scale import opinion_unit
from fjsway._model.dynamics import innate
from fjsway._model.network import Network
from fjsway._model.scenarios import Scenarios, scenarios
from fjsway._record import classic_resistance
from fjsway._solve.stooges import KINDS

from .guards import Guard, costs_under
from .question import Question, on_same_nodes

# The sizes of the errors. Those of opinions are shares of their scale.
MISLABELLED, NOISE, SWING, LOST_EDGES, RESISTANCES = (0.01, 0.05), 0.05, 0.02, 0.1, (0.25, 0.75)


@dataclass(frozen=True)
class Recipe:
    """How a worker makes a scenario from a network that it holds."""

    errors: Mapping[str, Any] | None  # the fields of `Scenarios`; None leaves the network as it is
    number: int = 0
    resistance: float | str | None = None
    settled: bool = False
    stooge: str | None = None

    def applied(self, net: Network) -> Network:
        if self.errors is None:
            return net
        net = Scenarios(network=net, numbers=range(self.number + 1), **self.errors)[-1]
        if self.settled:
            return net.replace(opinions=innate(net))
        if self.resistance is None:
            return net
        resistance: Any = self.resistance
        if self.resistance == "classic":
            resistance = classic_resistance(net._adjacency, net.self_weight)
        if self.resistance == "mixed":
            rng = np.random.default_rng([self.errors["seed"], self.number])
            resistance = rng.uniform(*RESISTANCES, len(net))
        return net._holding(net._record.with_values(resistance=np.full(len(net), resistance)))


@dataclass(frozen=True)
class Row:
    assumption: str
    level: float | str | None
    scenarios: Sequence[tuple[Network, Recipe]] = field(repr=False)


def standard_rows(net: Network, question: Question, searches: int, count: int | None) -> list[Row]:
    """Unless `count` is given, those that are drawn at random share so many searches."""
    unit, filled = opinion_unit(net.opinions), float(net.unscored.mean())
    noise = {"opinion_noise": NOISE * unit, "resistance_noise": NOISE}
    listed: list[tuple[str, float | str | None, Recipe]] = [
        *(("mislabelled", share, Recipe({"mislabelled": share})) for share in MISLABELLED),
        ("noise", NOISE * unit, Recipe(noise)),
        ("swing", SWING * unit, Recipe({"swing": SWING * unit})),
        ("lost edges", LOST_EDGES, Recipe({"lost_edges": LOST_EDGES})),
        *([("unscored", filled, Recipe({}))] if filled else []),
        *(("resistance", a, Recipe({}, resistance=a)) for a in (*RESISTANCES, "classic", "mixed")),
        ("settled opinions", None, Recipe({}, settled=True)),
        *(("stooge", kind, Recipe({}, stooge=kind)) for kind in KINDS if kind != question.stooge),
    ]
    drawn = [bool(filled or recipe.errors) or level == "mixed" for _, level, recipe in listed]
    # An odd number, so that one scenario is the median.
    count = count or max((searches - drawn.count(False)) // drawn.count(True), 1) | 1
    shared, rows = {"seed": question.seed, "threshold": question.threshold}, []
    for (name, level, recipe), random in zip(listed, drawn, strict=True):
        errors, numbers = {**shared, **(recipe.errors or {})}, range(count if random else 1)
        recipes = (replace(recipe, errors=errors, number=number) for number in numbers)
        rows.append(Row(name, level, [(net, recipe) for recipe in recipes]))
    return rows


def own_rows(net: Network, question: Question, given: Any, count: int) -> Iterator[Row]:
    if not isinstance(given, Mapping):
        raise TypeError("rows must map each name to networks, or to the arguments of scenarios")
    for name, worlds in given.items():
        if isinstance(worlds, Mapping):
            shared = {"count": count, "seed": question.seed, "threshold": question.threshold}
            arguments: dict[str, Any] = {**shared, **worlds}
            worlds = scenarios(net, **arguments)
        if isinstance(worlds, Scenarios):  # which the workers draw themselves
            errors = {f.name: getattr(worlds, f.name) for f in fields(worlds)}
            base, numbers = on_same_nodes(net, errors.pop("network")), errors.pop("numbers")
            listed = [(base, Recipe(errors, number)) for number in numbers]
        else:
            several = worlds if np.iterable(worlds) else [worlds]
            listed = [(on_same_nodes(net, world), Recipe(None)) for world in several]
        if not listed:
            raise ValueError(f"the row {name!r} has no scenario")
        yield Row(str(name), None, listed)


@dataclass(frozen=True, kw_only=True)
class Attempt(Job):
    """Its arguments only tell it from the others."""

    recipe: Recipe
    question: Question
    guards: Sequence[Guard]
    effort: float
    afresh: Sequence[float]
    threads: int
    deadline: float  # by the calendar, since a worker may wait long for its turn

    def run(self, net: Network) -> Record:
        """The costs are None if time ran out, because they would be too high."""
        if (seconds := self.deadline - time.time()) <= 0:
            return {"costs": None, "error": None}
        question = replace(self.question, stooge=self.recipe.stooge or self.question.stooge)
        try:
            with Run("scenario", self.threads, seconds if seconds < math.inf else None) as run:
                problem = question.posed(self.recipe.applied(net), run)
                costs = costs_under(self.guards, problem, self.effort, self.afresh)
                return {"costs": None if run.out_of_time() else costs, "error": None}
        except Exception as error:
            return failure(error)
