"""The serial schedule generator: each job of a list starts as early as those before it allow.

It runs forwards, or backwards from the end of the plan. Taking the jobs of one direction's
schedule by falling end gives a list for the other, whose schedule is at most as long.

Fixed jobs are placed first. Backwards, their times count from the last forward schedule's end.
"""

from typing import NamedTuple

import numpy as np

from mcsopt.bounds.queues.workload import Links, workload_of
from mcsopt.problem.instance import Instance
from mcsopt.problem.rules import NOT_FIXED
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.search.activities.profiles import (
    NEVER,
    Profiles,
    clear,
    earliest,
    occupy,
    private_zeros,
    profiles_for,
)
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import inline, tight_kernel

FORWARD, BACKWARD = 0, 1
_LOOKS_PER_STEP = 32


class Generator(NamedTuple):
    """`awaited` and `heads` are by direction. `ends` are the last schedule's, in its direction.

    `fixed_jobs` lists those that have a time in `fixed`. `horizon[0]` is the last forward makespan.
    """

    durations: IntArray
    awaited: tuple[Links, Links]
    heads: IntArray
    profiles: Profiles
    ends: IntArray
    steps: IntArray
    fixed: IntArray
    fixed_jobs: IntArray
    horizon: IntArray
    allowed: BoolArray
    set_of: IntArray


def generator_for(instance: Instance) -> Generator:
    work, rules, count = workload_of(instance), instance.rules, len(instance)
    fixed = np.full(count, NOT_FIXED) if rules.fixed is None else rules.fixed.copy()
    allowed = rules.allowed or AllowedClusters.anywhere(count, instance.clusters)
    return Generator(
        work.durations,
        (work.predecessors, work.successors),
        np.stack([work.heads, work.tails]),
        profiles_for(work),
        np.zeros_like(work.durations),
        private_zeros(1),
        fixed,
        np.flatnonzero(fixed != NOT_FIXED),
        private_zeros(1),
        allowed.sets.copy(),
        allowed.of_job.copy(),
    )


@tight_kernel
def generate(
    generator: Generator, direction: int, lists: IntArray, clusters: IntArray, roaming: bool
) -> int:
    """Schedule `lists[direction]`, write the other direction's list, and return the makespan.

    A job leaves its entry of `clusters` if it does not fit there, or if it is `roaming` and can
    start earlier elsewhere. The makespan is NEVER if a fixed job misses its time.
    """
    ends, awaited, makespan = generator.ends, generator.awaited[direction], 0
    clear(generator.profiles)
    generator.steps[0] += len(generator.profiles.steps)
    generator.steps[0] += len(generator.fixed_jobs)
    for job in generator.fixed_jobs:
        start, duration = generator.fixed[job], generator.durations[job]
        if direction == BACKWARD:
            start = generator.horizon[0] - start - duration
        ends[job] = _place(generator, job, start, start + 1, clusters, False)
        if ends[job] == NEVER:
            return NEVER
    for job in lists[direction]:
        ready = generator.heads[direction, job]
        for link in range(awaited.firsts[job], awaited.firsts[job + 1]):
            ready = max(ready, ends[awaited.jobs[link]])
        if generator.fixed[job] == NOT_FIXED:
            ends[job] = _place(generator, job, ready, NEVER, clusters, roaming)
        makespan = max(makespan, ends[job] + generator.heads[1 - direction, job])
    if direction == FORWARD:
        if _holds_up_a_fixed_job(generator):
            return NEVER
        generator.horizon[0] = makespan
    _by_falling_end(lists[direction], ends, lists[1 - direction])
    return makespan


@inline
def _holds_up_a_fixed_job(generator: Generator) -> bool:
    awaited = generator.awaited[FORWARD]
    for job in generator.fixed_jobs:
        for link in range(awaited.firsts[job], awaited.firsts[job + 1]):
            if generator.ends[awaited.jobs[link]] > generator.fixed[job]:
                return True
    return False


@inline
def _place(
    generator: Generator, job: int, ready: int, before: int, clusters: IntArray, roaming: bool
) -> int:
    """Returns the job's end, or NEVER if it cannot start `before` that time."""
    profiles, duration = generator.profiles, generator.durations[job]
    cluster, start, step = clusters[job], before, 0
    allowed = generator.allowed[generator.set_of[job]]
    for _ in range(len(profiles.steps)):
        if allowed[cluster]:
            found, at, looked = earliest(profiles, cluster, job, duration, ready, start)
            generator.steps[0] += 1 + looked // _LOOKS_PER_STEP
            if found < start:
                clusters[job], start, step = cluster, found, at
                if start == ready or not roaming:
                    break
        cluster = cluster + 1 if cluster + 1 < len(profiles.steps) else 0
    if start == before:
        return NEVER
    occupy(profiles, clusters[job], job, step, start, start + duration)
    return start + duration


@inline
def _by_falling_end(jobs: IntArray, ends: IntArray, into: IntArray) -> None:
    """An insertion sort, since jobs end in much the order of their list."""
    count = len(jobs)
    for done in range(count):
        job, place = jobs[count - 1 - done], done
        while place > 0 and ends[np.uint64(into[np.uint64(place - 1)])] < ends[job]:
            into[np.uint64(place)] = into[np.uint64(place - 1)]
            place -= 1
        into[place] = job
