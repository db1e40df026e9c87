"""First plans: one greedy pass for each of a few priority orders."""

from collections.abc import Iterator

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


def orders(instance: Instance) -> Iterator[tuple[str, IntArray]]:
    yield "widest first", widest_first(instance)
    yield "tallest first", stable_order(-instance.heights, -instance.widths)


def first_plan(instance: Instance) -> Plan:
    return min((greedy_plan(instance, o) for _, o in orders(instance)), key=lambda p: p.height)
