"""From the scheme's plan on one cluster to a plan on N that leaves little room idle.

Neither step raises a plan, so Theorem 5 holds for it as for the paper's even cuts.
"""

from collections.abc import Iterator

import numpy as np

from mcsopt.aeptas.stages import Placement
from mcsopt.greedy.orders import greedy_plan
from mcsopt.partition.source import Source
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import for_size, kernel
from mcsopt.support.sorting import stable_order


def cut_cheaply(placement: Placement, clusters: int) -> Plan:
    """Put C2 on top, and cut at the lines that make the highest part lowest."""
    source = Source.of(placement.plan, clusters, placement.overflow)
    bottom = np.where(source.overflow, source.main_height, source.bottom)
    cluster = np.zeros_like(bottom)
    if clusters > 1 and len(bottom):
        top = bottom + source.instance.heights
        order = stable_order(top)
        floors = np.minimum.accumulate(bottom[order][::-1])[::-1].copy()
        firsts = for_size(_cheapest_parts, len(order))(top[order], floors, clusters)
        cluster[order] = np.repeat(np.arange(len(firsts)), np.diff(firsts, append=len(order)))
        bottom -= floors[firsts][cluster]
    return plan_of(source.instance, cluster, bottom, source.left)


@kernel
def _cheapest_parts(tops: IntArray, floors: IntArray, clusters: int) -> IntArray:
    """The first item of each part. Items ascend by top, and none from i on starts below floors[i].

    A part of a given height best takes all that it can, so bisection finds the least height.
    """
    firsts, best = np.zeros(min(clusters, len(tops)), np.int64), np.zeros(1, np.int64)
    low, high = 0, tops[-1] - floors[0]
    while low < high:
        height, parts, item = low + (high - low) // 2, 0, 0
        while item < len(tops) and parts < len(firsts):
            firsts[parts] = item
            ceiling, parts = floors[item] + height, parts + 1
            while item < len(tops) and tops[item] <= ceiling:
                item += 1
        if item < len(tops):
            low = height + 1
        else:
            high, best = height, firsts[:parts].copy()
    return best


def dropped(plan: Plan, placement: Placement) -> Plan:
    """Let the items drop into idle room, in the scheme's order, where that lowers the plan."""
    plans = (greedy_plan(plan.instance, order) for order in _orders(plan, placement))
    return min([plan, *plans], key=lambda each: each.height)


def _orders(plan: Plan, placement: Placement) -> Iterator[IntArray]:
    """By start, before the cut and after it. The tall items of C2 would stick out if last."""
    across = -plan.widths if plan.left is None else plan.left
    yield stable_order(np.where(placement.overflow, -1, placement.plan.bottom), across)
    if plan.instance.clusters > 1:
        yield stable_order(plan.bottom, plan.cluster, across)
