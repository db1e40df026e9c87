"""One pass of list scheduling, which can be paused, copied and resumed with other weights."""

from __future__ import annotations

from copy import copy
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from mcsopt.bounds.queues.kinds import Kinds
from mcsopt.bounds.queues.workload import workload_of
from mcsopt.greedy.queues.backlog import backlog_of
from mcsopt.greedy.queues.dispatch import NEVER, STATE, Floor, Weights, dispatch
from mcsopt.greedy.queues.reservations import no_reservations
from mcsopt.greedy.queues.skeleton import Skeleton, course_for
from mcsopt.greedy.queues.vacancies import idle_clusters
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, RELEASES, RESOURCES
from mcsopt.support.sorting import stable_order

KINDS = 128
_State = TypeVar("_State")


def usual_weights(kinds: Kinds) -> Weights:
    bonuses = np.zeros(len(kinds.jobs), np.float32)
    return Weights(bonuses, urgency=2.0, focus=64, patience=NEVER)


class Pass:
    """A skeleton's quotas come before the priority rule."""

    def __init__(self, instance: Instance, kinds: Kinds, skeleton: Skeleton | None = None) -> None:
        instance.rules.require_within("list scheduling", RESOURCES, RELEASES, AFTER)
        work = workload_of(instance)
        self._instance, self._work = instance, work
        awaited, releases = np.diff(work.predecessors.firsts), instance.rules.releases
        later = np.flatnonzero(releases) if releases is not None else np.zeros(0, np.int64)
        awaited[later] += 1  # Its own arrival.
        self._backlog = backlog_of(work, kinds, np.flatnonzero(awaited == 0))
        # A job that gets ready tries the small clusters first.
        self._clusters = stable_order(*work.capacities.T[::-1])
        (count, resources), free = work.needs.shape, work.capacities[self._clusters]
        per_supply = 1 / np.maximum(free.sum(0, dtype=float), 1)
        self._floor = Floor(
            state=np.array([(0, 0, 0, len(free))], STATE),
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
            spare=np.zeros(resources, np.int64),
            cluster=np.empty(count, np.int64),
            start=np.empty(count, np.int64),
        )

    def copy(self) -> Pass:
        twin = copy(self)
        twin._backlog, twin._floor = _copied(self._backlog), _copied(self._floor)
        return twin

    def advance(self, weights: Weights, until: int) -> None:
        dispatch(self._work, weights, self._backlog, self._floor, until)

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
