"""Shelves with guillotine cuts: one item opens each, and the rest of it is filled recursively."""

from typing import NamedTuple

import numpy as np

from mcsopt.greedy.cutting.shapes import ShapeIndex, index_shapes, take_shape
from mcsopt.greedy.width_index import WidthIndex, build_index, take
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.heap import pop, push
from mcsopt.support.jit import for_size, inline, kernel


class _Openers(NamedTuple):
    """The items in the order in which they may open a shelf, as they would lie then."""

    waiting: WidthIndex
    items: IntArray
    widths: IntArray
    heights: IntArray


def shelves(
    instance: Instance,
    widths: IntArray,
    heights: IntArray,
    order: IntArray,
    floors: IntArray | None = None,
) -> Plan:
    """The lowest strip opens a shelf with the first item of `order` that fits, at the given size.

    A free rectangle takes the tallest shape that fits, and of those the widest. Each strip
    begins at its floor.
    """
    ranked_widths = widths[order]
    openers = _Openers(build_index(ranked_widths), order, ranked_widths, heights[order])
    floors = np.zeros(instance.clusters, np.int64) if floors is None else floors
    shelve = for_size(_shelve, 4 * len(order))
    places = shelve(openers, _fillers(instance), instance.capacities, floors)
    strip, left, bottom, placed_widths = places.T
    return Plan(instance, strip, bottom, left, placed_widths != instance.widths)


def _fillers(instance: Instance) -> ShapeIndex:
    items, widths, heights = np.arange(len(instance)), instance.widths, instance.heights
    if (turnable := instance.rules.turnable) is not None:
        turned = np.flatnonzero(turnable & (widths != heights))
        items = np.append(items, turned)
        widths, heights = np.append(widths, heights[turned]), np.append(heights, widths[turned])
    return index_shapes(items, heights, widths)


@kernel
def _shelve(
    openers: _Openers, fillers: ShapeIndex, capacities: IntArray, floors: IntArray
) -> IntArray:
    """A row for each item: its strip, x, y and width."""
    count = len(openers.items)
    places, free = np.empty((count, 4), np.int64), np.empty((count + 1, 4), np.int64)
    placed = np.zeros(count, np.bool_)
    lowest, open_strips = np.empty((len(capacities) + 1, 2), np.int64), 0
    for strip in range(len(capacities)):
        open_strips = push(lowest, open_strips, floors[strip], strip)
    while open_strips:
        y, strip = lowest[0, 0], lowest[0, 1]
        open_strips = pop(lowest, open_strips)
        rank = take(openers.waiting, capacities[strip])
        while rank >= 0 and placed[openers.items[rank]]:
            rank = take(openers.waiting, capacities[strip])
        if rank < 0:
            continue
        width, height = openers.widths[rank], openers.heights[rank]
        placed[openers.items[rank]] = True
        _put(places, openers.items[rank], strip, 0, y, width)
        _put(free, 0, width, y, capacities[strip] - width, height)
        _fill(free, fillers, strip, places, placed)
        open_strips = push(lowest, open_strips, y + height, strip)
    return places


@inline
def _fill(
    free: IntArray, fillers: ShapeIndex, strip: int, places: IntArray, placed: BoolArray
) -> None:
    """Fill the first rectangle of the stack `free`, whose rows are x, y, width and height."""
    size = 1
    while size:
        size -= 1
        x, y, room, headroom = free[size, 0], free[size, 1], free[size, 2], free[size, 3]
        item, height, width = take_shape(fillers, headroom, room)
        if item < 0:
            continue
        if placed[item]:  # It opened a shelf, or went in the other way round.
            size += 1
            continue
        placed[item] = True
        _put(places, item, strip, x, y, width)
        # Nothing taller fits, so a cut along the item's top, from edge to edge, loses nothing.
        if height < headroom:
            _put(free, size, x, y + height, room, headroom - height)
            size += 1
        if width < room:
            _put(free, size, x + width, y, room - width, height)
            size += 1


@inline
def _put(table: IntArray, row: int, first: int, second: int, third: int, fourth: int) -> None:
    table[row, 0], table[row, 1], table[row, 2], table[row, 3] = first, second, third, fourth
