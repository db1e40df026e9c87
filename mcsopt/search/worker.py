"""What a search gets from the portfolio, and what it hands back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order

# Work is counted in steps. A step takes about as long as placing one item.
STEPS_PER_CALL = 40_000
LEAST_STEPS_PER_PASS = 10_000

Report = tuple[int, Plan | Literal["busy"] | None]
"""The steps since the last report, and a plan worth a look; "busy" while one is half built."""


@dataclass
class Worker:
    """A search's view of the run. The portfolio changes it only while no search is running."""

    rng: np.random.Generator
    best: Plan
    bound: int
    progress: float = 0.0
    """From 0 to 1 in each round. At 1, a search should hand in what it has."""
    goal: int | None = None
    """If set, only a plan this low is of any use."""


class Entry(NamedTuple):
    """A search, which can be paused at each report. A `favoured` one is never dropped."""

    name: str
    family: str
    search: Callable[[Worker], Iterator[Report]]
    favoured: bool = False

    @classmethod
    def from_best(cls, name: str, search: Callable[[Plan, Worker], Iterator[Report]]) -> "Entry":
        """A search, and family, that starts from the best plan at the time when it enters."""
        return cls(name, name, lambda worker: search(worker.best, worker))


def next_target(best: Plan, worker: Worker, stride: float = 0.0) -> int:
    """A height below the best: by that share of the gap, and at least one step."""
    instance = best.instance
    leap = max(int(stride * (best.height - worker.bound)), instance.height_step)
    return max(instance.longest, min(best.height - leap, worker.goal or best.height))


def filling_order(instance: Instance) -> IntArray:
    """The largest clusters, at most one an item. The smallest go first, while items still fit."""
    return stable_order(-instance.capacities)[: len(instance)][::-1]


def useful_clusters(plan: Plan) -> IntArray:
    """The plan's own clusters, and of the others no more than its items could fill."""
    return np.union1d(plan.cluster, filling_order(plan.instance))
