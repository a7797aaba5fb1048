"""The question that a flip answers, asked again of another network on the same nodes."""

from dataclasses import dataclass
from typing import Self

from fjsway._base.run import Run
from fjsway._base.types import same_labels
from fjsway._model.network import Network, require_network
from fjsway._results.result import Result
from fjsway._solve import sway
from fjsway._solve.problem import Problem
from fjsway._solve.stooges import Stooge


@dataclass(frozen=True)
class Question:
    threshold: float
    direction: str
    quantile: float
    norm: float
    stooge: str
    extreme: float | None
    seed: int
    solver: str

    @classmethod
    def of(cls, flip: Result, seed: int, solver: str = "auto") -> Self:
        goal = flip.threshold, flip.direction, flip.quantile, flip.norm
        return cls(*goal, flip.stooge, flip.extreme, seed, solver)

    def posed(self, net: Network, run: Run) -> Problem:
        """A stooge's opinion is as extreme as it was, or as anyone's in this network."""
        extreme = None
        if self.stooge != "resistance" and self.extreme is not None:
            ends = self.extreme, net.opinions.min(), net.opinions.max()
            extreme = float(max(ends) if self.direction == "up" else min(ends))
        goal = self.threshold, self.direction, self.quantile, "auto", self.norm
        return sway.pose(
            net, run, None, *goal, self.seed, self.solver, Stooge(self.stooge, extreme)
        )


def on_same_nodes(net: Network, scenario: Network) -> Network:
    require_network(scenario)
    if not same_labels(scenario.nodes, net.nodes):
        raise ValueError("a scenario must have the nodes of the network, in the same order")
    return scenario
