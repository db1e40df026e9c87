"""Strips that end at a height are sheets, and with one item abreast they are bars."""

from dataclasses import replace

import numpy as np

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.stock import Stock, StockType
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rules import Rules
from mcsopt.problem.units import exact_decimal, grid_text


def is_one_abreast(instance: Instance) -> bool:
    """Whether no two items fit side by side, so that each cluster is a single machine."""
    return (
        instance.rules.turnable is None
        and 2 * int(instance.widths.min(initial=instance.capacity)) > instance.capacity
    )


def order_below(instance: Instance, height: int) -> Order:
    """An order that costs as many clusters as the items need to end by the height.

    It is for rectangles without spacing and margin, or for items that are one abreast. It counts
    in the instance's grid, and leaves out the rules of a queue.
    """
    bars, rules = is_one_abreast(instance), instance.rules
    widths, heights, size = instance.widths, instance.heights, (instance.capacity, height)
    if bars:
        widths, heights, size = heights, np.ones_like(heights), (height, 1)
    parts = instance.derived(
        widths=widths,
        heights=heights,
        capacities=[size[0]],
        contiguous=True,
        width_decimals=0,
        height_decimals=0,
        rules=Rules(turnable=rules.turnable, guillotine=rules.guillotine and not bars),
    )
    stock = StockType(instance.cluster_name, *size, quantity=None, cost=1, margin=0)
    return Order(parts, (stock,), bars=bars, size_names=("length",) if bars else Order.size_names)


def plan_of_order(instance: Instance, plan: CutPlan) -> Plan:
    """A plan for `order_below`, on an instance with enough clusters."""
    if plan.order.bars:
        return Plan(instance, plan.sheet, plan.left, plan.bottom if instance.contiguous else None)
    return Plan(instance, plan.sheet, plan.bottom, plan.left, plan.rotated)


def as_cut_plan(plan: Plan) -> CutPlan:
    """A packing on sheets, with its layouts. No sheet may be empty."""
    instance = plan.instance
    assert instance.rules.sheet_height is not None and plan.left is not None
    widths, stock_used = np.unique(instance.capacities, return_inverse=True)
    height = grid_text(*exact_decimal(instance.rules.sheet_height))
    stock = [Stock(grid_text(width, instance.width_decimals), height) for width in widths.tolist()]
    parts = replace(instance.with_limit(None), capacities=widths[-1:])
    order = Order.of_instance(parts, stock)
    left = plan.left * 10 ** (order.decimals - instance.width_decimals)
    bottom = plan.bottom * 10 ** (order.decimals - instance.height_decimals)
    return CutPlan(order, stock_used, plan.cluster, left, bottom, plan.rotated)
