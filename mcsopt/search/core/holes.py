"""Fill rectangular holes by best fit, such as those that the big items leave."""

import numpy as np

from mcsopt.greedy.cutting.shapes import ShapeIndex, index_shapes, take_shape
from mcsopt.greedy.free_space import Box, free_boxes
from mcsopt.greedy.orders import greedy_plan
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.search.outline import lowest_gap, open_outline, raise_gap
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import tight_kernel
from mcsopt.support.sorting import stable_order


def fill_holes(instance: Instance, big: IntArray, plan: Plan, small: IntArray, target: int) -> Plan:
    """Keep the plan of the `big` items, fill it up to `target`, and put what is left on top."""
    assert plan.left is not None
    target = max(target, plan.height)
    placed = np.empty((3, len(instance)), np.int64)
    placed[:, big] = plan.cluster, plan.bottom, plan.left
    placed[:, small] = best_fit(
        instance.widths[small], instance.heights[small], _holes(plan, target)
    )
    rest = np.flatnonzero(placed[0] < 0)
    if len(rest):
        left_over = instance.subset(rest, instance.capacities)
        on_top = greedy_plan(left_over, stable_order(-left_over.heights, -left_over.widths))
        assert on_top.left is not None
        placed[:, rest] = on_top.cluster, on_top.bottom + target, on_top.left
    return Plan(instance, *placed)


def best_fit(widths: IntArray, heights: IntArray, holes: IntArray) -> IntArray:
    """Fill (strip, left, bottom, width, height) holes in turn. Returns rows of strip, y and x.

    An item that finds no room gets -1.
    """
    # With the sides swapped, the index finds the widest item that fits, the tallest among equals.
    waiting = index_shapes(np.arange(len(widths)), widths, heights)
    placed = np.full((3, len(widths)), -1)
    _fill(waiting, holes, placed, *np.zeros((2, len(widths) + 4), np.int64))
    return placed


def _holes(plan: Plan, target: int) -> IntArray:
    """Rows of (strip, left, bottom, width, height), the smallest hole first."""
    big, holes = plan.instance, []
    assert plan.left is not None
    boxes = np.stack([plan.left, plan.bottom, big.widths, big.heights], 1)
    for strip, width in enumerate(big.capacities.tolist()):
        taken = list(map(Box._make, boxes[plan.cluster == strip].tolist()))
        holes += [(strip, *box) for box in free_boxes(taken, width, target)]
    holes.sort(key=lambda hole: hole[3] * hole[4])
    return np.array(holes, np.int64).reshape(-1, 5)


@tight_kernel
def _fill(
    waiting: ShapeIndex, holes: IntArray, placed: IntArray, edges: IntArray, levels: IntArray
) -> None:
    for hole in range(len(holes)):
        left, floor, ceiling = holes[hole, 1], holes[hole, 2], holes[hole, 2] + holes[hole, 4]
        count = open_outline(edges, levels, left, left + holes[hole, 3], floor, ceiling)
        while True:
            gap = lowest_gap(levels, count)
            y = levels[gap]
            if y >= ceiling:
                break
            room = edges[gap + 1] - edges[gap]
            item, width, height = take_shape(waiting, room, ceiling - y)
            top = y + height
            if item < 0:
                width, top = room, min(levels[gap - 1], levels[gap + 1])
            count, x = raise_gap(edges, levels, count, gap, width, top)
            if item >= 0:
                placed[0, item], placed[1, item], placed[2, item] = holes[hole, 0], y, x
