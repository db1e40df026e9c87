"""Compile every kernel ahead of time, by running each on a small sample."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

from mcsopt.api import solve
from mcsopt.cut_api import cut
from mcsopt.greedy.orders import best_greedy_plan
from mcsopt.greedy.queues.backfill import backfilled
from mcsopt.methods import methods_for
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.search.entries import entries
from mcsopt.search.worker import Worker
from mcsopt.support.arrays import IntArray
from mcsopt.support.kernels.first_run import compile_for, if_compiled
from mcsopt.support.sorting import RADIX_LEAST_KEYS, stable_order

_REPORTS = 8


def compile_kernels() -> None:
    """Afterwards no run waits for the compiler, in this process or, given a cache, in any other."""
    compile_for(_tasks(np.random.default_rng(0)), Options().thread_count)


def _tasks(rng: np.random.Generator) -> Iterator[Callable[[], object]]:
    yield partial(stable_order, rng.integers(0, 9, RADIX_LEAST_KEYS))
    queue = Instance.of_jobs(*rng.integers(1, 9, (2, 200)), machines=9)
    yield lambda: backfilled(best_greedy_plan(queue), np.arange(len(queue)))
    sizes, copies = rng.integers(20, 60, (2, 6)), rng.integers(5, 20, 6)
    for stages in (None, 2):
        yield partial(cut, *sizes, quantities=copies, stock=(100, 100), max_stages=stages)
    yield partial(solve, _project(np.random.default_rng(1)), method="list")
    four = Instance.of_jobs([911, 950, 770, 280], [5, 5, 4, 11], machines=12)
    yield partial(solve, four, method="exact")
    for instance in _samples(rng):
        yield partial(_start_searches, instance, rng)
        for method in methods_for(instance):
            yield partial(solve, instance, method=method, time_limit=0.05, threads=1)


def _project(rng: np.random.Generator) -> Instance:
    """Its best bound needs the dependencies and the resources together."""
    durations, machines, memory = rng.integers(1, 10, (3, 24))
    after = [np.flatnonzero(rng.random(job) < 0.12) for job in range(len(durations))]
    resources = {"memory": (memory, 12)}
    return Instance.of_jobs(durations, machines, machines=12, resources=resources, after=after)


def _samples(rng: np.random.Generator) -> Iterator[Instance]:
    def sizes(count: int, largest: int = 99) -> IntArray:
        return rng.integers(1, largest, (2, count))

    for widths, heights in (
        sizes(8),
        sizes(450) ** 3 // 10**4 + 1,
        sizes(600),
        sizes(4).repeat(50, 1),
    ):
        yield Instance.of_jobs(heights, widths, machines=100, clusters=2)
        yield Instance.of_rectangles(widths, heights, width=100, strips=2)
    yield Instance.of_jobs([2, 3, 4] * 4, [333_334, 333_335] * 6, machines=10**6)
    yield Instance.of_jobs(sizes(30, 10**4)[0], [1] * 30, machines=1, clusters=9)
    yield Instance.of_rectangles([5, 3, 2, 5, 5, 4, 1], [2, 3, 3, 4, 1, 5, 5], width=5, strips=3)
    for widths, heights in sizes(40), sizes(4).repeat(100, 1):
        yield Instance.of_rectangles(widths, heights, width=100, rotate=True, guillotine=True)
        resources = {"memory": (heights[::-1], 100)}
        yield Instance.of_jobs(heights, widths, machines=100, clusters=2, resources=resources)
        after = [[job + 1] * (job % 3 == 1) for job in range(len(widths))]
        yield Instance.of_jobs(heights, widths, machines=100, releases=widths, after=after)


def _start_searches(instance: Instance, rng: np.random.Generator) -> None:
    start = best_greedy_plan(instance)
    bound = -(-instance.area // sum(instance.capacities.tolist()))
    for entry in entries(start, bound):
        worker = Worker(rng, start, bound, progress=1.0)
        with if_compiled():
            for _ in islice(entry.search(worker), _REPORTS):
                pass
