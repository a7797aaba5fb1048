"""pytest-benchmark suites, for following one job from commit to commit: pytest bench/suites"""

from typing import Any

import pytest

import fjsway
from bench.datasets import upward_arrays
from fjsway import fast, generators, reference

SMALL = generators.power_law(500, 1500)


@pytest.mark.benchmark(group="equilibrium")
@pytest.mark.parametrize("resistance", [0.5, 0.01])
@pytest.mark.parametrize("directed", [False, True])
def test_equilibrium(benchmark: Any, directed: bool, resistance: float) -> None:
    net = generators.power_law(100_000, directed=directed).replace(resistance=resistance)
    assert benchmark(fjsway.equilibrium, net).mean() == pytest.approx(0.45, abs=0.02)


@pytest.mark.benchmark(group="flip")
@pytest.mark.parametrize("method", ["search", "greedy", "lazy-greedy", "huber", "sigmoid"])
def test_flip(benchmark: Any, method: str) -> None:
    assert benchmark(fjsway.flip, SMALL, method=method).status == "flipped"


@pytest.mark.benchmark(group="tree")
@pytest.mark.parametrize("family", ["random_hierarchy", "deep_hierarchy"])
def test_tree(benchmark: Any, family: str) -> None:
    net = getattr(generators, family)(2000, mean=0.485)
    assert benchmark(fjsway.flip, net, method="tree").optimal


@pytest.mark.parametrize("backend", [fast, reference], ids=["fast", "reference"])
@pytest.mark.parametrize("name", ["lazy_greedy", "projected_huber", "sigmoid_ascent"])
def test_drop_in(benchmark: Any, name: str, backend: Any) -> None:
    benchmark.group = name
    assert (benchmark(getattr(backend, name), *upward_arrays(SMALL), 10) != 0.5).any()
