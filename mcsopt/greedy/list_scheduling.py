"""List scheduling: whenever a job ends, start the widest jobs that fit its cluster."""

from fractions import Fraction

import numpy as np

from mcsopt.greedy.width_index import WidthIndex, build_index, in_input_order, take, widest_first
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Outcome, Promise
from mcsopt.support.arrays import IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.heap import pop, push
from mcsopt.support.jit import for_size, kernel
from mcsopt.support.sorting import stable_order


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    if instance.rules.queued:
        from mcsopt.greedy.queues.plans import queue_plans

        return Outcome(next(queue_plans(instance, deadline))[1])
    promise = Promise(Fraction(2)) if instance.clusters == 1 else None
    return Outcome(list_schedule(instance), promise=promise)


def list_schedule(instance: Instance, order: IntArray | None = None) -> Plan:
    """Start the first job of `order` that fits; by default the widest.

    On one cluster, the default order ends by 2 * max(longest duration, work / machines).
    """
    if order is None:
        order = widest_first(instance)
    widths = instance.widths[order]
    cluster, start = for_size(_schedule, len(order) + instance.clusters)(
        build_index(widths),
        widths,
        instance.heights[order],
        instance.capacities.copy(),
        stable_order(-instance.capacities),
    )
    return Plan(instance, in_input_order(order, cluster), in_input_order(order, start))


@kernel
def _schedule(
    waiting: WidthIndex, widths: IntArray, durations: IntArray, idle: IntArray, freed: IntArray
) -> tuple[IntArray, IntArray]:
    count = len(widths)
    cluster_of, start = np.empty(count, np.int64), np.empty(count, np.int64)
    running = np.empty((count + 1, 2), np.int64)
    freed_at = np.zeros(len(idle), np.int64)
    now, size, freed_count = 0, 0, len(idle)
    while True:
        for position in range(freed_count):
            cluster = freed[position]
            while idle[cluster] > 0:
                job = take(waiting, idle[cluster])
                if job < 0:
                    break
                cluster_of[job], start[job] = cluster, now
                idle[cluster] -= widths[job]
                size = push(running, size, now + durations[job], job)
        if size == 0:
            return cluster_of, start
        now, freed_count = running[0, 0], 0
        while size > 0 and running[0, 0] == now:
            job = running[0, 1]
            size = pop(running, size)
            cluster = cluster_of[job]
            idle[cluster] += widths[job]
            if freed_at[cluster] != now:
                freed_at[cluster] = now
                freed[freed_count] = cluster
                freed_count += 1
