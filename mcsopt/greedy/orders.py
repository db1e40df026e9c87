"""A few priority orders, and the greedy pass that suits an instance."""

from collections.abc import Iterator

import numpy as np

from mcsopt.arrays import IntArray, stable_order
from mcsopt.greedy.width_index import widest_first
from mcsopt.instance import Instance
from mcsopt.plan import Plan


def greedy_plan(instance: Instance, order: IntArray | None = None) -> Plan:
    """One pass of list scheduling or of the skyline, whichever suits the problem."""
    if instance.contiguous:
        from mcsopt.greedy.skyline import skyline

        return skyline(instance, order)
    from mcsopt.greedy.list_scheduling import list_schedule

    return list_schedule(instance, order)


def priority_orders(instance: Instance) -> Iterator[tuple[str, IntArray]]:
    """The orders by name, the one that is usually best on large instances first."""
    widths, heights = instance.widths, instance.heights
    yield "widest first", widest_first(instance)
    yield "tallest first", stable_order(-heights, -widths)
    half_wide = 2 * widths > instance.capacity
    yield "half-wide, then tallest", stable_order(-widths * half_wide, -heights, -widths)
    yield "largest first", np.argsort(-(widths * heights.astype(float)), kind="stable")


def best_greedy_plan(instance: Instance) -> Plan:
    plans = (greedy_plan(instance, order) for _, order in priority_orders(instance))
    return min(plans, key=lambda plan: plan.height)
