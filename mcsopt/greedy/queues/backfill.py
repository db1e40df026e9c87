"""How a batch system runs a queue in a given order: by conservative backfilling.

A job starts as soon as that delays no ready job that is ahead of it.
"""

import numpy as np

from mcsopt.problem.plan import Plan
from mcsopt.problem.rules import NOT_FIXED
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import for_size, inline, kernel

_DEPTH = 500  # The ready jobs that are looked at, as by Slurm's default bf_max_job_test.
_LEAST_DEPTH, _WORK = 30, 2_000_000  # In a long queue, fewer keep this quick.
_NEVER = 2**62 - 1


def backfilled(plan: Plan, order: IntArray) -> Plan:
    """The plan's jobs as they run in this order. Those with fixed starts stay where they are."""
    instance, rules, count = plan.instance, plan.instance.rules, len(plan)
    demands = np.column_stack([instance.widths, *(each.demands for each in rules.resources)])
    sizes = np.column_stack([instance.capacities, *(each.capacities for each in rules.resources)])
    after = rules.after or Precedence(np.zeros(count + 1, np.int64), np.zeros(0, np.int64))
    fixed = np.zeros(count, bool) if rules.fixed is None else rules.fixed != NOT_FIXED
    allowed = rules.allowed or AllowedClusters.anywhere(count, instance.clusters)
    start, cluster = np.where(fixed, plan.bottom, -1), plan.cluster.copy()
    ready = np.zeros(count, np.int64) if rules.releases is None else rules.releases.copy()
    successors = np.diff(after.firsts), after.mirrored.firsts, after.mirrored.earlier
    jobs = instance.heights, demands, allowed.sets, allowed.of_job
    for_size(_run, count)(order[~fixed[order]], jobs, sizes, successors, ready, start, cluster)
    return Plan(instance, cluster, start)


@kernel
def _run(
    waiting: IntArray,
    jobs: tuple[IntArray, IntArray, BoolArray, IntArray],
    sizes: IntArray,
    successors: tuple[IntArray, IntArray, IntArray],
    ready: IntArray,
    start: IntArray,
    cluster: IntArray,
) -> None:
    """Fills in `start` and `cluster`, from one end or release to the next.

    An event is a row (key, job), sorted by key: twice the time, and one more for a start.
    """
    durations, demands, _, _ = jobs
    blockers, firsts, later = successors
    events, trial = np.empty((2, 2 * len(start), 2), np.int64)
    free, depth = sizes.copy(), max(_LEAST_DEPTH, min(_DEPTH, _WORK // (len(start) + 1)))
    room = free, sizes.copy(), np.empty(len(sizes), np.int64)
    ahead, count, now = np.empty(len(start), np.int64), 0, 0
    for job in range(len(start)):
        if start[job] >= 0:
            count = _book(events, count, 2 * start[job] + 1, job)
            count = _book(events, count, 2 * (start[job] + durations[job]), job)
    while len(waiting):
        past = 0
        while past < count and events[past, 0] <= 2 * now + 1:
            job, starts = events[past, 1], events[past, 0] % 2
            _shift(free, cluster[job], demands, job, starts)
            if not starts:
                for entry in range(firsts[job], firsts[job + 1]):
                    blockers[later[entry]] -= 1
            past += 1
        count -= past
        for at in range(count):
            for column in range(2):
                trial[at, column] = events[at, column] = events[at + past, column]

        booked, seen, reserved, started, scanned, soonest = count, 0, 0, 0, 0, _NEVER
        while scanned < len(waiting) and seen - started < depth:
            job = waiting[scanned]
            scanned += 1
            if blockers[job] or ready[job] > now:
                soonest = min(soonest, ready[job]) if ready[job] > now else soonest
                continue
            ahead[seen] = job
            seen += 1
            # Those ahead get their reservations only while this job could still start now.
            while reserved < seen:
                time, where = _earliest(job, now, now, trial[:booked], jobs, cluster, room)
                if time > now:
                    break
                other = ahead[reserved]
                reserved += 1
                time, where = _earliest(other, now, _NEVER, trial[:booked], jobs, cluster, room)
                cluster[other], end = where, time + durations[other]
                booked = _book(trial, booked, 2 * end, other)
                if time > now:
                    booked = _book(trial, booked, 2 * time + 1, other)
                else:
                    start[other], started = now, started + 1
                    count = _book(events, count, 2 * end, other)
                    _shift(free, where, demands, other, 1)

        first = scanned
        for at in range(scanned - 1, -1, -1):
            if start[waiting[at]] < 0:
                first -= 1
                waiting[first] = waiting[at]
        waiting = waiting[first:]
        now = min(soonest, events[0, 0] // 2) if count else soonest


@inline
def _earliest(
    job: int,
    now: int,
    latest: int,
    events: IntArray,
    jobs: tuple[IntArray, IntArray, BoolArray, IntArray],
    cluster: IntArray,
    room: tuple[IntArray, IntArray, IntArray],
) -> tuple[int, int]:
    """The job's earliest start and its cluster, or any time past `latest` if it is later."""
    durations, demands, allowed_sets, set_of = jobs
    free_now, free, since = room
    may_use, hopeful = allowed_sets[set_of[job]], 0
    for where in range(len(free)):
        for resource in range(free.shape[1]):
            free[where, resource] = free_now[where, resource]
        since[where] = now if may_use[where] and _fits(free, where, demands, job) else _NEVER
        hopeful += since[where] == now
    for at in range(len(events)):
        time, other = events[at, 0] >> 1, events[at, 1]
        where = cluster[other]
        if since[where] + durations[job] <= time or (time > latest and not hopeful):
            break
        _shift(free, where, demands, other, events[at, 0] & 1)
        if may_use[where] and _fits(free, where, demands, job):
            since[where] = min(since[where], time)
        else:
            hopeful -= since[where] == now
            since[where] = _NEVER
    best = 0
    for where in range(len(since)):
        best = where if since[where] < since[best] else best
    return since[best], best


@inline
def _fits(free: IntArray, where: int, demands: IntArray, job: int) -> bool:
    fits = True
    for resource in range(free.shape[1]):
        fits &= demands[job, resource] <= free[where, resource]
    return fits


@inline
def _shift(free: IntArray, where: int, demands: IntArray, job: int, starts: int) -> None:
    for resource in range(free.shape[1]):
        free[where, resource] += -demands[job, resource] if starts else demands[job, resource]


@inline
def _book(events: IntArray, count: int, key: int, job: int) -> int:
    at = count
    while at and events[at - 1, 0] > key:
        events[at, 0], events[at, 1] = events[at - 1, 0], events[at - 1, 1]
        at -= 1
    events[at, 0], events[at, 1] = key, job
    return count + 1
