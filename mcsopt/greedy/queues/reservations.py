"""Keep a cluster for a large job, which could wait for ever while small ones take each gap.

If the job holds up others, its kind reserves a cluster, which starts nothing in its way.
"""

from typing import NamedTuple

import numpy as np

from mcsopt.bounds.queues.workload import Workload
from mcsopt.greedy.queues.backlog import NO_KIND, Backlog, front, front_fits
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import inline


class Reservations(NamedTuple):
    """`served` is when each kind last started a job, or had none waiting."""

    capacities: IntArray
    holder: IntArray
    has_one: BoolArray
    served: IntArray


def no_reservations(capacities: IntArray, kinds: int) -> Reservations:
    holder = np.full(len(capacities), NO_KIND)
    return Reservations(capacities, holder, np.zeros(kinds, np.bool_), np.zeros(kinds, np.int64))


@inline
def reserve(
    booked: Reservations, work: Workload, backlog: Backlog, cluster: int, since: int, rival: int
) -> bool:
    """Give the cluster to the most urgent kind that has not been served `since`, if it is more
    urgent than the `rival` that would start there."""
    chosen = rival
    for kind in range(len(booked.served)):
        if booked.served[kind] < since and backlog.sizes[kind] > 0 and not booked.has_one[kind]:
            entitled = backlog.front_urgencies[kind] > backlog.front_urgencies[chosen]
            if entitled and work.tails[front(backlog, kind)] > 0:
                chosen = kind if front_fits(backlog, kind, booked.capacities[cluster]) else chosen
    if chosen != rival:
        booked.holder[cluster], booked.has_one[chosen] = chosen, True
    return chosen != rival


@inline
def redeem(
    booked: Reservations, backlog: Backlog, cluster: int, free: IntArray, spare: IntArray
) -> int:
    """The cluster's holder, once its front fits. Until then, its needs come off `spare`."""
    kind = booked.holder[cluster]
    if kind == NO_KIND:
        return NO_KIND
    fits = front_fits(backlog, kind, free)
    if fits or not front_fits(backlog, kind, booked.capacities[cluster]):
        booked.holder[cluster], booked.has_one[kind] = NO_KIND, False
        return kind if fits else NO_KIND
    for each in range(len(spare)):
        spare[each] = max(0, spare[each] - backlog.front_needs[each, kind])
    return NO_KIND
