"""A few priority orders, and the greedy pass that suits an instance."""

from collections.abc import Iterator

import numpy as np

from mcsopt.greedy.width_index import widest_first
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.sorting import stable_order


def greedy_plan(instance: Instance, order: IntArray | None = None) -> Plan:
    """One pass of list scheduling or of the skyline, whichever suits the problem."""
    if instance.contiguous:
        from mcsopt.greedy.skyline import skyline

        return skyline(instance, order)
    from mcsopt.greedy.list_scheduling import list_schedule

    return list_schedule(instance, order)


def _tallest_first(instance: Instance) -> IntArray:
    return stable_order(-instance.heights, -instance.widths)


def _half_wide_first(instance: Instance) -> IntArray:
    widths = instance.widths
    return stable_order(-widths * (2 * widths > instance.capacity), -instance.heights, -widths)


def _largest_first(instance: Instance) -> IntArray:
    return np.argsort(-instance.widths * instance.heights.astype(float), kind="stable")


# The one that is usually best on large instances comes first.
_ORDERS = {
    "widest first": widest_first,
    "tallest first": _tallest_first,
    "half-wide, then tallest": _half_wide_first,
    "largest first": _largest_first,
}


def priority_orders(instance: Instance) -> Iterator[tuple[str, IntArray]]:
    """The orders by name, each computed when it is asked for."""
    return ((name, order(instance)) for name, order in _ORDERS.items())


def greedy_plans(
    instance: Instance, deadline: Deadline | None = None, known: Plan | None = None
) -> Iterator[tuple[str, Plan]]:
    """A few named plans that obey the instance's rules, each built when it is asked for."""
    if instance.rules.queued:
        from mcsopt.greedy.queues.plans import queue_plans

        return queue_plans(instance, deadline, known)
    if not instance.rules.within():
        from mcsopt.greedy.cutting import cutting_plans

        return cutting_plans(instance)
    return ((name, greedy_plan(instance, order)) for name, order in priority_orders(instance))


def best_greedy_plan(instance: Instance) -> Plan:
    return min((plan for _, plan in greedy_plans(instance)), key=lambda plan: plan.height)
