"""A genetic algorithm on activity lists. Each round has a new population, at first diverse."""

from collections.abc import Iterator

import numpy as np

from mcsopt.bounds.queues.workload import Workload, lengthen, workload_of
from mcsopt.problem.plan import Plan
from mcsopt.search.activities.genetic import CHILD, empty_population, evolve, justify
from mcsopt.search.activities.serial import FORWARD, generate, generator_for
from mcsopt.search.random_state import new_state
from mcsopt.search.worker import Report, Worker
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order

# The size follows the square root of the offspring in the round before.
_SIZE_PER_ROOT, _LEAST_SIZE, _MOST_SIZE = 0.35, 4, 400
# With fewer offspring a job, strangers could not catch up, so all start near the best plan.
_OFFSPRING_PER_JOB_FOR_STRANGERS = 3
# The founders' noise, as a share of the spread of their keys.
_STRANGER_NOISE, _RELATIVE_NOISE = 0.5, 0.02
# At first, members keep this share of the founders' mean distance from each other.
_NICHE = 0.7


def evolve_lists(worker: Worker) -> Iterator[Report]:
    instance, best, offspring = worker.best.instance, worker.best, 0
    work, rng = workload_of(instance), new_state(worker.rng)
    generator = generator_for(instance)

    def report(member: int) -> Report:
        nonlocal best
        if population.makespans[member] < best.height:
            lists, clusters = population.lists[member].copy(), population.clusters[member].copy()
            generate(generator, FORWARD, lists, clusters, False)
            best = Plan(instance, clusters, generator.ends - work.durations)
        steps, generator.steps[0] = int(generator.steps[0]), 0
        return steps, best

    while True:
        size = int(np.clip(_SIZE_PER_ROOT * offspring**0.5, _LEAST_SIZE, _MOST_SIZE))
        population, ancestor = empty_population(size, len(instance)), worker.best
        strangers = offspring >= _OFFSPRING_PER_JOB_FOR_STRANGERS * len(instance)
        population.clusters[:] = ancestor.cluster
        for member in range(size):
            if strangers and member:
                keys, noise = -work.tails - work.durations // 2, _STRANGER_NOISE
            else:
                keys, noise = ancestor.bottom, _RELATIVE_NOISE if member else 0.0
            population.lists[member, FORWARD] = _noisy_list(work, keys, noise, worker.rng)
            justify(generator, population, member, FORWARD, member > 0, member > 0)
            yield report(member)
        spread = float(np.abs(np.diff(population.moments[:size], axis=0)).sum(1).mean())
        progress, offspring = 0.0, 0
        while worker.progress >= progress:
            progress = worker.progress
            offspring += evolve(
                generator, population, rng, _NICHE * spread * (1 - progress), best.height
            )
            yield report(CHILD)


def _noisy_list(work: Workload, keys: IntArray, noise: float, rng: np.random.Generator) -> IntArray:
    """The jobs by their blurred keys, each behind all that it waits for."""
    blurred = keys + rng.normal(0, noise * (keys.std() + 1), len(keys)).astype(np.int64)
    lengthen(blurred, np.ones_like(keys), work.predecessors, stable_order(work.heads))
    return stable_order(blurred)
