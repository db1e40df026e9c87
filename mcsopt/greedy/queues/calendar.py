"""Keep a job off a cluster that it may not use, or where it would be in a pinned job's way."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.bounds.queues.workload import Workload
from mcsopt.problem.instance import Instance
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import inline
from mcsopt.support.sorting import stable_order


class Pins(NamedTuple):
    """Jobs whose cluster and start are settled before a pass begins."""

    jobs: IntArray
    cluster: IntArray
    start: IntArray


NO_PINS = Pins(*np.zeros((3, 0), np.int64))


class Calendar(NamedTuple):
    """The pinned starts to come on a cluster are the rows from its `nexts` up to its `lasts`.

    Each row has a time, and the `room` that is still free then. A set's `pressure` is how long its
    waiting jobs would take on its clusters, and a job's `burden` is its part of that.
    """

    in_force: bool
    allowed: BoolArray
    set_of: IntArray
    burden: NDArray[np.float64]
    pressure: NDArray[np.float64]
    nexts: IntArray
    lasts: IntArray
    times: IntArray
    room: IntArray


def calendar_for(instance: Instance, work: Workload, clusters: IntArray, pins: Pins) -> Calendar:
    """The clusters are numbered by their places in `clusters`, and so are those of the pins."""
    in_force = instance.rules.allowed is not None or len(pins.jobs) > 0
    count = len(instance) if in_force else 0  # A plain queue pays for none of this.
    allowed = instance.rules.allowed
    if allowed is None:
        allowed, burden = AllowedClusters.anywhere(count, len(clusters)), np.zeros(count)
    else:
        supplies = np.maximum(allowed.sets @ work.capacities.astype(float), 1)
        burden = (work.needs / supplies[allowed.of_job]).max(1) * work.durations
        burden[pins.jobs] = 0
    # Ends come before starts, so that the load after a start is the load at its time.
    needs, cluster = work.needs[pins.jobs], np.tile(pins.cluster, 2)
    times = np.append(pins.start + work.durations[pins.jobs], pins.start)
    order = stable_order(cluster, times)
    loads = np.vstack([-needs, needs])[order].cumsum(0)[order >= len(needs)]
    starts = order[order >= len(needs)]
    counts = np.bincount(pins.cluster, minlength=len(clusters))
    return Calendar(
        in_force,
        np.ascontiguousarray(allowed.sets[:, clusters]),
        allowed.of_job.copy(),
        burden,
        np.bincount(allowed.of_job, burden, len(allowed.sets)).astype(float),
        counts.cumsum() - counts,
        counts.cumsum(),
        times[starts],
        work.capacities[clusters[cluster[starts]]] - loads,
    )


@inline
def may_start(calendar: Calendar, work: Workload, job: int, cluster: int, now: int) -> bool:
    if not calendar.in_force:
        return True
    if not calendar.allowed[calendar.set_of[job], cluster]:
        return False
    for row in range(calendar.nexts[cluster], calendar.lasts[cluster]):
        if calendar.times[row] >= now + work.durations[job]:
            break
        for each in range(work.needs.shape[1]):
            if work.needs[job, each] > calendar.room[row, each]:
                return False
    return True


@inline
def book(calendar: Calendar, work: Workload, job: int, cluster: int, now: int) -> None:
    """Enter a job that is not pinned."""
    if not calendar.in_force:
        return
    calendar.pressure[calendar.set_of[job]] -= calendar.burden[job]
    for row in range(calendar.nexts[cluster], calendar.lasts[cluster]):
        if calendar.times[row] >= now + work.durations[job]:
            break
        for each in range(work.needs.shape[1]):
            calendar.room[row, each] -= work.needs[job, each]
