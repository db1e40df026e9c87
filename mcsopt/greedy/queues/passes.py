"""One pass of list scheduling, which can be paused, copied and resumed with other weights."""

from __future__ import annotations

from copy import copy
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from mcsopt.bounds.queues.kinds import Kinds, kinds_of, split_kinds
from mcsopt.bounds.queues.workload import releases_of, workload_of
from mcsopt.greedy.queues.backlog import backlog_of
from mcsopt.greedy.queues.calendar import NO_PINS, Pins, calendar_for
from mcsopt.greedy.queues.dispatch import NEVER, STATE, Floor, Weights, dispatch
from mcsopt.greedy.queues.reservations import no_reservations
from mcsopt.greedy.queues.skeleton import Skeleton, course_for
from mcsopt.greedy.queues.vacancies import idle_clusters
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, ALLOWED, FIXED, RELEASES, RESOURCES
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import for_size
from mcsopt.support.sorting import stable_order

KINDS = 128
# Kinds are split by so many sets of clusters and classes of durations, into about so many in all.
_MOST_SETS, _DURATION_CLASSES, _MOST_SPLIT_KINDS = 256, 6, 512
_State = TypeVar("_State")


def kinds_for(instance: Instance, most_kinds: int = KINDS) -> Kinds:
    """Only a kind's first job may start, so its jobs should be able to start in the same places."""
    work, rules = workload_of(instance), instance.rules
    labels = None if rules.allowed is None else rules.allowed.of_job % _MOST_SETS
    if rules.fixed is not None and rules.fixed.max() > 0:  # Only short jobs fit before a fixed one.
        halvings = np.log2(instance.longest / work.durations).astype(np.int64)
        classes = np.minimum(halvings, _DURATION_CLASSES - 1)
        labels = classes if labels is None else labels * _DURATION_CLASSES + classes
    if labels is None:
        return kinds_of(work, most_kinds)
    most = _MOST_SPLIT_KINDS // np.count_nonzero(np.bincount(labels))
    return split_kinds(work, kinds_of(work, int(np.clip(most, 4, KINDS))), labels)


def usual_weights(kinds: Kinds) -> Weights:
    bonuses = np.zeros(len(kinds.jobs), np.float32)
    return Weights(bonuses, urgency=2.0, focus=64, patience=NEVER, pressure=4.0, evenness=0.0)


class Pass:
    """A skeleton's quotas come before the priority rule.

    A fixed job that is not among the `pins` is only released at its time, and may start late.
    `tails` replace the jobs' own, which say how urgent they are.
    """

    def __init__(
        self,
        instance: Instance,
        kinds: Kinds,
        skeleton: Skeleton | None = None,
        pins: Pins = NO_PINS,
        tails: IntArray | None = None,
    ) -> None:
        instance.rules.require_within("list scheduling", RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)
        work = workload_of(instance)
        work = work if tails is None else work._replace(tails=tails)
        self._instance, self._work = instance, work
        # A job that gets ready tries the small clusters first.
        self._clusters = stable_order(*work.capacities.T[::-1])
        pins = pins._replace(cluster=np.argsort(self._clusters)[pins.cluster])
        calendar = calendar_for(instance, work, self._clusters, pins)
        awaited, later = np.diff(work.predecessors.firsts), np.flatnonzero(releases_of(instance))
        awaited[later] += 1  # Its own arrival.
        awaited[pins.jobs] += 1  # It never joins the backlog.
        self._backlog = backlog_of(work, kinds, np.flatnonzero(awaited == 0), calendar.in_force)
        (count, resources), free = work.needs.shape, work.capacities[self._clusters]
        per_supply = 1 / np.maximum(free.sum(0, dtype=float), 1)
        self._floor = Floor(
            state=np.array([(0, 0, 0, len(free), 0)], STATE),
            arrivals=later[stable_order(work.heads[later])],
            awaited=awaited,
            free=free,
            jobs_on=np.zeros(len(free), np.int64),
            vacancies=idle_clusters(free),
            running=np.empty((count + 1, 2), np.int64),
            freed=np.arange(len(free)),
            freed_at=np.zeros(len(free), np.int64),
            left=kinds.time @ kinds.mean * per_supply,
            per_supply=per_supply,
            per_amount=np.zeros(resources, np.float32),
            course=course_for(skeleton, self._clusters),
            reservations=no_reservations(free.copy(), len(kinds.jobs)),
            calendar=calendar,
            pinned=pins.jobs[stable_order(pins.start)],
            spare=np.zeros(resources, np.int64),
            cluster=np.empty(count, np.int64),
            start=np.empty(count, np.int64),
        )
        self._floor.cluster[pins.jobs], self._floor.start[pins.jobs] = pins.cluster, pins.start

    def copy(self) -> Pass:
        twin = copy(self)
        twin._backlog, twin._floor = _copied(self._backlog), _copied(self._floor)
        return twin

    def advance(self, weights: Weights, until: int) -> None:
        run = for_size(dispatch, 10 * len(self._instance))
        run(self._work, weights, self._backlog, self._floor, until)

    def finish(self, weights: Weights) -> Plan:
        self.advance(weights, NEVER)
        return Plan(self._instance, self._clusters[self._floor.cluster], self._floor.start)

    def time_left(self, now: int) -> NDArray[np.float64]:
        """After advancing until `now`: what each resource's work, and the longest chain, take."""
        work, floor, backlog = self._work, self._floor, self._backlog
        ends, jobs = floor.running[: floor.state["running"][0]].T
        loads = floor.left + (ends - float(now)) @ work.needs[jobs] * floor.per_supply
        waiting = backlog.front_urgencies.max(initial=0, where=backlog.sizes > 0)
        return np.append(loads, max(waiting, (ends - now + work.tails[jobs]).max(initial=0)))


def _copied(state: _State) -> _State:
    """Copy the arrays in nested named tuples."""
    return type(state)(*map(_copied, state)) if isinstance(state, tuple) else copy(state)
