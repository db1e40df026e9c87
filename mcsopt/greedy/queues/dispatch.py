"""List scheduling under the rules: whenever a job ends or gets ready, start what fits best."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.bounds.queues.workload import Workload
from mcsopt.greedy.queues.backlog import (
    NO_KIND,
    Backlog,
    add,
    front,
    front_fits,
    score_fronts,
    take,
)
from mcsopt.greedy.queues.calendar import Calendar, book, may_start
from mcsopt.greedy.queues.reservations import Reservations, redeem, reserve
from mcsopt.greedy.queues.skeleton import Course, count_running, kind_below_quota
from mcsopt.greedy.queues.vacancies import NOWHERE, cluster_with_room, publish
from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.heap import pop, push
from mcsopt.support.jit import inline, tight_kernel

NEVER = np.iinfo(np.int64).max
STATE = record_type([(name, np.int64) for name in ("now", "arrived", "running", "freed", "pinned")])
# For evenness, a resource counts by the work that is left for it, to this power.
_EVENNESS_FOCUS = 4


class Weights(NamedTuple):
    """The weights of the priority rule.

    A job scores its kind's bonus, plus `urgency` times its longest chain over the time left, plus
    the share of the free room that it fills. There a resource counts by the work that is left
    for it, to the power of `focus`. Within a kind, the most urgent job goes first. A kind that
    has waited longer than `patience` may reserve a cluster. Under allowed clusters, a job also
    scores `pressure` times that on its set of clusters, over the time left.

    One full resource wastes all the others. So `evenness` rewards a job for needing those scarce
    resources that have more room than the rest, and not those that have less.
    """

    bonuses: NDArray[np.float32]
    urgency: float
    focus: int
    patience: int
    pressure: float
    evenness: float


class Floor(NamedTuple):
    """A plan at one moment. `state` has one STATE, with the lengths in use of `running`, a heap
    of ends, and of `freed`. `left` is how long each resource's unstarted work would take.
    `pinned` lists by start the jobs that have their `cluster` and `start` from the outset."""

    state: NDArray[np.void]
    arrivals: IntArray
    awaited: IntArray
    free: IntArray
    jobs_on: IntArray
    vacancies: IntArray
    running: IntArray
    freed: IntArray
    freed_at: IntArray
    left: NDArray[np.float64]
    per_supply: NDArray[np.float64]
    per_amount: NDArray[np.float32]
    course: Course
    reservations: Reservations
    calendar: Calendar
    pinned: IntArray
    spare: IntArray
    cluster: IntArray
    start: IntArray


@tight_kernel
def dispatch(work: Workload, weights: Weights, backlog: Backlog, floor: Floor, until: int) -> None:
    """Start all the jobs that start before `until`."""
    state, arrivals, successors = floor.state[0], floor.arrivals, work.successors
    while state.now < until:
        while state.running > 0 and floor.running[0, 0] == state.now:
            job = floor.running[0, 1]
            state.running = pop(floor.running, state.running)
            _vacate(work, backlog, floor, job)
            for link in range(successors.firsts[job], successors.firsts[job + 1]):
                _wait_less(work, backlog, floor, successors.jobs[link])
        while state.arrived < len(arrivals) and work.heads[arrivals[state.arrived]] <= state.now:
            _wait_less(work, backlog, floor, arrivals[state.arrived])
            state.arrived += 1
        while _next_pinned_start(floor) == state.now:
            _start_pinned(work, floor)
        while True:
            if state.freed > 0:
                state.freed -= 1
                cluster = floor.freed[state.freed]
            else:
                cluster = _cluster_for_a_new_front(work, backlog, floor)
                if cluster == NOWHERE:
                    break
            _fill(work, weights, backlog, floor, cluster)
        state.now = min(_next_pinned_start(floor), floor.running[0, 0] if state.running else NEVER)
        if state.arrived < len(arrivals):
            state.now = min(state.now, work.heads[arrivals[state.arrived]])


@inline
def _wait_less(work: Workload, backlog: Backlog, floor: Floor, job: int) -> None:
    floor.awaited[job] -= 1
    if floor.awaited[job] == 0:
        if backlog.sizes[backlog.kind_of[job]] == 0:
            floor.reservations.served[backlog.kind_of[job]] = floor.state[0].now
        add(backlog, work, job)


@inline
def _vacate(work: Workload, backlog: Backlog, floor: Floor, job: int) -> None:
    cluster = floor.cluster[job]
    floor.jobs_on[cluster] -= 1
    count_running(floor.course, cluster, backlog.kind_of[job], -1)
    for each in range(len(floor.left)):
        floor.free[cluster, each] += work.needs[job, each]
    _visit_now(floor, cluster)


@inline
def _next_pinned_start(floor: Floor) -> int:
    position = floor.state[0].pinned
    return floor.start[floor.pinned[position]] if position < len(floor.pinned) else NEVER


@inline
def _start_pinned(work: Workload, floor: Floor) -> None:
    job = floor.pinned[floor.state[0].pinned]
    floor.state[0].pinned += 1
    floor.calendar.nexts[floor.cluster[job]] += 1
    _start(work, floor, job, floor.cluster[job])
    _visit_now(floor, floor.cluster[job])


@inline
def _visit_now(floor: Floor, cluster: int) -> None:
    state = floor.state[0]
    if floor.freed_at[cluster] != state.now:
        floor.freed_at[cluster], floor.freed[state.freed] = state.now, cluster
        state.freed += 1


@inline
def _cluster_for_a_new_front(work: Workload, backlog: Backlog, floor: Floor) -> int:
    while backlog.unseen_count[0] > 0:
        kind = backlog.unseen[backlog.unseen_count[0] - 1]
        if backlog.sizes[kind] > 0:
            job, now = front(backlog, kind), floor.state[0].now
            cluster = cluster_with_room(floor.vacancies, work, floor.calendar, job, now)
            if cluster != NOWHERE:  # The kind stays unseen, since its next job may fit too.
                return cluster
        backlog.unseen_count[0] -= 1
        backlog.is_unseen[kind] = False
    return NOWHERE


@inline
def _fill(work: Workload, weights: Weights, backlog: Backlog, floor: Floor, cluster: int) -> None:
    """Start jobs until no front fits."""
    free, now = floor.free[cluster], floor.state[0].now
    while True:
        kind = kind_below_quota(floor.course, backlog, cluster, now, free, floor.spare)
        if kind == NO_KIND:
            kind = redeem(floor.reservations, backlog, cluster, free, floor.spare)
        room = floor.spare if floor.jobs_on[cluster] > 0 else free
        if kind == NO_KIND:
            kind = _best_kind(work, weights, backlog, floor, cluster, room)
            reservable = kind != NO_KIND and floor.reservations.holder[cluster] == NO_KIND
            # A reservation knows nothing of the calendar, and might never be redeemed.
            since = 0 if floor.calendar.in_force else now - weights.patience
            if (
                reservable
                and since > 0
                and reserve(floor.reservations, work, backlog, cluster, since, kind)
            ):
                continue
        if kind == NO_KIND:
            publish(floor.vacancies, cluster, room, floor.jobs_on[cluster] == 0)
            return
        job = take(backlog, work, kind)
        floor.reservations.served[kind] = now
        count_running(floor.course, cluster, kind, 1)
        book(floor.calendar, work, job, cluster, now)
        _start(work, floor, job, cluster)


@inline
def _best_kind(
    work: Workload, weights: Weights, backlog: Backlog, floor: Floor, cluster: int, room: IntArray
) -> int:
    """The kind whose front may start on the cluster, and scores highest."""
    calendar, scores, now = floor.calendar, backlog.scores, floor.state[0].now
    time_left = _weigh_resources(floor, room, weights)
    score_fronts(backlog, room, weights.bonuses, weights.urgency / time_left, floor.per_amount)
    if len(calendar.pressure) > 1:
        for kind in range(len(scores)):
            if scores[kind] > -np.inf:
                pressure = calendar.pressure[calendar.set_of[front(backlog, kind)]]
                scores[kind] += weights.pressure * pressure / time_left
    best, highest = NO_KIND, np.float32(-np.inf)
    for kind in range(len(scores)):
        if (
            scores[kind] > highest
            and front_fits(backlog, kind, room)
            and may_start(calendar, work, front(backlog, kind), cluster, now)
        ):
            best, highest = kind, scores[kind]
    return best


@inline
def _start(work: Workload, floor: Floor, job: int, cluster: int) -> None:
    state, duration = floor.state[0], work.durations[job]
    floor.cluster[job], floor.start[job] = cluster, state.now
    floor.jobs_on[cluster] += 1
    for each in range(len(floor.left)):
        floor.free[cluster, each] -= work.needs[job, each]
        floor.left[each] -= floor.per_supply[each] * work.needs[job, each] * duration
    state.running = push(floor.running, state.running, state.now + duration, job)


@inline
def _weigh_resources(floor: Floor, free: IntArray, weights: Weights) -> float:
    """Set the score of a unit of each resource. Returns the time that the busiest has left."""
    longest = 1e-3
    for each in range(len(free)):
        longest = max(longest, floor.left[each])
    mean_share = _mean_free_share(floor, free, longest) if weights.evenness else 0.0
    for each in range(len(free)):
        pressure = max(0.0, floor.left[each]) / longest
        unit_share = floor.per_supply[each] * len(floor.free)
        surplus = free[each] * unit_share - mean_share
        evening = weights.evenness * pressure**_EVENNESS_FOCUS * surplus * unit_share
        floor.per_amount[each] = pressure**weights.focus / max(1, free[each]) + evening
    return longest


@inline
def _mean_free_share(floor: Floor, free: IntArray, longest: float) -> float:
    """Of an average cluster's resources, each weighed by its scarcity."""
    shares, all_scarcity = 0.0, 1e-30
    for each in range(len(free)):
        scarcity = (floor.left[each] / longest) ** _EVENNESS_FOCUS
        all_scarcity += scarcity
        shares += scarcity * free[each] * floor.per_supply[each] * len(floor.free)
    return shares / all_scarcity
