"""Single machines: exchange jobs between two of them, until none ends after a target.

Each step takes a few jobs from both machines, and tries every way to share them out again.
"""

from collections.abc import Iterator

import numpy as np

from mcsopt.problem.cutting.strips import is_one_abreast
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import GUILLOTINE
from mcsopt.search.random_state import below, new_state, tolerance
from mcsopt.search.worker import STEPS_PER_CALL, Report, Worker, next_target
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import inline, tight_kernel
from mcsopt.support.kernels.bits import trailing_zeros
from mcsopt.support.sorting import stable_order

_JOBS_FROM_EACH, _SPARE_PLACES, _MOST_PLACES = 5, 12, 5_000_000
_WAYS_PER_STEP = 16
# As shares of the gap: how far below the best the target lies, and the temperature.
_STRIDE, _TEMPERATURE = 0.2, 0.15


def suits_balance(start: Plan) -> bool:
    instance = start.instance
    plain = instance.rules.within(GUILLOTINE) and instance.equal_clusters and instance.clusters > 1
    if not plain or not is_one_abreast(instance):
        return False
    return _places(start.cluster) * instance.clusters <= _MOST_PLACES


def balance(start: Plan, worker: Worker) -> Iterator[Report]:
    instance, best = start.instance, start
    machines = Machines(instance.heights, start.cluster, instance.clusters, worker.rng)
    while best.height > max(worker.bound, worker.goal or 0):
        target = next_target(best, worker, _STRIDE)
        temperature = _TEMPERATURE * (best.height - worker.bound) * worker.rng.random()
        steps = machines.exchange(target, temperature)
        if machines.loads.max() >= best.height:
            yield steps, None
            continue
        cluster, bottom = machines.places()
        best = Plan(instance, cluster, bottom, 0 * bottom if instance.contiguous else None)
        yield steps + len(start), best


class Machines:
    """So many single machines, with the jobs that each has now."""

    def __init__(
        self, durations: IntArray, machine: IntArray, count: int, rng: np.random.Generator
    ) -> None:
        self._durations, self._random = durations.copy(), new_state(rng)
        self._counts = np.bincount(machine, minlength=count)
        self._jobs = np.zeros((count, _places(machine)), np.int64)
        self._jobs[self._held()] = stable_order(machine)
        self.loads = np.zeros_like(self._counts)
        np.add.at(self.loads, machine, durations)

    def exchange(self, target: int, temperature: float) -> int:
        """Work for a moment towards loads of at most the target. Returns the steps."""
        lists, pool = (self._jobs, self._counts), np.zeros(2 * _JOBS_FROM_EACH, np.int64)
        return _exchange(
            self._durations, *lists, self.loads, target, temperature, pool, self._random
        )

    def places(self) -> tuple[IntArray, IntArray]:
        """Each job's machine and start."""
        held, (machine, start) = self._held(), np.empty((2, len(self._durations)), np.int64)
        durations = self._durations[self._jobs] * held
        machine[self._jobs[held]] = np.nonzero(held)[0]
        start[self._jobs[held]] = (durations.cumsum(1) - durations)[held]
        return machine, start

    def _held(self) -> BoolArray:
        return np.arange(self._jobs.shape[1]) < self._counts[:, None]


def _places(machine: IntArray) -> int:
    return 2 * int(np.bincount(machine).max()) + _SPARE_PLACES


@tight_kernel
def _exchange(
    durations: IntArray,
    jobs: IntArray,
    counts: IntArray,
    loads: IntArray,
    target: int,
    temperature: float,
    pool: IntArray,
    random: IntArray,
) -> int:
    """Anneal the time by which machines pass the target. Returns the steps that it took."""
    late, ways = 0, 0
    for load in loads:
        late += load > target
    while late and ways < _WAYS_PER_STEP * STEPS_PER_CALL:
        first = below(random, len(loads))
        for _ in range(4):
            first = first if loads[first] > target else below(random, len(loads))
        second = (first + 1 + below(random, len(loads) - 1)) % len(loads)
        late -= int(loads[first] > target) + int(loads[second] > target)
        size = _take(jobs[first], counts, first, pool, 0, random)
        given, size = (1 << size) - 1, _take(jobs[second], counts, second, pool, size, random)
        both = loads[first] + loads[second]
        least = _excess(loads[first], both, target) + tolerance(random, temperature)
        # In Gray's order, each way differs from the one before in one job.
        way, load, chosen = given, loads[first], given
        for turn in range(1, 1 << size):
            flipped = trailing_zeros(turn)
            way ^= 1 << flipped
            load += durations[pool[flipped]] * (2 * (way >> flipped & 1) - 1)
            excess = _excess(load, both, target)
            is_mirror = way ^ given == (1 << size) - 1
            if excess <= least and not is_mirror and (excess < least or below(random, 2)):
                least, chosen, loads[first] = excess, way, load
        loads[second] = both - loads[first]
        for position in range(size):
            machine = first if chosen >> position & 1 else second
            if counts[machine] == jobs.shape[1]:
                other = first + second - machine
                loads[machine] -= durations[pool[position]]
                loads[other], machine = loads[other] + durations[pool[position]], other
            jobs[machine, counts[machine]] = pool[position]
            counts[machine] += 1
        late += int(loads[first] > target) + int(loads[second] > target)
        ways += 40 + (1 << size)
    return ways // _WAYS_PER_STEP


@inline
def _take(
    own: IntArray, counts: IntArray, machine: int, pool: IntArray, size: int, random: IntArray
) -> int:
    """Move a few of the machine's jobs to the pool, and return the pool's new size."""
    for _ in range(min(counts[machine], _JOBS_FROM_EACH)):
        position = below(random, counts[machine])
        counts[machine] -= 1
        pool[size], own[position] = own[position], own[counts[machine]]
        size += 1
    return size


@inline
def _excess(load: int, both: int, target: int) -> float:
    return float(max(0, load - target) + max(0, both - load - target))
