"""Best fit: put the widest item that fits into the lowest gap of any strip's skyline."""

import numpy as np

from mcsopt.greedy.width_index import WidthIndex, build_index, in_input_order, take, widest_first
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Outcome
from mcsopt.support.arrays import IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.heap import pop, push
from mcsopt.support.jit import for_size, inline, kernel
from mcsopt.support.min_tree import EMPTY

# A skyline is a linked list of segments, each a row with these fields. Row 0 is the wall.
_X, _WIDTH, _Y, _BEFORE, _AFTER, _STRIP = range(6)
_WALL = 0


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    return Outcome(skyline(instance))


def skyline(instance: Instance, order: IntArray | None = None) -> Plan:
    """Fill the lowest gap with the first item of `order` that fits; by default the widest."""
    if order is None:
        order = widest_first(instance)
    widths = instance.widths[order]
    pack = for_size(_pack, 4 * len(order) + instance.clusters)
    columns = pack(build_index(widths), widths, instance.heights[order], instance.capacities)
    return Plan(instance, *(in_input_order(order, column) for column in columns))


@kernel
def _pack(
    waiting: WidthIndex, widths: IntArray, heights: IntArray, capacities: IntArray
) -> tuple[IntArray, IntArray, IntArray]:
    count, strips = len(widths), len(capacities)
    strip, bottom = np.empty(count, np.int64), np.empty(count, np.int64)
    left = np.empty(count, np.int64)
    segments = np.empty((count + strips + 1, 6), np.int64)
    lowest = np.empty((count + strips + 1, 2), np.int64)
    segments[_WALL, _Y] = EMPTY
    size, used, placed = 0, strips + 1, 0
    for gap in range(1, used):
        segments[gap, _X] = segments[gap, _Y] = 0
        segments[gap, _BEFORE] = segments[gap, _AFTER] = _WALL
        segments[gap, _WIDTH], segments[gap, _STRIP] = capacities[gap - 1], gap - 1
        size = push(lowest, size, 0, gap)
    while placed < count:
        y, gap = lowest[0, 0], lowest[0, 1]
        size = pop(lowest, size)
        if segments[gap, _Y] != y:
            continue
        _absorb_level_neighbours(segments, gap)
        while True:
            before, after = segments[gap, _BEFORE], segments[gap, _AFTER]
            item = take(waiting, segments[gap, _WIDTH])
            if item < 0:
                # The lower neighbour absorbs this gap when its own turn comes.
                segments[gap, _Y] = min(segments[before, _Y], segments[after, _Y])
                break
            top = gap
            if widths[item] < segments[gap, _WIDTH]:
                top, used = used, used + 1
                _split(
                    segments, gap, top, widths[item], segments[before, _Y] >= segments[after, _Y]
                )
            strip[item], bottom[item], left[item] = segments[top, _STRIP], y, segments[top, _X]
            segments[top, _Y] = y + heights[item]
            size = push(lowest, size, y + heights[item], top)
            placed += 1
            if top == gap:
                break
    return strip, bottom, left


@inline
def _absorb_level_neighbours(segments: IntArray, gap: int) -> None:
    for side in range(_BEFORE, _AFTER + 1):
        while segments[segments[gap, side], _Y] == segments[gap, _Y]:
            other = segments[gap, side]
            segments[gap, _X] = min(segments[gap, _X], segments[other, _X])
            segments[gap, _WIDTH] += segments[other, _WIDTH]
            segments[gap, side] = segments[other, side]
            segments[segments[other, side], _BEFORE + _AFTER - side] = gap
            segments[other, _Y] = -1


@inline
def _split(segments: IntArray, gap: int, part: int, width: int, at_left: bool) -> None:
    """Move `width` at one end of the gap into the new segment `part`."""
    outer, inner = (_BEFORE, _AFTER) if at_left else (_AFTER, _BEFORE)
    segments[gap, _WIDTH] -= width
    segments[part, _X] = segments[gap, _X] + (0 if at_left else segments[gap, _WIDTH])
    segments[gap, _X] += width if at_left else 0
    segments[part, _WIDTH], segments[part, _STRIP] = width, segments[gap, _STRIP]
    segments[part, outer], segments[part, inner] = segments[gap, outer], gap
    segments[segments[gap, outer], inner] = part
    segments[gap, outer] = part
